"""Journals as people keep them, on which a printed risk once was not the true one."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from acceptance.queries.recomputation import mismatches
from acceptance.services.campaigns import log_due_deadlines
from acceptance.services.drafts import Draft
from acceptance.services.excluding import record_exclusion
from acceptance.services.pooling import pool_campaigns
from core import files
from plans.engine.systems.pooled import true_risks_of
from plans.services.systems import model_system
from tests.acceptance.builders import a_campaign, failure, log, run
from tests.acceptance.protocols.builders import protocol_of
from tests.core.pdfs import pages_of
from tests.plans.builders import a_type, approved_plan, planner
from tests.plans.system_examples import PAIR_WITH_KNOWN_REPAIRS

pytestmark = pytest.mark.django_db

NEW_YEAR = datetime(2026, 1, 1, tzinfo=UTC)
NIST = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]
"""Failures of 20 units, of which ten ran to 500 h (NIST/SEMATECH e-Handbook, 8.4.1.3)."""


def plan(method="sequential", **options):
    """The sequential one accepts at about 4,625 h with no failure."""
    return approved_plan(method=method, **{"acceptable": 2000, "rejectable": 1000} | options)


def at(hours):
    return NEW_YEAR + timedelta(hours=hours)


def first_page(campaign):
    campaign.refresh_from_db()
    assert list(mismatches(campaign)) == []
    return pages_of(files.read(protocol_of(campaign).digest))[0]


@pytest.fixture
def client(api, inspector):
    return api(inspector)


@pytest.fixture
def upload(client):
    def upload(campaign, heading, rows):
        lines = [heading, *(",".join(map(str, row)) for row in rows)]
        file = SimpleUploadedFile("journal.csv", "\n".join(lines).encode())
        answer = client.post(f"campaigns/{campaign.pk}/import/", {"file": file}, format="multipart")
        assert answer.status_code == 201, answer.json()
        campaign.refresh_from_db()
        return answer.json()

    return upload


def warnings(client, campaign):
    answer = client.get(f"campaigns/{campaign.pk}/warnings/")
    return {warning["name"]: warning["text"] for warning in answer.json()}


@pytest.mark.parametrize("order", [1, -1])
def test_the_order_of_undated_rows_decides_nothing(upload, order):
    rows = [(f"U{n}", 1000, "no") for n in range(5)] + [(f"U{n}", 100, "yes") for n in range(5, 15)]
    campaign = a_campaign(plan(), [unit for unit, *_rest in rows])
    report = upload(campaign, "unit,hours,failed", rows[::order])
    assert (campaign.verdict, campaign.decision.volume) == ("reject", 1500)
    assert "side by side" in " ".join(report["notes"])
    assert "Assumed: The units with no times ran side by side" in first_page(campaign)


def test_nists_life_test_has_one_verdict_in_any_order(upload):
    lives = [(hours, "yes") for hours in NIST] + [(500, "no")] * 10
    decisions, approved = set(), plan()
    for name, order in {"A": lives, "B": lives[::-1], "C": lives[::2] + lives[1::2]}.items():
        rows = [(f"{name}{n}", *life) for n, life in enumerate(order)]
        campaign = a_campaign(approved, [unit for unit, *_rest in rows])
        upload(campaign, "unit,hours,failed", rows)
        decisions.add((campaign.verdict, campaign.decision.volume, campaign.decision.failures))
    ((verdict, volume, failures),) = decisions
    last = NIST[failures - 1]
    assert (verdict, volume) == ("reject", sum(min(hours, last) for hours, _failed in lives))


def test_failures_with_no_place_among_the_hours_hold_an_acceptance(client):
    campaign = a_campaign(plan())
    log(campaign, run(5000), *[failure()] * 12)
    shown = client.post(f"campaigns/{campaign.pk}/confirm/").json()
    assert (shown["verdict"], shown["pending"]["missing"]) == ("continue", "order")
    assert "unplaced_failures" in warnings(client, campaign)
    assert (
        client.post(f"campaigns/{campaign.pk}/close/", {"reason": "No log"}).json()["verdict"]
        == "inconclusive"
    )


def test_an_acceptance_waits_for_the_unit_that_is_not_logged(client):
    campaign = a_campaign(plan(), "ABC")
    for unit in "AB":
        log(campaign, run(2400, unit=unit, started_at=at(0), at=at(2400)))
    pending = client.get(f"campaigns/{campaign.pk}/").json()["pending"]
    assert (campaign.revision, pending["verdict"], pending["units"]) == (0, "accept", ["C"])
    failures = (failure(unit="C", at=at(24 * day)) for day in (2, 6, 10, 14))
    log(campaign, run(2400, unit="C", started_at=at(0), at=at(2400)), *failures)
    assert (campaign.verdict, campaign.revision) == ("reject", 1)


def test_a_run_with_only_its_end_ran_up_to_then(upload):
    campaign, rows = a_campaign(plan(), [f"U{n}" for n in range(30)]), []
    for n in range(30):
        failed = 100 * (n + 1) if n < 4 else 0
        rows += [(f"U{n}", failed, "yes", at(failed).isoformat())] if failed else []
        rows += [(f"U{n}", 1000 - failed, "no", at(1000).isoformat())]
    upload(campaign, "unit,hours,failed,at", rows)
    assert (campaign.verdict, campaign.failures) == ("accept", 4)


@pytest.fixture
def pair():
    return model_system(planner(), a_type(), "Pair", PAIR_WITH_KNOWN_REPAIRS)


def spread(failures, hours, **fields):
    """Failures evenly within the hours."""
    cycles = [run(hours / (failures + 1)), failure(**fields)] * failures
    return [*cycles, run(hours / (failures + 1) + 0.01)]


def test_a_pooled_plan_states_the_risk_given_its_pooled_data(client, pair):
    first = a_campaign(plan("one_stage", system=pair))
    log(first, *spread(42, 1820))
    pooled = plan("one_stage", system=pool_campaigns(planner(), pair, 1))
    shown = client.get(f"plans/{pooled.pk}/").json()
    assert (shown["max_volume"], shown["exceeds_risks"]) == (182, True)
    assert shown["true_consumer_risk"] == pytest.approx(0.996, abs=0.002)

    campaign = a_campaign(pooled, ["A2"])
    log(campaign, *spread(13, 182))
    caveat, page = warnings(client, campaign)["pooled_data"], first_page(campaign)
    risk = re.search(r"with a chance of (99[.\d]*%)", caveat)[1]
    assert caveat in page
    assert risk in page.replace(caveat, "")  # the headline figure is the same

    stored = pooled.rule.to_json()
    group = stored["extension"].pop("group_risks")
    as_released = type(pooled.rule).from_json(stored | {"true_risks": group})
    assert as_released.true_risks.consumer == pytest.approx(0.0879, abs=0.0001)
    assert true_risks_of(as_released).consumer == pytest.approx(0.996, abs=0.002)


def test_a_system_is_not_accepted_on_a_model_that_its_journal_contradicts(client, pair):
    campaign = a_campaign(plan("one_stage", system=pair))
    log(campaign, *spread(45, 1820, repair_hours=20))
    assert campaign.verdict == "inconclusive"
    assert "contradicts the model on “channel: repair rate”" in first_page(campaign)
    assert "contradicted_model" in warnings(client, campaign)


@pytest.fixture
def close(monkeypatch):
    """Runs a campaign with these entries to its closing date."""

    def close(approved, *drafts):
        closes_at = timezone.now() + timedelta(seconds=30)
        campaign = a_campaign(approved, closes_at=closes_at)
        log(campaign, *drafts)
        monkeypatch.setattr(timezone, "now", lambda: closes_at)
        log_due_deadlines()
        campaign.refresh_from_db()
        return campaign

    return close


@pytest.mark.parametrize(("hours", "verdict"), [(2310, "inconclusive"), (9300, "accept")])
def test_stopping_before_the_closing_date_takes_overwhelming_evidence(
    client, close, hours, verdict
):
    campaign = close(plan("confidence_bound"), run(hours), Draft(kind="idle"))
    assert (campaign.verdict, campaign.decision.finding.estimate.method) == (verdict, "anytime")
    assert "Units stopped before the closing date" in first_page(campaign)
    assert "stopped_before_closing_date" in warnings(client, campaign)


def test_running_on_to_the_closing_date_keeps_the_observed_risk(close):
    crossing = close(plan("confidence_bound"), run(2310)).decision.finding.crossing
    assert (crossing.verdict, round(crossing.observed.consumer, 4)) == ("accept", 0.0993)


def test_availability_on_a_closing_date_counts_the_hours_after_the_last_failure(close):
    approved = plan("confidence_bound", indicator="availability", acceptable=0.98, rejectable=0.96)
    finding = close(approved, run(10), failure(repair_hours=3), run(5000)).decision.finding
    expected_down = 5010 * 0.04 / 0.96
    assert (finding.crossing.verdict, finding.estimate.point) == (
        "accept",
        pytest.approx(5010 / 5013),
    )
    assert finding.crossing.observed.consumer == pytest.approx(
        1 - (expected_down / (expected_down + 3)) ** 2
    )


@pytest.mark.parametrize(("replaced", "volume"), [(None, 601), (True, 601), (False, 2403)])
def test_a_weibull_unit_is_new_after_a_replacement_even_if_its_failure_is_excluded(
    manager, replaced, volume
):
    campaign = a_campaign(plan("demonstration", weibull_shape=3))
    _run, failed, _on = log(campaign, run(750), failure(replaced=replaced), run(750))
    record_exclusion(manager, failed, "misuse", "Dropped")
    campaign.refresh_from_db()
    assert (round(campaign.volume), campaign.verdict == "accept") == (volume, replaced is False)


def test_a_repaired_weibull_unit_keeps_its_age_and_an_unsaid_renewal_is_printed(client):
    approved = plan(weibull_shape=0.5)
    repaired, unsaid = a_campaign(approved), a_campaign(approved, ["B"])
    log(repaired, run(100), failure(replaced=False), run(300))
    log(unsaid, run(100), failure(), run(300_000))
    assert repaired.volume == pytest.approx(approved.rule.volume_of_life(400))
    assert "renewal_assumed" not in warnings(client, repaired)
    assert "whether the unit was replaced or repaired" in first_page(unsaid)


def test_a_rejected_unit_is_on_its_second_attempt_even_without_a_link(client):
    approved = plan()
    log(a_campaign(approved, name="First"), *[run(1), failure()] * 6)
    again = a_campaign(approved)
    log(again, run(5000))
    shown = client.get(f"campaigns/{again.pk}/").json()
    assert (shown["attempt"], round(shown["consumer_risk_over_attempts"], 2)) == (2, 0.19)
    assert "over all 2 attempts is 19" in first_page(again)
    assert a_campaign(approved).attempt == a_campaign(approved, ["Other"]).attempt == 1


def test_the_risk_over_attempts_is_that_of_the_weakest_plan(client):
    kind = a_type()
    further = approved_plan(
        indicator="mttr", acceptable=1, rejectable=2, consumer_risk=0.3, instrument_type=kind
    )
    plans = {"plan": plan(instrument_type=kind), "further_plans": [further]}
    first = a_campaign(**plans)
    log(first, *[run(1), failure(repair_hours=1)] * 6)
    shown = client.get(f"campaigns/{a_campaign(retest_of=first, **plans).pk}/").json()
    assert shown["consumer_risk_over_attempts"] == pytest.approx(
        1 - (1 - further.true_consumer_risk) ** 2
    )
    assert shown["consumer_risk_over_attempts"] > 0.4
