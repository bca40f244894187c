from io import BytesIO

import pytest
from django import forms
from django.db import OperationalError

from core.api.access import TokenAuthentication
from core.chunked import with_stated_length
from core.engine.errors import InputError
from core.forms import NumberField, nested_under, validate_json


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ('{"name": NaN}', "name", "finite"),
        ('{"name": 1e999}', "name", "finite"),
        ('{"name": "a\\u0000"}', "name", "NUL"),
        ('{"name": "\\ud800"}', "name", "surrogate"),
        ('{"\\ud800": 1}', "non_field_errors", "surrogate"),
        ('{"name": "a", "user": 99999999999999999999}', "user", "too large"),
        ('{"name": "a", "user": [1]}', "user", "integer"),
        ('{"name": ' + "[" * 40 + "]" * 40 + "}", "name", "deeper than 32"),
        ("[" * 100_000, "non_field_errors", "deeper than 32"),
        ("[]", "non_field_errors", "Expected a dictionary"),
        ("{", "detail", "not valid JSON"),
        (b"\xff\xfe{", "detail", "not valid JSON"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_unusable_json_is_refused_on_its_field(api, engineer, body, field, cause):
    answer = api(engineer).post("tokens/", body, content_type="application/json")

    assert answer.status_code == 400
    assert cause in str(answer.json()[field])


def test_oversized_json_is_refused(api, engineer, settings):
    settings.MAX_JSON_BYTES = settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20

    answer = api(engineer).post("tokens/", {"name": "x" * 2**20})

    assert answer.json() == {"non_field_errors": ["The JSON is larger than 1 MB. Split it."]}


def test_an_unreadable_request_is_told_its_one_cause(pages, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE, settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 2**20, 3

    assert "PROOFHOUSE_HOSTS" in pages().get("/login/", HTTP_HOST="other.example").text
    assert "more than 1 MB of text" in pages().post("/login/", {"username": "x" * 2**20}).text
    assert "more than 3 fields" in pages().post("/login/", {"username": list("abcdef")}).text


@pytest.mark.parametrize(("sent", "stated"), [(5, 5), (5 * 2**20, 2 * 2**20)])
def test_a_chunked_body_is_given_its_length_and_read_no_further_than_the_limit(
    settings, sent, stated
):
    settings.MAX_REQUEST_BYTES = 2**20
    application = with_stated_length(
        lambda env, _: (env["CONTENT_LENGTH"], env["wsgi.input"].read())
    )

    seen = application(
        {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input": BytesIO(b"x" * sent)}, None
    )

    assert seen == (str(stated), b"x" * stated)


def test_an_oversized_request_is_refused_by_its_stated_length(api, engineer):
    answer = api(engineer).post("tokens/", {}, CONTENT_LENGTH=str(2**30))

    assert (answer.status_code, list(answer.json())) == (413, ["file"])


@pytest.mark.parametrize(
    ("query", "status"),
    [("q=%00", 400), ("page=x", 200), ("page=99", 200), ("per_page=0", 200), ("sort=x", 200),
     ("since=0001-01-01", 200), ("until=9999-12-31", 200), ("export=pdf", 200)],
)  # fmt: skip
def test_odd_list_addresses_cause_no_fault(pages, manager, query, status):
    assert pages(manager).get(f"/audit/?{query}").status_code == status


class Inputs(forms.Form):
    target = NumberField(max_value=1)
    share = NumberField(initial=0.9)


def test_json_inputs_take_the_forms_defaults():
    assert validate_json(Inputs, {"target": 0}) == {"target": 0, "share": 0.9}


@pytest.mark.parametrize(
    ("inputs", "field"),
    [({}, "target"), ({"target": True}, "target"), ({"target": [1]}, "target"),
     ({"target": "nan"}, "target"), ({"target": 1, "shar": 1}, "shar")],
)  # fmt: skip
def test_json_inputs_are_refused_by_name(inputs, field):
    with pytest.raises(InputError) as refusal, nested_under("inputs"):
        validate_json(Inputs, inputs)

    assert list(refusal.value.messages) == [f"inputs.{field}"]


def test_a_busy_database_asks_for_a_retry(api, auditor, monkeypatch):
    def locked(*args):
        raise OperationalError("database is locked")

    client = api(auditor, raise_request_exception=False)
    monkeypatch.setattr(TokenAuthentication, "authenticate_credentials", locked)

    answer = client.get("campaigns/")

    assert (answer.status_code, answer["Retry-After"]) == (503, "60")
