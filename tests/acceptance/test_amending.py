"""Editing, correcting a serial and cancelling: each is audited, and none hides a failed test."""

from datetime import timedelta
from unittest.mock import patch
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from acceptance.engine.evidence import recompute
from acceptance.models.campaigns import Campaign
from acceptance.models.protocols import Protocol
from acceptance.queries.attempts import every_attempt
from acceptance.queries.bundles import evidence_bundle
from acceptance.queries.public_check import check_code
from acceptance.queries.units import totals_by_unit
from acceptance.services.amending import cancel_campaign, correct_serial, edit_campaign
from acceptance.services.campaigns import add_units, close_campaign, log_due_deadlines
from acceptance.services.drafts import Draft
from acceptance.services.journal import void_entry
from core import jobs
from core.engine.errors import InputError
from core.models.audit import AuditEvent
from inspection.services.corrections import correct_lot
from tests.acceptance.builders import (
    a_campaign,
    accepted_campaign,
    aircraft_plan,
    clerk,
    failure,
    hour,
    log,
    rejected_campaign,
    run,
)
from tests.acceptance.protocols.builders import protocol_of, words_of
from tests.plans.builders import approved_plan
from tests.support.forms import as_served

pytestmark = pytest.mark.django_db


def url(name, row):
    return reverse(name, args=[row.pk])


def fresh(campaign):
    return Campaign.objects.get(pk=campaign.pk)


def lot(number):
    return {"lot_number": number, "lot_size": 50}


def assert_records_hold():
    call_command("verify_records")
    for protocol in Protocol.objects.all():
        with evidence_bundle(protocol) as bundle:
            assert recompute(ZipFile(bundle)).problems == []


def test_an_edit_is_audited_and_leaves_the_protocol_alone(api, pages, inspector):
    campaign = accepted_campaign(**lot("L1"), customer="Acme")
    protocol = protocol_of(campaign)
    typed = {"name": "Spring lot", "customer": "Acme", "order": "4711", "lot_number": "ignored"}
    pages(inspector).post(url("campaign-edit", campaign), typed)

    event = AuditEvent.objects.get(action="campaign.edited")
    assert event.before == {"name": "Lot 1", "order": ""}
    assert event.after == {"name": "Spring lot", "order": "4711"}
    assert not Protocol.objects.get().is_superseded

    path, program = f"campaigns/{campaign.pk}/", api(inspector)
    assert list(program.patch(path, {"plan": 1}).json()) == ["plan"]
    assert list(program.patch(path, {"name": "Lost", "reissue": True}).json()) == ["reason"]
    shown = program.patch(path, {"remarks": "Late", "reissue": True, "reason": "Typo"}).json()
    assert (shown["name"], shown["verdict"]) == ("Spring lot", "accept")
    assert shown["decision"]["revision"] == 2
    assert Protocol.objects.get(pk=protocol.pk).digest == protocol.digest
    assert_records_hold()


def test_a_corrected_serial_keeps_its_entries_and_takes_more(api, pages, inspector):
    campaign = a_campaign(units=["PT01", "PT2O"])
    log(campaign, run(10, unit="PT2O", at=hour(10)))
    typed = {"unit": "PT2O", "serial": "PT20", "reason": "A letter for a digit"}
    pages(inspector).post(url("campaign-correct-serial", campaign), typed)
    log(campaign, run(5, unit="PT20", at=hour(15)), run(1, unit="PT2O", at=hour(16)))
    add_units(inspector, campaign, ["PT03"])

    program, path = api(inspector), f"campaigns/{campaign.pk}/"
    totals = {row["serial"]: row["hours"] for row in program.get(f"{path}by-unit/").json()}
    assert totals == {"PT01": 0, "PT20": 16, "PT03": 0}
    assert set(fresh(campaign).roster) == {"PT01", "PT2O", "PT03"}
    assert program.get(f"{path}entries/?unit=PT20").json()["count"] == 3
    assert program.get("campaigns/?unit=PT20").json()["count"] == 1
    assert (
        "logged as PT2O"
        in pages(inspector).get(url("campaign-journal", campaign), {"q": "PT20"}).text
    )

    for taken in ("PT20", "PT2O"):
        body = {"unit": "PT01", "serial": taken, "reason": "Slip"}
        assert list(program.post(f"{path}correct-serial/", body).json()) == ["serial"]
    back = program.post(f"{path}correct-serial/", typed | {"unit": "PT20", "serial": "PT2O"}).json()
    assert (back["units"], back["corrected_serials"]) == (["PT01", "PT2O", "PT03"], {})
    assert_records_hold()


