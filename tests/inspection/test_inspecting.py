"""Plans, inspections and results through the API."""

import random

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from acceptance.models.lots import Lot
from core.models.notices import Notice
from inspection.engine.drawing import draw_units
from inspection.engine.judging.tally import Tally
from inspection.queries.inspections import judgement_of, results_of
from tests.inspection.builders import POINTS, VOLTAGE, a_plan, an_inspection, enter, staff
from tests.inspection.lot_builders import a_lot
from tests.plans.builders import a_type
from tests.support.clients import make_user

pytestmark = pytest.mark.django_db

RIPPLE = {"name": "ripple", "unit": "mV", "upper": 50}
CLASSES = [{"name": "major", "aql": 1.0}, {"name": "minor", "aql": 4.0}]


class Bench:
    """One inspection, as an inspector's program sees it."""

    def __init__(self, api, inspection):
        self.api, self.path = api(staff("inspector")), f"inspections/{inspection.pk}/"

    def post(self, body, route="results/", **options):
        return self.api.post(self.path + route, body, format="json", **options)

    def get(self, route=""):
        return self.api.get(self.path + route).json()


@pytest.fixture
def bench(api):
    return lambda plan=None, **more: Bench(api, an_inspection(plan, **more))


def test_from_a_plan_to_a_protocol(api, engineer, manager, inspector):
    kind = a_type()
    asked = {"instrument_type": kind.pk, "name": "In", "scheme": "mil_std_105e", "aql": 2.5}
    plan = api(engineer).post("inspection-plans/", asked, format="json").json()
    start = {"lot": a_lot(kind).pk, "plan": plan["id"]}
    program = api(inspector)
    assert "not been approved" in program.post("inspections/", start).json()["plan"][0]
    assert api(manager).post(f"inspection-plans/{plan['id']}/approve/").json()["status"] == "ready"

    new = program.post("inspections/", start, format="json").json()
    figures = [new[name] for name in ("severity", "sample_size", "accept", "reject", "decision")]
    assert figures == ["normal", 125, 7, 8, None]
    assert new["drawn"] == list(draw_units(2000, 125, new["seed"]))
    assert "sampled under this plan already" in program.post("inspections/", start).json()["lot"][0]

    path = f"inspections/{new['id']}/"
    for sitting in ({"count": 100, "defectives": 3}, {"count": 25, "defectives": 0}):
        assert program.post(f"{path}results/", sitting, format="json").status_code == 201
    done = program.get(path).json()
    assert (done["verdict"], done["inspected"], done["defectives"]) == ("accept", 125, 3)
    assert program.get(done["decision"]["protocol"]).status_code == 200
    call_command("verify_records")


def test_a_variables_plan_shows_its_constant(api, engineer):
    asked = {"instrument_type": a_type().pk, "name": "V", "scheme": "variables", **POINTS}
    program = api(engineer)
    made = program.post("inspection-plans/", asked | {"characteristics": [VOLTAGE]}, format="json")
    plan = program.get(f"inspection-plans/{made.json()['id']}/").json()
    assert (plan["sample_size"], round(plan["k"], 3)) == (57, 1.952)
    assert plan["characteristics"][0]["upper"] == 5.25
    swapped = asked | {"characteristics": [VOLTAGE | {"lower": 6}]}
    refusal = program.post("inspection-plans/", swapped, format="json").json()
    assert "voltage: The lower limit, 6, is above" in refusal["characteristics"][0]


def test_bad_results_are_named_and_none_of_their_list_is_saved(bench):
    its = bench(a_plan(characteristics=[VOLTAGE]))
    its.post({"unit": "A1", "conforming": True})
    good = {"unit": "B1", "readings": {"voltage": "5,02"}}
    for bad, field, words in [
        ({"count": 124, "defectives": 0}, "count", "room for 123 more units, not 124"),
        ({"count": 5, "defectives": 6}, "defectives", "more than the 5"),
        ({"count": 5}, "defectives", "even if it is 0"),
        ({"unit": "a1", "conforming": True}, "unit", "A1 has a result already"),
        (good, "unit", "B1 is given more than once"),
        ({"unit": "C", "readings": {"volts": 5}}, "readings", "no characteristic “volts”"),
        ({"unit": "C", "readings": {"voltage": "5020 mV"}}, "readings", "in mV"),
        ({"unit": "C", "readings": {"voltage": ""}}, "readings", "“voltage” is empty"),
        ({"unit": "C", "readings": {"voltage": "NaN"}}, "readings", "voltage: “NaN” is not"),
        ({"unit": "C"}, "conforming", "whether it conforms"),
        ({"unit": "C", "conforming": True, "defectives": 1}, "conforming", "contradicts"),
        ({"unit": "C", "conforms": True}, "conforms", "no such field"),
        ({"conforming": True}, "unit", "serial number"),
        ({"unit": "C", "conforming": True, "at": "2999-01-01T00:00Z"}, "at", "future"),
        ({"voids": 10**17, "reason": "slip"}, "voids", "no such result"),
    ]:
        refusal = its.post([good, bad])
        assert refusal.status_code == 400, bad
        assert words in refusal.json()["1"][field][0]
    assert its.post({"kind": "confirmation"}).status_code == 400
    assert its.get("results/")["count"] == 1


