"""Switching, through the services that record real lots."""

import pytest
from django.core.management import call_command

from acceptance.models.lots import Lot
from core.engine.errors import InputError
from inspection.models.switching import Series, SeverityChange
from inspection.services import results
from inspection.services.drafts import Draft
from tests.inspection.builders import a_plan, an_inspection, enter, inspected, staff
from tests.inspection.lot_builders import a_lot

pytestmark = pytest.mark.django_db

BAD = 12


def severities(plan, *defectives, **lot):
    """The first letter of the severity that each lot got."""
    return "".join(inspected(plan, found, **lot).severity[0] for found in defectives)


def recount(inspection, defectives):
    draft = Draft(count=inspection.sample_size, defectives=defectives)
    results.correct_result(staff("inspector"), inspection.results.get(), draft, "Recount")


def test_two_rejections_tighten_and_five_acceptances_restore_for_that_supplier_only():
    plan = a_plan()
    assert severities(plan, BAD, 0, 0, 0, BAD) == "nnnnn"
    assert severities(plan, 0, supplier="Other") == "n"
    tightened = inspected(plan, 5, supplier=" ACME ")
    assert (tightened.terms.classes[0].plan.reject, tightened.verdict) == (6, "accept")
    assert tightened.severity_reason.startswith("2 of 5 lots in a row were rejected")
    assert severities(plan, 0, 0, 0, 0, 0) == "ttttn"
    assert [change.after for change in SeverityChange.objects.all()] == ["tightened", "normal"]


def test_a_discontinued_supplier_is_blocked_until_a_corrective_action(api, engineer):
    plan = a_plan()
    assert severities(plan, *[BAD] * 7) == "nnttttt"
    other = a_plan(scheme="zero_accept", rejectable=0.05, consumer_risk=0.1)
    for each in (plan, other):
        with pytest.raises(InputError, match="discontinued for Acme"):
            an_inspection(each)
    path = f"series/{Series.objects.get().pk}/corrective-action/"
    assert "reason" in api(engineer).post(path).json()
    assert api(engineer).post(path, {"reason": "New die"}).json()["severity"] == "tightened"
    assert severities(plan, 0) == "t"


def test_reduced_inspection_needs_the_record_and_a_manager(api, manager):
    plan = a_plan()
    first = inspected(plan, 6)
    severities(plan, *[2] * 8)
    path = f"series/{Series.objects.get().pk}/"
    assert "so far 9" in str(api(manager).post(f"{path}reduce/").json())
    assert severities(plan, 2) == "n"
    assert Series.objects.get().may_reduce
    assert api(manager).post(f"{path}reduce/").json()["severity"] == "reduced"

    in_gap = inspected(plan, 4)
    assert (in_gap.sample_size, in_gap.verdict) == (50, "accept")
    assert Series.objects.get().severity == "normal"

    recount(first, 7)  # 25 in ten lots, where the limit number is 24
    history = api(manager).get(f"{path}history/").json()["results"]
    assert [step["is_moot"] for step in history if step["action"]] == [True]


def test_a_correction_recomputes_the_state_and_leaves_used_plans_alone():
    plan = a_plan()
    slip = inspected(plan, BAD)
    inspected(plan, BAD)
    under_way = an_inspection(plan)
    recount(slip, 2)
    change = SeverityChange.objects.last()
    assert (change.before, change.after) == ("tightened", "normal")
    assert f"Recomputed after a change to lot {slip.lot}" in change.reason
    enter(under_way, count=125, defectives=6)
    assert (under_way.severity, under_way.verdict) == ("tightened", "reject")
    call_command("verify_records")


def test_a_lot_counts_once_however_often_it_is_inspected():
    plan, second = a_plan(), a_plan(name="Second")
    lot = inspected(plan, BAD).lot
    enter(an_inspection(second, lot), count=125, defectives=BAD)
    Lot.objects.update(submission=2)
    enter(an_inspection(plan, lot), count=125, defectives=BAD)
    assert Series.objects.get().severity == "normal"


def test_each_class_switches_by_itself():
    plan = a_plan(classes=[{"name": "Major", "aql": 1.0}, {"name": "Minor", "aql": 4.0}])
    for _ in range(2):
        enter(an_inspection(plan, a_lot(supplier="")), count=125, classes={"major": 0, "minor": 20})
    classes = an_inspection(plan, a_lot(supplier="")).terms.classes
    assert [each.severity for each in classes] == ["normal", "tightened"]
