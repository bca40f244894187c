import pytest


@pytest.fixture
def run(api, engineer):
    client = api(engineer)

    def post(method, inputs, **more):
        answer = client.post("analyses/", {"method": method, "inputs": inputs, **more})
        return (
            client.get(f"analyses/{answer.json()['id']}/") if answer.status_code == 201 else answer
        )

    return post
