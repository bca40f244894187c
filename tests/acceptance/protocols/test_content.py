"""What the PDF says, for each kind of campaign."""

from datetime import timedelta

import pytest
from django.utils import timezone

from acceptance.documents import journal
from acceptance.services.campaigns import close_campaign, log_due_deadlines, start_campaign
from acceptance.services.excluding import record_exclusion
from acceptance.services.journal import void_entry
from core import audit, jobs
from core.engine import numbers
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
    trials,
)
from tests.acceptance.protocols.builders import pdf_of, protocol_of, supersede, words_of
from tests.core.pdfs import pages_of, text_of
from tests.plans.builders import a_type, approved_plan


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def test_a_protocol_states_all_that_a_customer_files(settings):
    settings.ORGANISATION = "Завод «Прибор»"
    plan = aircraft_plan(instrument_type=a_type("МП-3", "Манометр ΔP"), grounds="Contract 7")
    campaign = a_campaign(plan, units=["007"], name="<b>Партия & 1", place="Stand 4")
    log(
        campaign,
        run(500, at=hour(500)),
        failure(at=hour(500), description="Обрыв <i>датчика", repair_hours=1.5),
        run(800, at=hour(1302)),
        failure(at=hour(1302)),
    )
    head = audit.head()

    protocol = protocol_of(campaign)

    pages = pages_of(pdf_of(protocol))
    assert not lacking(
        pages[0],
        f"Test protocol PR-{campaign.created_at.year}-{campaign.pk:04d}-R1",
        "Завод «Прибор»",
        "Манометр ΔP",
        "<b>Партия & 1",
        "Accepted at 1,207.68 hours, with 1 failure.",
        "Units tested 1: 007",
        "Stand 4",
        "2025-03-24 to 2025-04-26",
        "120 h is acceptable, and 60 h is rejectable",
        "Producer's risk 8.69% The chance that this plan rejects a good product (120 h).",
        "Consumer's risk 10% The chance that this plan accepts a poor product (60 h).",
        f"Page 1 of {len(pages)}",
    )
    assert not lacking(
        " ".join(pages),
        "True producer's risk 8.69%",
        "Contract 7",
        "Unit Test hours Failures logged 007 1,300 2",
        "constant rate",
        "one-sided, 90% confidence",
        "path on the plan's boundary",
        "Обрыв <i>датчика 500 1.5 Yes",
        "No: after the decision",
        f"Approved plan {plan.number} planner",
        "Made 4 entries, the last on clerk",
        "Run of 800 h.",
        head.hash,
    )
    assert "End of document" in pages[-1]
    assert AuditEvent.objects.first().action == "protocol.issued"


@pytest.mark.parametrize("method", ["one_stage", "sequential", "confidence_bound"])
@pytest.mark.parametrize("indicator", ["success_probability", "availability", "mttr"])
def test_every_kind_of_plan_gets_its_protocol(indicator, method):
    campaign = a_campaign(approved_plan(method, indicator=indicator))
    if indicator == "success_probability":
        log(campaign, trials(4, 1, positions=(2,)), trials(200))
    else:
        for n in range(1, 26):
            repaired = failure(at=hour(101 * n), repair_hours=0.1 + n % 4 / 7)
            log(campaign, run(100, at=hour(101 * n)), repaired)

    assert not lacking(words_of(campaign), "Accepted at", "True consumer's risk", "Figure 1.")


def test_a_confidence_bound_protocol_states_the_observed_risk():
    words = words_of(accepted_campaign(plan=aircraft_plan("confidence_bound")))
    assert "Observed consumer's risk <0.0001%" in words  # e^-m (1 + m), with m = 1207.68 / 60


def test_a_standard_plan_shows_its_true_risks_beside_the_nominal_ones():
    plan = aircraft_plan("standard", standard="III-D")
    words = words_of(accepted_campaign(plan=plan))
    assert not lacking(
        words,
        "III-D",
        "Nominal risks producer's 10%, consumer's 10%",
        "does not keep the requested risks",
        f"True consumer's risk {numbers.risk(plan.true_consumer_risk)}",
    )


def test_several_requirements_show_each_verdict_and_the_joint_risk():
    repairs = approved_plan(indicator="mttr")
    campaign = rejected_campaign(further_plans=[repairs])
    passing = (1 - campaign.plan.true_producer_risk) * (1 - repairs.true_producer_risk)
    assert not lacking(
        words_of(campaign),
        "120 h / 60 h Rejected",
        "1 h / 2 h No verdict yet",
        f"joint producer's risk is {numbers.risk(1 - passing)}",
        "more alike than a constant rate",
    )