def test_readings_may_come_a_characteristic_at_a_time(bench):
    its = bench(a_plan(characteristics=[VOLTAGE, RIPPLE]))
    assert its.post({"unit": "A", "readings": {"voltage": 5.25}}).json()["conforming"] is None
    assert its.get()["inspected"] == 0
    assert its.post({"unit": "A", "readings": {"voltage": 5, "ripple": 1}}).status_code == 400
    its.post({"unit": "A", "readings": {"ripple": "50,1"}})
    assert (its.get()["inspected"], its.get()["defectives"]) == (1, 1)


def test_a_repeated_request_counts_once(bench):
    its, key = bench(), {"HTTP_IDEMPOTENCY_KEY": "k1"}
    first, again = (its.post({"count": 50, "defectives": 1}, **key).json() for _ in range(2))
    assert (again, its.get()["inspected"]) == (first, 50)
    assert its.post({"count": 51, "defectives": 1}, **key).status_code == 400


def test_a_correction_gives_a_revision_but_finishing_a_rejected_sample_does_not(
    api, bench, manager
):
    its = bench()
    slip = its.post({"count": 100, "defectives": 9}).json()
    its.post({"count": 25, "defectives": 1})
    assert (its.get()["verdict"], its.get()["decision"]["revision"]) == ("reject", 1)
    its.post({"count": 100, "defectives": 0, "voids": slip["id"], "reason": "Wrong line"})
    assert (its.get()["verdict"], its.get()["decision"]) == ("continue", None)
    now = api(manager).post(f"{its.path}confirm/").json()
    assert (now["verdict"], now["defectives"], now["decision"]["revision"]) == ("accept", 1, 3)
    assert "Wrong line" in now["remarks"][0]
    assert its.get("results/")["results"][0]["voided_by"] is not None
    assert "voided already" in str(its.post({"voids": slip["id"], "reason": "x"}).json())
    call_command("verify_records")


def test_only_another_manager_confirms_an_acceptance_that_a_correction_made(api, bench, manager):
    its = bench(confirm_verdicts=True)
    assert "no verdict yet" in str(its.post({}, "confirm/").json())
    slip = its.post({"count": 125, "defectives": 8}).json()
    assert [its.get()[name] for name in ("verdict", "reached")] == ["continue", "reject"]
    assert its.post({"seen": 0}, "confirm/").status_code == 400
    assert its.post({}, "confirm/").json()["verdict"] == "reject"

    author = api(make_user("both", "inspector", "manager"))
    correction = {"count": 125, "defectives": 7, "voids": slip["id"], "reason": "Recount"}
    author.post(f"{its.path}results/", correction, format="json")
    assert its.get()["decision"] is None
    assert (
        its.post({}, "confirm/").status_code
        == author.post(f"{its.path}confirm/").status_code
        == 403
    )
    assert api(manager).post(f"{its.path}confirm/").json()["verdict"] == "accept"
    call_command("verify_records")


def test_an_inspector_alone_cannot_turn_a_rejected_lot_into_a_released_one(api, bench, manager):
    its = bench()
    slip = its.post({"count": 125, "defectives": 8}).json()
    its.post({"voids": slip["id"], "reason": "Recount"})
    its.post({"count": 125, "defectives": 7})
    assert (its.get()["verdict"], its.post({}, "confirm/").status_code) == ("continue", 403)
    assert Notice.objects.filter(subject__startswith="A correction undid").exists()
    release = f"lots/{its.get()['lot']}/release/"
    assert "waits for confirmation" in str(api(manager).post(release).json())
    api(manager).post(f"{its.path}confirm/")
    assert api(manager).post(release).json()["state"] == "released"


def test_a_sorted_sheet_typed_unit_by_unit_is_not_released_unremarked(api, bench, manager):
    its = bench(a_plan(scheme="sequential", **POINTS | {"rejectable": 0.2}))
    good = 0
    while its.get()["verdict"] == "continue":
        good += 1
        its.post({"unit": f"G{good}", "conforming": True})
    decision = its.get()["decision"]
    for n in range(4):
        its.post({"unit": f"B{n}", "conforming": False})
    assert its.get()["decision"] == decision
    doubt = f"4 defectives in {good + 4}, which would reject the lot."
    assert its.get()["remarks"][0].endswith(doubt)
    assert "not that of a sorted sheet" in its.get()["remarks"][-1]
    assert Notice.objects.filter(subject__startswith="Later results").count() == 1
    release = f"lots/{its.get()['lot']}/release/"
    assert doubt in api(manager).post(release).json()["reason"][0]
    assert api(manager).post(release, {"reason": "The four were dropped."}).status_code == 200


