import pytest
from django.urls import reverse

from core import audit
from core.models.audit import AuditEvent
from plans.models.plans import Requirement
from tests.plans.builders import a_requirement, a_type

PLAIN = {
    "indicator": "mtbf",
    "acceptable": 120,
    "rejectable": 60,
    "producer_risk": 0.1,
    "consumer_risk": 0.1,
}
NO_LEVELS = {"acceptable": None, "rejectable": None}
FRACTIONS = {"acceptable": 0.98, "rejectable": 0.9}

BAD_INPUT = [
    ({"acceptable": 60, "rejectable": 120}, "rejectable", "swapped"),
    ({"rejectable": 120}, "rejectable", "must differ"),
    ({"indicator": "mttr"}, "rejectable", "swapped"),
    ({"producer_risk": 10}, "producer_risk", "0.1 for 10 per cent"),
    ({"consumer_risk": 0}, "consumer_risk", "at least"),
    ({"acceptable": "nan"}, "acceptable", "finite"),
    ({"acceptable": "inf"}, "acceptable", "finite"),
    ({"rejectable": -5}, "rejectable", "above 0"),
    ({"rejectable": None}, "rejectable", "both levels"),
    ({"required": 90}, "required", "not both"),
    ({"discrimination_ratio": 3}, "discrimination_ratio", "one required value"),
    ({"indicator": "availability", "acceptable": 98}, "acceptable", "fraction"),
    ({"indicator": "reliability", **FRACTIONS}, "mission_hours", "length of the task"),
    ({"indicator": "effectiveness", **FRACTIONS}, "system", "model of the system"),
    ({"indicator": "luck"}, "indicator", "valid choice"),
    ({"lot_size": 500}, "lot_size", "does not apply"),
    ({"mission_hours": 8}, "mission_hours", "does not apply"),
    ({"weibull_shape": 0}, "weibull_shape", "from 0.2"),
    ({"grounds": "a\0b"}, "grounds", "character"),
]


def stated(**changes):
    values = {"instrument_type": a_type().pk} | PLAIN | changes
    return {name: value for name, value in values.items() if value is not None}


def test_bad_input_gets_a_message_on_its_field(api, pages, engineer):
    client, browser = api(engineer), pages(engineer)
    for changes, field, words in BAD_INPUT:
        answer = client.post("requirements/", stated(**changes))
        page = browser.post(reverse("requirement-create"), stated(**changes))
        assert answer.status_code == 400, changes
        assert words in answer.json()[field][0]
        assert words in page.context["form"].errors[field][0]
        assert f'id="id_{field}_error"' in page.text
    assert not Requirement.objects.exists()


@pytest.mark.parametrize(
    ("changes", "summary"),
    [
        ({}, "MTBF 120 h / 60 h"),
        ({"required": 90, "discrimination_ratio": 3, **NO_LEVELS}, "MTBF 90 h"),
        ({"weibull_shape": 2, "acceleration_factor": 5}, "MTBF 120 h / 60 h"),
        ({"indicator": "reliability", "mission_hours": 8, **FRACTIONS}, "P(8 h) 0.98 / 0.9"),
        (
            {"indicator": "success_probability", "lot_size": 500, **FRACTIONS},
            "Success probability 0.98 / 0.9",
        ),
        ({"indicator": "mttr", "rejectable": 240, "erlang_order": 2}, "MTTR 120 h / 240 h"),
    ],
)
def test_page_and_api_state_the_same_requirement(api, pages, engineer, changes, summary):
    answer = api(engineer).post("requirements/", stated(**changes))
    page = pages(engineer).post(reverse("requirement-create"), stated(**changes), follow=True)

    by_page, by_api = Requirement.objects.all()
    assert (answer.status_code, answer.json()["summary"]) == (201, summary)
    assert by_page.stated == by_api.stated
    assert page.context["requirement"] == by_page
    assert not list(audit.problems())


@pytest.mark.parametrize(
    ("typed", "outcome"),
    [
        ("10", 0.1),
        ("2,5", 0.025),
        ("0.1%", 0.001),
        ("0.1", "Type 10 for 10%, or 0.1% with its sign"),
        ("50", "at least 0.01% and below 50%"),
        ("0", "at least 0.01% and below 50%"),
        ("", "required"),
    ],
)
def test_risks_are_typed_in_per_cent(pages, engineer, typed, outcome):
    values = stated(consumer_risk=None, consumer_risk_percent=typed)
    page = pages(engineer).post(reverse("requirement-create"), values)

    if isinstance(outcome, str):
        assert outcome in page.context["form"].errors["consumer_risk"][0]
    else:
        assert Requirement.objects.get().consumer_risk == outcome


def test_a_retired_requirement_stays_readable_and_takes_no_plan(api, engineer):
    client, requirement = api(engineer), a_requirement()

    assert client.post(f"requirements/{requirement.pk}/retire/").json()["retired"]
    assert client.delete(f"requirements/{requirement.pk}/").status_code == 405
    refusal = client.post("plans/", {"requirement": requirement.pk, "method": "one_stage"})
    assert "retired" in refusal.json()["requirement"][0]
    assert not list(audit.problems())


def test_a_similar_requirement_opens_filled_in(pages, engineer):
    browser, requirement = pages(engineer), a_requirement(required=90, weibull_shape=2)

    similar = browser.get(requirement.get_absolute_url()).context["similar_url"]
    form = browser.get(similar).context["form"]

    assert (form["stated_as"].value(), form["required"].value()) == ("value", "90.0")
    assert form.makes_assumptions


def test_a_type_is_registered_once_and_keeps_its_code(api, pages, engineer):
    client, values = api(engineer), {"code": "ДД-1", "name": "<b>Датчик</b>"}
    address = f"instrument-types/{client.post('instrument-types/', values).json()['id']}/"

    assert "code" in client.post("instrument-types/", values).json()
    assert "code" in pages(engineer).post(reverse("type-create"), values).context["form"].errors
    assert "&lt;b&gt;Датчик" in pages(engineer).get(reverse("type-list")).text
    changed = client.patch(address, {"code": "X", "name": "Sensor"}).json()
    assert (changed["code"], changed["name"]) == ("ДД-1", "Sensor")
    assert AuditEvent.objects.get(action="instrument_type.changed").before["name"] == values["name"]


def test_a_retired_type_takes_no_requirement(api, pages, engineer):
    row = a_type()
    pages(engineer).post(reverse("type-change", args=[row.pk]), {"name": row.name, "retired": "on"})

    assert "retired" in api(engineer).post("requirements/", stated()).json()["instrument_type"][0]
    assert "Retired" in pages(engineer).get(row.get_absolute_url()).text
    assert not list(audit.problems())