def test_a_campaign_that_only_estimates_accepts_nothing():
    campaign = start_campaign(
        clerk(), name="Field", units=["A1"], instrument_type=a_type(), indicator="mtbf"
    )
    log(campaign, run(900, at=hour(900)), failure(at=hour(900)))
    close_campaign(clerk(), campaign, "End of the year")
    words = words_of(campaign)
    assert not lacking(words, "Estimate only", "Estimate 900 h", "End of the year")
    assert "risk" not in words


def test_a_campaign_closed_before_any_entry_is_inconclusive():
    campaign = a_campaign()
    close_campaign(clerk(), campaign, "The order was cancelled.")
    assert not lacking(words_of(campaign), "Inconclusive", "cancelled", "None were logged.")


def test_a_closing_date_leaves_the_observed_risks_to_speak(monkeypatch):
    closes_at = timezone.now() + timedelta(days=1)
    campaign = a_campaign(aircraft_plan("confidence_bound"), closes_at=closes_at)
    log(campaign, run(10, at=hour(10)))
    monkeypatch.setattr(timezone, "now", lambda: closes_at)
    log(campaign, run(390, at=closes_at, started_at=hour(10)))
    log_due_deadlines()
    words = words_of(campaign)
    assert not lacking(words, "Accepted at 400 hours", "read the observed risks")
    assert "this plan accepts" not in words


def test_a_retest_states_its_attempt_and_the_risk_over_all():
    first = rejected_campaign(name="First lot")
    risk = 1 - (1 - first.plan.true_consumer_risk) ** 2
    words = words_of(accepted_campaign(plan=first.plan, retest_of=first))
    assert not lacking(
        words, "attempt 2", "First lot (rejected)", f"2 attempts is {numbers.risk(risk)}."
    )


def test_a_verdict_that_rests_on_an_exclusion_says_so_on_the_first_page(manager):
    campaign = rejected_campaign()
    record_exclusion(manager, campaign.entries.get(number=4), "misuse", "Dropped from the bench")
    log(campaign, run(1000, at=hour(2000)))

    pages = pages_of(pdf_of(protocol_of(campaign)))

    assert not lacking(pages[0], "Accepted", "the verdict would differ: rejected.")
    assert not lacking(
        " ".join(pages),
        "No: excluded",
        "Misuse against the instructions. Dropped from the bench manager",
        "Warnings about the record",
    )


def test_an_exclusion_that_changes_nothing_is_listed_all_the_same(manager):
    campaign = accepted_campaign()
    record_exclusion(manager, campaign.entries.get(number=2), "misuse", "Dropped")
    words = words_of(campaign)
    assert "the verdict would be the same" in words
    assert "rests on exclusions" not in words


def test_a_revision_names_what_it_replaces_and_leaves_that_as_it_was(protocol):
    before = pdf_of(protocol)
    revised = supersede(protocol)
    assert revised.number == protocol.number.replace("R1", "R2")
    assert not lacking(text_of(pdf_of(revised)), f"replaces {protocol}", "VOIDED by entry 4.")
    assert pdf_of(protocol) == before


def test_a_late_protocol_shows_the_journal_as_it_stood_and_a_withdrawal_gets_its_own():
    campaign = accepted_campaign()
    void_entry(clerk(), campaign.entries.get(number=3), "Another unit's hours")
    jobs.run_queued()

    first, second = (text_of(pdf_of(each.protocol)) for each in campaign.decisions.all())

    assert "Accepted" in first
    assert "VOIDED" not in first
    assert not lacking(second, "Verdict withdrawn", "(accepted)", "Tested so far 500 hours")


def test_a_journal_of_2000_entries_is_printed_whole():
    campaign = a_campaign()
    log(campaign, *(run(0.75, at=hour(n), description=f"<{n}>") for n in range(2000)))
    pages = pages_of(pdf_of(protocol_of(campaign)))
    assert not lacking(" ".join(pages), *(f"<{n}>" for n in range(2000)))
    assert not lacking(pages[30], "What happened", f"Page 31 of {len(pages)}")


def test_a_longer_journal_prints_its_ends_and_says_where_the_rest_is(monkeypatch):
    monkeypatch.setattr(journal, "MOST_ROWS", 4)
    campaign = a_campaign()
    log(campaign, *(run(200, at=hour(200 * n), description=f"<{n}>") for n in range(7)))
    words = words_of(campaign)
    assert lacking(words, *(f"<{n}>" for n in range(7))) == ["<2>", "<3>", "<4>"]
    assert "Of 7 entries, the first and the last 2 are printed" in words