def test_a_lot_must_pass_in_every_class(bench):
    its = bench(a_plan(classes=CLASSES))
    assert "major, minor" in its.post({"count": 125, "defectives": 2}).json()["defectives"][0]
    assert "class minor" in its.post({"count": 125, "classes": {"major": 2}}).json()["classes"][0]
    its.post({"count": 125, "classes": {"major": 3, "minor": 11}})
    done = its.get()
    assert (done["verdict"], done["accept"], done["defectives"]) == ("reject", 3, 3)
    assert [each["verdict"] for each in done["classes"]] == ["accept", "reject"]


def test_defects_per_unit_may_exceed_the_sample(bench):
    its = bench(a_plan(aql=100), lot=a_lot(size=20))
    its.post({"unit": "A", "defectives": 4})
    its.post({"count": 4, "defectives": 6})
    assert [its.get()[name] for name in ("inspected", "defectives", "verdict")] == [5, 10, "accept"]


def test_a_list_gives_a_sequential_verdict_once_its_order_is_vouched_for(bench):
    its = bench(a_plan(scheme="sequential", **POINTS | {"rejectable": 0.2}))
    size = its.get()["sample_size"]
    its.post([{"unit": str(n), "conforming": n < size - 2} for n in range(size)])
    assert "depends on the order" in its.get()["outlook"]
    assert its.post({}, "in-order/").json()["verdict"] == "accept"


def test_a_back_dated_result_undoes_a_rejection_as_a_correction_does(bench):
    its = bench(a_plan(scheme="sequential", **POINTS | {"rejectable": 0.2}), confirm_verdicts=True)
    its.post({"count": 2, "defectives": 2})
    assert its.post({}, "confirm/").json()["verdict"] == "reject"
    its.post({"count": its.get()["sample_size"] - 2, "defectives": 0, "at": "2020-01-01T00:00Z"})
    assert its.get()["reached"] == "accept"
    assert "entered later comes earlier" in its.get()["remarks"][0]
    assert its.post({}, "confirm/").status_code == 403
    call_command("verify_records")


def test_closing_cancels_an_empty_inspection_but_never_drops_a_sample(api):
    plan = a_plan()
    lot = a_lot()
    assert (
        Bench(api, an_inspection(plan, lot)).post({"reason": "Slip"}, "close/").json()["cancelled"]
    )
    its = Bench(api, an_inspection(plan, lot))
    its.post({"count": 50, "defectives": 7})
    assert its.post({"reason": "No time"}, "close/").json()["verdict"] == "inconclusive"
    assert its.post({"count": 1, "defectives": 0}).status_code == 400
    call_command("verify_records")


def test_a_resubmitted_lot_shows_the_risk_of_all_its_tries(api):
    plan = a_plan(scheme="two_point", **POINTS)
    first = an_inspection(plan)
    enter(first, count=132, defectives=4)
    Lot.objects.update(submission=2)
    (risks,) = Bench(api, an_inspection(plan, first.lot)).get("risks/")
    assert risks["consumer"] == pytest.approx(0.0992, abs=5e-5)
    assert risks["consumer_over_submissions"] == pytest.approx(1 - (1 - 0.0992) ** 2, abs=1e-4)


@pytest.mark.parametrize("scheme", ["two_point", "sequential", "variables"])
def test_the_order_of_typing_never_changes_the_final_verdict(scheme):
    points = POINTS | {"acceptable": 0.05, "rejectable": 0.4}
    plan, dice = (
        a_plan(scheme=scheme, characteristics=[VOLTAGE, RIPPLE], **points),
        random.Random(3),
    )
    verdicts = []
    for scatter in (0.02, 0.4):
        halves = [
            {"unit": f"U{place}", "place": place, "readings": readings}
            for place in range(1, plan.design.sample_size + 1)
            for readings in ({"voltage": dice.gauss(5, scatter)}, {"ripple": dice.gauss(20, 1)})
        ]
        for _typist in range(2):
            inspection = an_inspection(plan)
            dice.shuffle(halves)
            for start in range(0, len(halves), 3):
                enter(inspection, *halves[start : start + 3])
            assert inspection.verdict == judgement_of(inspection).verdict
            verdicts.append(inspection.verdict)
    assert verdicts == ["accept", "accept", "reject", "reject"]


def test_a_routine_result_reads_only_its_own_unit_and_keeps_the_totals_true():
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE, RIPPLE]))
    enter(inspection, *({"unit": f"U{n}", "readings": {"voltage": 5}} for n in range(50)))
    enter(inspection, unit="U1", run_key="a", readings={"ripple": 60})
    assert enter(inspection, unit="U1", run_key="a", readings={"ripple": 60}) == []
    with CaptureQueriesContext(connection) as queries:
        enter(inspection, unit="U2", readings={"ripple": 1})
    reads = [q["sql"] for q in queries if 'FROM "inspection_result"' in q["sql"]]
    assert len(reads) == 1
    assert '"unit_key" IN' in reads[0]
    assert Tally(*inspection.tally) == Tally.of(inspection.terms, results_of(inspection))
    assert inspection.tally == [50, [2], [1]]