def test_a_serial_corrected_after_the_verdict_gets_a_new_revision(inspector):
    campaign = accepted_campaign()
    first = protocol_of(campaign)
    correct_serial(inspector, campaign, "A1", "A7", "Misread")
    jobs.run_queued()
    second = fresh(campaign).decision.protocol
    assert (second.decision.verdict, second.decision.volume) == ("accept", first.decision.volume)
    assert Protocol.objects.get(pk=first.pk).is_superseded
    assert "serial number of A7 was corrected" in " ".join(words_of(campaign).split())
    assert_records_hold()


@pytest.mark.parametrize("renamed", ["the rejected one", "the retest"])
def test_no_spelling_sheds_a_rejection(inspector, renamed):
    rejected = rejected_campaign()
    if renamed == "the rejected one":
        correct_serial(inspector, rejected, "A1", "Z9", "Slip")
    retest = a_campaign(rejected.plan)
    correct_serial(inspector, retest, "A1", "B2", "Slip")
    assert every_attempt(fresh(retest)) == [rejected, retest]


def test_a_corrected_serial_or_lot_takes_on_its_rejection(inspector):
    rejected = rejected_campaign(**lot("L1"))
    by_serial, by_lot = (a_campaign(rejected.plan, [serial]) for serial in "XY")
    assert correct_serial(inspector, by_serial, "X", "a1", "Slip").attempt == 2
    assert rejected in every_attempt(edit_campaign(inspector, by_lot, lot_number="L1"))


def test_an_older_campaign_cannot_take_over_what_was_rejected_since(inspector):
    older = a_campaign(units=["X"])
    rejected_campaign(plan=older.plan, **lot("L1"))
    with pytest.raises(InputError, match="started after"):
        correct_serial(inspector, older, "X", "A1", "Slip")
    with pytest.raises(InputError, match="started after"):
        edit_campaign(inspector, older, lot_number="L1")
    assert (fresh(older).serials, fresh(older).lot) == (["X"], None)


def test_the_lot_changes_until_a_failure_and_never_to_lose_an_attempt(inspector):
    campaign = a_campaign(**lot("L1"))
    log(campaign, run(5, at=hour(5)))
    assert edit_campaign(inspector, campaign, **lot("L2")).lot.number == "L2"
    log(campaign, failure(at=hour(5)))
    with pytest.raises(InputError, match="cannot change"):
        edit_campaign(inspector, campaign, lot=None)

    second_try = a_campaign(campaign.plan, ["B"], lot_number="L2")
    with pytest.raises(InputError, match="would no longer count"):
        edit_campaign(inspector, second_try, lot_number="L1")


def test_a_cancelled_campaign_is_no_attempt_and_takes_nothing(api, pages, inspector):
    rejected = rejected_campaign()
    campaign, browser, program = a_campaign(rejected.plan), pages(inspector), api(inspector)
    add_units(inspector, campaign, ["A2"])
    assert browser.get(url("campaign-close", campaign)).url == url("campaign-cancel", campaign)
    page = browser.post(url("campaign-cancel", campaign), {"reason": "Wrong plan"}, follow=True)
    assert "Cancelled before anything was logged" in page.text
    assert not page.context["view"].forms

    path = f"campaigns/{campaign.pk}/"
    for route, body in {
        "entries": {"kind": "run", "unit": "A1", "hours": 1},
        "units": {"units": ["A3"]},
        "confirm": {},
        "close": {"reason": "Done"},
        "cancel": {"reason": "Again"},
    }.items():
        assert "was cancelled" in program.post(f"{path}{route}/", body).text, route
    assert program.get("campaigns/?verdict=continue").json()["count"] == 0
    assert not fresh(campaign).decisions.exists()
    retest = a_campaign(rejected.plan)
    assert (retest.attempt, every_attempt(retest)) == (2, [rejected, retest])
    assert_records_hold()


