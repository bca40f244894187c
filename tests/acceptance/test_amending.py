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
from acceptance.queries.units import totals_by_unit
from acceptance.services.amending import cancel_campaign, correct_serial, edit_campaign
from acceptance.services.campaigns import add_units, close_campaign, log_due_deadlines
from acceptance.services.journal import void_entry
from core import jobs
from core.engine.errors import InputError
from core.models.audit import AuditEvent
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
