import pytest

from tests.inspection.lot_builders import a_lot


@pytest.fixture
def lot(db):
    return a_lot(number="24-0117", customer="Harbour pumps", order="PO 5512")


@pytest.fixture
def act(api, manager, lot):
    """`act("release", reason="...")` as the manager, and `act()` to read the lot."""
    client = api(manager)

    def send(action=None, **body):
        if action:
            response = client.post(f"lots/{lot.pk}/{action}/", body)
            if response.status_code != 200:
                assert response.status_code == 400
                return {"refused": response.json()}
        return client.get(f"lots/{lot.pk}/").json()

    return send