def test_the_closing_date_decides_nothing_once_cancelled(inspector):
    closes_at = timezone.now() + timedelta(days=1)
    campaign = a_campaign(aircraft_plan("confidence_bound"), closes_at=closes_at)
    cancel_campaign(inspector, campaign, "Not needed")
    with patch("django.utils.timezone.now", return_value=closes_at + timedelta(days=1)):
        log_due_deadlines()
    assert (fresh(campaign).entry_count, fresh(campaign).revision) == (0, 0)


def test_what_was_logged_cannot_be_cancelled_even_if_voided(inspector):
    campaign = a_campaign()
    void_entry(clerk(), *log(campaign, failure()), "Slip")
    with pytest.raises(InputError, match="Close it early"):
        cancel_campaign(inspector, campaign, "Hide it")
    assert close_campaign(inspector, campaign, "Stop").verdict == "inconclusive"


def test_the_customer_on_the_screen_goes_to_the_new_lot(pages, inspector):
    campaign = a_campaign(**lot("L1"), customer="Acme")
    typed = {"name": "Lot 1", "customer": "Acme", **lot("L2")}
    pages(inspector).post(url("campaign-edit", campaign), typed)
    assert (fresh(campaign).lot.number, fresh(campaign).lot.customer) == ("L2", "Acme")


def test_running_totals_in_a_file_can_name_a_corrected_serial(api, inspector):
    campaign = a_campaign(units=["A1", "B1"])
    log(campaign, run(3, unit="B1"))
    correct_serial(inspector, campaign, "B1", "B7", "Slip")
    file = SimpleUploadedFile("journal.csv", b"unit,Hours (cumulative),failed\nB7,5,no\nB7,7,yes\n")
    api(inspector).post(
        f"campaigns/{campaign.pk}/import/", {"file": file, "readings": "totals"}, format="multipart"
    )
    assert [(unit.serial, unit.hours) for unit in totals_by_unit(fresh(campaign))] == [
        ("A1", 0),
        ("B7", 7),
    ]


def accept(campaign, unit="A1"):
    for other in set(campaign.roster) - {unit}:
        log(campaign, Draft(kind="withdrawal", unit=other, at=hour(0)))
    log(campaign, run(1300, unit=unit, at=hour(1300)))
    assert campaign.verdict == "accept"
    return fresh(campaign)


def test_a_rejection_counts_in_a_campaign_that_started_before_it(api, inspector):
    older = a_campaign(units=["X"], name="Older")
    rejected = rejected_campaign(plan=older.plan, name="Newer")
    add_units(inspector, older, ["A1"], hour(0))

    assert every_attempt(accept(older)) == [rejected, older]
    assert "This is attempt 2. Earlier: Newer (rejected)" in " ".join(words_of(older).split())
    shown = api(inspector).get(f"campaigns/{older.pk}/").json()
    assert round(shown["consumer_risk_over_attempts"], 2) == 0.19
    assert every_attempt(fresh(rejected)) == [rejected]
    assert_records_hold()


def test_a_later_rejection_is_no_earlier_attempt_of_a_reissued_protocol(inspector):
    accepted = accepted_campaign()
    rejected_campaign(plan=accepted.plan)
    edit_campaign(inspector, accepted, name="Renamed", reissue=True, reason="Typo")
    assert every_attempt(fresh(accepted)) == [accepted]


def test_only_an_acceptance_of_the_same_units_answers_a_rejection():
    rejected = rejected_campaign()
    accepted_campaign(plan=rejected.plan, units=["B1"])
    both = a_campaign(rejected.plan, ["A1", "B1"])
    assert every_attempt(both) == [rejected, both]

    accept(both)
    again = a_campaign(rejected.plan, ["A1", "B1"])
    assert every_attempt(again) == [again]


def test_letter_case_sheds_no_rejection_in_any_script():
    rejected = rejected_campaign(units=["ПТ1"])
    assert a_campaign(rejected.plan, ["пт1"]).retest_of == rejected


def test_the_page_counts_the_attempts_that_the_protocol_does(pages, inspector):
    plan = rejected_campaign().plan
    rejected_campaign(plan=plan, units=["B1"])
    both = a_campaign(plan, ["A1", "B1"])
    assert "This is attempt 3" in pages(inspector).get(both.get_absolute_url()).text


