"""The routes and fields that outside programs are written against."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.acceptance.aircraft import HOURS
from tests.acceptance.builders import a_campaign, aircraft_plan, hour, rejected_campaign
from tests.plans.builders import a_type, approved_plan, ready_plan


@pytest.fixture
def client(api, inspector):
    return api(inspector)


@pytest.fixture
def campaign(db):
    return a_campaign(units=("A1", "A2"))


def post(client, campaign, entries, **headers):
    return client.post(f"campaigns/{campaign.pk}/entries/", entries, headers=headers)


def shown(client, campaign):
    return client.get(f"campaigns/{campaign.pk}/").json()


def stretches(aircraft):
    pairs = (({"kind": "run", "hours": hours}, {"kind": "failure"}) for hours in HOURS[aircraft])
    return [entry for pair in pairs for entry in pair]


def test_from_a_new_campaign_to_its_decision(client):
    body = {"plan": aircraft_plan().pk, "name": "Aircraft 7912", "units": ["7912"]}
    started = client.post("campaigns/", body)
    new = started.json()
    assert started.status_code == 201
    assert (new["verdict"], new["volume"], new["decision"]) == ("continue", 0, None)
    assert (new["units"], new["estimate"]["point"]) == (["7912"], None)

    assert client.post(f"campaigns/{new['id']}/entries/", stretches("7912")).status_code == 201
    done = client.get(f"campaigns/{new['id']}/").json()
    decision, estimate = done["decision"], done["estimate"]
    assert (done["verdict"], done["volume"], done["failures"]) == ("accept", 1788, 30)
    assert (decision["verdict"], decision["failures"], decision["revision"]) == ("accept", 12, 1)
    assert decision["volume"] == pytest.approx(1207.68, abs=0.005)
    assert (estimate["lower"], estimate["upper"]) == pytest.approx((46.67, 76.97), abs=0.005)
    assert decision["estimate"]["point"] == pytest.approx(1207.68 / 12, abs=0.001)
    assert client.get(f"campaigns/{new['id']}/entries/").json()["count"] == 60
    assert client.get("campaigns/?verdict=accept&unit=7912").json()["results"] == [done]


def test_after_a_sequential_stop_the_bounds_allow_for_it(client):
    campaign = a_campaign(aircraft_plan("standard", standard="III-D"))
    for entry in stretches("7911")[:6]:
        assert post(client, campaign, entry).status_code == 201
    done = shown(client, campaign)
    assert (done["decision"]["volume"], done["decision"]["failures"]) == (pytest.approx(347.4), 1)
    assert done["estimate"]["lower"] == pytest.approx(1.431 * 60, abs=0.05)


def test_a_confidence_bound_decision_reports_the_observed_risk(client):
    campaign = a_campaign(aircraft_plan("confidence_bound"))
    post(client, campaign, stretches("7909"))
    observed = shown(client, campaign)["decision"]["observed_risk"]
    assert observed["producer"] == pytest.approx(0.0151, abs=5e-5)


@pytest.mark.parametrize("method", ["one_stage", "sequential", "confidence_bound"])
@pytest.mark.parametrize(
    ("indicator", "good", "poor"),
    [
        ("failure_rate", [{"kind": "run", "hours": 500}], [{"kind": "run", "hours": 0}, {}] * 2),
        ("success_probability", [{"kind": "trials", "trials": 9}], [{"trials": 9, "failures": 9}]),
        ("availability", [{"hours": 99}, {"repair_hours": 1}], [{"repair_hours": 9}]),
        ("mttr", [{"repair_hours": 0.2}], [{"repair_hours": 9}]),
    ],
)
def test_every_kind_of_plan_reaches_both_verdicts(client, method, indicator, good, poor):
    plan = approved_plan(method, indicator=indicator)
    for cycle, verdict in ((good, "accept"), (poor, "reject")):
        campaign = a_campaign(plan)
        entries = [
            {"kind": "run" if "hours" in e else "trials" if "trials" in e else "failure", **e}
            for e in cycle * 25
        ]
        if indicator == "failure_rate":
            entries.append({"kind": "run", "hours": 5000})
        assert post(client, campaign, entries).status_code == 201
        done = shown(client, campaign)
        assert (done["verdict"], done["decision"]["verdict"]) == (verdict, verdict)


def test_a_pending_verdict_names_the_unit(client, campaign):
    post(client, campaign, {"kind": "run", "unit": "A1", "hours": 1000, "at": hour(1000)})
    post(client, campaign, [{"kind": "failure", "unit": "A1", "at": hour(900)}] * 15)
    waiting = shown(client, campaign)
    assert (waiting["verdict"], waiting["pending"]["units"]) == ("continue", ["A2"])
    assert client.post(f"campaigns/{campaign.pk}/close/", {"reason": "Late"}).status_code == 400
    post(client, campaign, {"kind": "idle", "unit": "A2"})
    assert shown(client, campaign)["verdict"] == "reject"


def test_corrections_name_entries_by_id(client, campaign):
    post(client, a_campaign(), {"kind": "failure"})
    wrong = post(client, campaign, {"kind": "run", "unit": "A2", "hours": 75, "at": hour(8)}).json()
    correction = {"kind": "run", "hours": 7.5, "voids": wrong["id"]}
    assert "reason" in post(client, campaign, correction).json()
    right = post(client, campaign, correction | {"reason": "Decimal point"}).json()
    assert (right["unit"], right["at"], right["voids"]) == ("A2", wrong["at"], wrong["id"])
    assert "already" in post(client, campaign, correction | {"reason": "Again"}).json()["voids"][0]
    journal = client.get(f"campaigns/{campaign.pk}/entries/?kind=run").json()["results"]
    assert [entry["voided_by"] for entry in journal] == [right["id"], None]
    assert shown(client, campaign)["volume"] == 7.5


RUN = {"kind": "run", "unit": "A1", "hours": 1}


BAD_ENTRIES = [
    (RUN | {"hours": -1}, "hours"),
    (RUN | {"hours": "NaN"}, "hours"),
    (RUN | {"hours": 1e308}, "hours"),
    (RUN | {"hours": None}, "hours"),
    (RUN | {"hours": [1]}, "hours"),
    (RUN | {"at": "2999-01-01T00:00Z"}, "at"),
    (RUN | {"at": "0001-01-02T00:00Z"}, "at"),
    (RUN | {"at": "yesterday"}, "at"),
    (RUN | {"unit": "B7"}, "unit"),
    (RUN | {"unit": None}, "unit"),
    (RUN | {"started_at": hour(21), "at": hour(20)}, "started_at"),
    (RUN | {"started_at": hour(7), "at": hour(9)}, "started_at"),
    (RUN | {"started_at": hour(20), "at": hour(21), "hours": 8}, "hours"),
    (RUN | {"repair_hours": 1}, "repair_hours"),
    (RUN | {"failed": True}, "failed"),
    (RUN | {"part": "pump"}, "part"),
    (RUN | {"description": "x" * 2001}, "description"),
    (RUN | {"voids": 10**15, "reason": "None such"}, "voids"),
    ({"kind": "failure", "unit": "A1", "repair_hours": -2}, "repair_hours"),
    ({"kind": "repair", "target": 10**15, "repair_hours": 2}, "target"),
    ({"kind": "trials", "unit": "A1", "trials": 5}, "kind"),
    ({"kind": "exclusion", "target": 1}, "kind"),
    ({"kind": "closure"}, "kind"),
    ({"kind": "void", "reason": "Of what?"}, "voids"),
    ({}, "kind"),
    ([], "non_field_errors"),
    ("run", "non_field_errors"),
]


def assert_refused(answer, field):
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_bad_entries_get_a_message_on_the_field(client, campaign):
    post(client, campaign, RUN | {"started_at": hour(0), "at": hour(8)})
    for entry, field in BAD_ENTRIES:
        assert_refused(post(client, campaign, entry), field)
    assert campaign.entries.count() == 1


def test_bad_batches(client):
    campaign = a_campaign(approved_plan(indicator="success_probability", lot_size=500))
    for batch, field in [
        ({"trials": 0}, "trials"),
        ({"trials": 2.5}, "trials"),
        ({"trials": 10**12}, "trials"),
        ({"trials": 501}, "trials"),
        ({"trials": 5, "failures": 6}, "failures"),
        ({"trials": 5, "failures": -1}, "failures"),
        ({"trials": 5, "failures": 2, "positions": [3, 3]}, "positions"),
        ({"trials": 5, "positions": [6]}, "positions"),
        ({"trials": 5, "positions": ["x"]}, "positions"),
    ]:
        assert_refused(post(client, campaign, {"kind": "trials", **batch}), field)


def test_a_list_lands_whole_or_not_at_all(client, campaign):
    shift = RUN | {"started_at": hour(0), "at": hour(8)}
    faults = post(client, campaign, [shift, RUN | {"hours": -1}, shift | {"unit": "A2"}, shift])
    assert {index: list(fields) for index, fields in faults.json().items()} == {
        "1": ["hours"],
        "3": ["started_at"],
    }
    assert not campaign.entries.exists()


def test_a_retried_request_adds_nothing(client, campaign):
    key = {"Idempotency-Key": "shift-17"}
    first, again = (post(client, campaign, [RUN, RUN], **key) for _ in range(2))
    assert (again.status_code, again.json()) == (201, first.json())
    assert "Idempotency-Key" in post(client, campaign, RUN, **key).json()
    assert post(client, a_campaign(), RUN, **key).status_code == 201
    assert shown(client, campaign)["volume"] == 2


def test_closing_early_needs_a_reason(client, campaign):
    path = f"campaigns/{campaign.pk}/close/"
    assert "reason" in client.post(path, {"reason": " "}).json()
    decision = client.post(path, {"reason": "The rig is needed."}).json()["decision"]
    assert (decision["verdict"], decision["reason"]) == ("inconclusive", "The rig is needed.")
    assert client.post(path, {"reason": "Twice"}).status_code == 400


def test_units_can_be_added(client, campaign):
    path = f"campaigns/{campaign.pk}/units/"
    assert client.post(path, {"units": ["007"]}).json()["units"] == ["A1", "A2", "007"]
    assert "units" in client.post(path, {"units": ["007"]}).json()
    assert post(client, campaign, RUN | {"unit": "007"}).status_code == 201


def test_bad_campaigns(client):
    body = {"plan": aircraft_plan().pk, "name": "Lot 2", "units": ["A"]}
    for change, field in [
        ({"plan": ready_plan().pk}, "plan"),
        ({"plan": None}, "plan"),
        ({"name": ""}, "name"),
        ({"units": []}, "units"),
        ({"units": ["A", "A "]}, "units"),
        ({"units": "A"}, "units"),
        ({"confidence": 0.8}, "confidence"),
        ({"closes_at": timezone.now() + timedelta(days=9)}, "closes_at"),
        ({"further_plans": [approved_plan().pk]}, "further_plans"),
        ({"retest_of": a_campaign().pk}, "retest_of"),
    ]:
        assert_refused(client.post("campaigns/", body | change), field)


def test_a_retest_counts_the_attempt_and_adds_up_the_consumers_risk(client):
    first = rejected_campaign()
    body = {"plan": first.plan_id, "name": "Again", "units": ["A2"], "retest_of": first.pk}
    retest = client.post("campaigns/", body).json()
    risk = first.plan.true_consumer_risk
    assert retest["attempt"] == 2
    assert retest["consumer_risk_over_attempts"] == pytest.approx(1 - (1 - risk) ** 2)
    assert "retest_of" in client.post("campaigns/", body).json()


def test_a_campaign_that_only_estimates(client):
    body = {"instrument_type": a_type().pk, "indicator": "mtbf", "name": "Field", "units": ["F"]}
    path = f"campaigns/{client.post('campaigns/', body).json()['id']}/"
    client.post(f"{path}entries/", stretches("7912"))
    watched = client.get(path).json()
    assert (watched["verdict"], watched["estimate"]["method"]) == ("continue", "anytime")
    assert watched["estimate"]["lower"] < 46.67 < 76.97 < watched["estimate"]["upper"]


def test_listing_takes_as_many_queries_for_many_campaigns(client, django_assert_num_queries):
    a_campaign(retest_of=rejected_campaign(retest_of=rejected_campaign()))
    client.get("campaigns/")  # lets the protocols be rendered
    with CaptureQueriesContext(connection) as few:
        client.get("campaigns/"), client.get("decisions/")
    count = len(few)
    for _ in range(2):
        a_campaign(retest_of=rejected_campaign(retest_of=rejected_campaign()))
    client.get("campaigns/")
    with django_assert_num_queries(count):
        client.get("campaigns/"), client.get("decisions/")
