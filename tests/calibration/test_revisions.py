"""Intervals approved under the first rules, which doubled the interval of clean records."""

from datetime import date

import pytest

from calibration.engine.registry import VERSION
from calibration.models.register import Calibration, Instrument
from calibration.models.studies import Approval, Study
from calibration.services import register, studies
from core import audit, jobs
from core.engine.errors import InputError
from core.models.notices import Notice
from tests.calibration.builders import imported, metrologist
from tests.calibration.test_studies import results_a_year_apart, run_daily
from tests.core.pdfs import text_of
from tests.plans.builders import a_type

REASSESS = f"calibration.reassess_intervals.v{VERSION}"


def old_study(code):
    imported(a_type(code), results_a_year_apart(100, 0))
    study = Study(
        instrument_type=a_type(code),
        method="reliability_curve",
        inputs={"target": 0.9},
        created_by=metrologist(),
    )
    studies.compute_study(study)
    for later in ("reach_days", "trial_days", "is_trial"):
        del study.result[later]
    study.result |= dict.fromkeys(("interval_days", "lower_days", "ceiling_days"), 730.0)
    study.result |= {"engine_version": "1", "recommended_months": 24, "warnings": []}
    study.recommended_months = 24
    studies.store_study(study)
    return study


def old_approval(code, months=24):
    return studies.put_in_force(metrologist(), old_study(code), months, "")


def test_only_intervals_that_the_rules_would_shorten_are_listed_and_nothing_changes(api, manager):
    doubled = old_approval("A")
    old_approval("B", months=12)
    # What is entered or voided later has no part in the comparison.
    register.correct_calibration(metrologist(), Calibration.objects.last(), "Not ours")
    imported(a_type("A"), results_a_year_apart(0, 50, "late"))
    run_daily(REASSESS)
    (listed,) = api(manager).get("intervals/?outdated=true").json()["results"]
    assert (listed["id"], listed["months"]) == (doubled.pk, 24)
    assert listed["todays_rules"] == {"months": 15, "is_trial": True, "engine_version": VERSION}
    assert api(manager).get(f"interval-studies/{doubled.study_id}/").json()["result"] == (
        Study.objects.get(pk=doubled.study_id).result
    )
    assert Notice.objects.filter(role="manager", subject__contains="to review: 1").count() == 1
    assert not Approval.objects.unassessed().exists()


def test_a_revision_needs_a_reason_and_moves_the_due_dates(api, manager):
    old, client = old_approval("A"), api(manager)
    run_daily(REASSESS)
    route = f"intervals/{old.pk}/revise/"
    assert list(client.post(route, {}).json()) == ["reason"]
    new = client.post(route, {"reason": "Two years were never tried."}).json()
    assert (new["months"], new["previous_months"], new["is_trial"]) == (15, 24, True)
    assert set(Instrument.objects.values_list("due_on", flat=True)) == {date(2024, 4, 1)}
    assert client.get(f"interval-studies/{new['study']}/").json()["status"] == "ready"
    assert client.get("intervals/?outdated=true").json()["count"] == 0
    assert "no longer in force" in client.post(route, {"reason": "Again"}).text
    jobs.run_queued()
    assert "15 months, as a trial" in text_of(client.get(f"intervals/{new['id']}/pdf/").content)
    assert not list(audit.problems())


def test_a_manager_keeps_an_interval_on_the_page(client, manager):
    old = old_approval("A")
    client.force_login(manager)
    assert "still being compared" in client.get("/intervals/outdated/").text
    run_daily(REASSESS)
    assert "15 months, as a trial" in client.get("/intervals/outdated/").text
    assert "would not give" in client.get(old.get_absolute_url()).text
    page = f"/intervals/{old.pk}/revise/"
    assert client.get(page).context["form"]["months"].value() == 15
    client.post(page, {"months": 24, "reason": "The maker's field data cover two years."})
    kept = Approval.objects.latest_for(old.instrument_type_id)
    assert (kept.months, kept.is_override, kept.approved_by) == (24, True, manager)
    assert not Approval.objects.outdated().exists()


def test_a_study_from_earlier_rules_cannot_be_approved_beyond_todays(manager):
    study = old_study("A")
    with pytest.raises(InputError, match="today's give 15 months"):
        studies.approve_interval(manager, study)
    assert studies.approve_interval(manager, study, 12, "As before.").months == 12