def test_a_pending_verdict_names_a_unit_by_its_corrected_serial(api, pages, inspector):
    campaign = a_campaign(units=["A1", "B2O"])
    log(campaign, run(1300, unit="A1", at=hour(1300)))
    correct_serial(inspector, campaign, "B2O", "B20", "Slip")
    assert "for unit B20 could" in fresh(campaign).pending_note

    log(campaign, run(1, unit="A1", at=hour(1301)))
    shown = api(inspector).get(f"campaigns/{campaign.pk}/").json()
    assert (shown["pending"]["units"], shown["outlook"]) == (["B20"], campaign.pending_note)
    panel = pages(inspector).get(campaign.get_absolute_url()).context["view"].awaited
    assert [unit.serial for unit, is_awaited in panel.unit_rows if is_awaited] == ["B20"]
    assert_records_hold()


def test_a_lot_must_hold_its_units_and_fit_its_plan(inspector):
    with pytest.raises(InputError, match="only 2 units, but 3"):
        a_campaign(units="ABC", lot_number="L1", lot_size=2)

    levels = {"acceptable": 0.98, "rejectable": 0.8}
    plan = approved_plan(method="one_stage", indicator="success_probability", lot_size=50, **levels)
    with pytest.raises(InputError, match="hold for a lot of 50 units"):
        a_campaign(plan, lot_number="L1", lot_size=5000)
    with pytest.raises(InputError, match="hold for a lot of 50 units"):
        edit_campaign(inspector, a_campaign(plan, **lot("L1")), lot_number="L2", lot_size=5000)


def test_a_customer_that_came_along_gives_way_to_the_lots_own(pages, inspector):
    campaign, browser = a_campaign(**lot("L1"), customer="Acme"), pages(inspector)
    a_campaign(campaign.plan, ["B"], **lot("L2"), customer="Borg")
    typed = {"name": "Next", "customer": "Acme", "lot_number": "L2", "plan": campaign.plan_id}

    browser.post(reverse("campaign-create"), typed | {"units": "C", "copy_of": campaign.pk})
    browser.post(reverse("campaign-create"), typed | {"units": "D", "lot": campaign.lot_id})
    browser.post(url("campaign-edit", campaign), typed)

    assert [each.for_customer for each in Campaign.objects.filter(name="Next")] == ["Borg"] * 3


def test_a_stale_edit_page_undoes_nobodys_change(pages, inspector):
    campaign, browser = a_campaign(**lot("L1")), pages(inspector)
    typed = as_served(browser.get(url("campaign-edit", campaign)))
    edit_campaign(inspector, campaign, order="4711", **lot("L2"))

    browser.post(url("campaign-edit", campaign), typed | {"name": "Spring"})

    now = fresh(campaign)
    assert (now.name, now.for_order, now.lot.number) == ("Spring", "4711", "L2")


def test_a_protocol_whose_particulars_are_out_of_date_is_under_review(pages, inspector, manager):
    campaign = accepted_campaign(**lot("L1"), customer="Acme")
    first = protocol_of(campaign)
    edit_campaign(inspector, campaign, name="Spring", order="4711")
    assert check_code(first.check_code).standing == "unsigned"

    correct_lot(inspector, campaign.lot, number="L7", size=40, customer="Borg", reason="Misread")
    assert check_code(first.check_code).standing == "in_question"
    page = pages(manager).get(url("protocol-sign", first)).text
    for printed, now in ("L1", "L7"), ("50 units", "40 units"), ("Acme", "Borg"):
        assert f"“{printed}” on page 1 has since become “{now}”" in page

    edit_campaign(inspector, campaign, reissue=True, reason="The lot was corrected")
    assert check_code(protocol_of(campaign).check_code).standing == "unsigned"
    assert_records_hold()


def test_the_page_prints_no_risk_that_a_closing_date_overrides(pages, inspector):
    plan, browser = aircraft_plan("confidence_bound"), pages(inspector)
    dated = a_campaign(plan, closes_at=timezone.now() + timedelta(days=1))
    assert "True consumer" not in browser.get(dated.get_absolute_url()).text
    assert "True consumer" in browser.get(a_campaign(plan).get_absolute_url()).text
