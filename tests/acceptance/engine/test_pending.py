"""A verdict waits for another unit's hours exactly when those could change it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.acceptance.engine.journals import Journal, hour, plan_iii_d, rule_for


@pytest.fixture
def journal():
    """III-D rejects a third failure within 42 hours. Unit A has 30; B may have up to 30 more."""
    journal = Journal(plan_iii_d(), "AB")
    journal.shift(0, 30)
    for at in (10, 20, 30):
        journal.fail(at)
    return journal


def test_it_names_the_unit(journal):
    judgement = journal.judgement
    assert (judgement.verdict, judgement.pending.verdict) == ("continue", "reject")
    assert (judgement.pending.units, judgement.pending.at) == (("B",), hour(30))
    assert "unit B" in judgement.outlook


@pytest.mark.parametrize("kind", ["idle", "withdrawal"])
def test_declaring_the_unit_settles_it(journal, kind):
    journal.add(kind, at=40, unit="B")
    assert journal.decision == ("reject", 30, 3)


def test_an_idle_unit_that_runs_again_can_fall_behind_again(journal):
    journal.add("idle", at=0, unit="B")
    journal.shift(1, 2, unit="B")
    assert journal.judgement.pending.units == ("B",)


@pytest.mark.parametrize(("hours", "decision"), [(6, ("reject", 36, 3)), (30, None)])
def test_logging_its_hours_settles_it(journal, hours, decision):
    journal.run(hours, at=30, since=0, unit="B")
    assert (journal.decision, journal.judgement.pending) == (decision, None)


def test_it_does_not_wait_for_hours_too_few_to_matter(journal):
    journal.run(1, at=25, since=0, unit="B")
    assert journal.decision == ("reject", 31, 3)


def test_it_does_not_wait_once_later_failures_reject_anyway(journal):
    journal.fail(31)
    assert journal.decision == ("reject", 30, 3)


def test_a_unit_that_joined_later_holds_nothing_up():
    journal = Journal(plan_iii_d())
    journal.shift(0, 30), journal.fail(10), journal.fail(20), journal.fail(30)
    journal.add("enrolment", at=29, unit="B")
    assert journal.decision == ("reject", 30, 3)


def test_entries_typed_one_after_another_get_their_verdict():
    journal = Journal(plan_iii_d(), "ABC")
    for unit in "ABC":
        journal.run(14, unit=unit)
    for second in (1, 2, 3):
        journal.fail(second / 3600)
    assert journal.decision == ("reject", 42, 3)


@pytest.mark.parametrize("settling", ["idle", "withdrawal", "confirmation"])
def test_an_acceptance_waits_for_every_unit(settling):
    journal = Journal(plan_iii_d(), "AB")
    journal.shift(0, 300)
    assert (journal.decision, journal.judgement.pending.units) == (None, ("B",))
    journal.add(settling, at=300, unit="B")
    assert journal.decision == ("accept", 264, 0)


def test_a_closing_date_waits_for_the_hours_up_to_it():
    journal = Journal(rule_for(method="confidence_bound"), closes_at=hour(1000))
    journal.shift(0, 100), journal.fail(50), journal.add("deadline", at=1000)
    assert journal.judgement.pending.units == ("A",)
    journal.shift(100, 1000)
    assert journal.decision == ("accept", 1000, 1)


@given(
    method=st.sampled_from(["one_stage", "sequential", "confidence_bound"]),
    gaps=st.lists(st.integers(1, 90), min_size=22, max_size=22),
    logged_until=st.integers(0, 600),
)
def test_pending_means_that_the_missing_hours_can_change_the_verdict(method, gaps, logged_until):
    times = [sum(gaps[: count + 1]) for count in range(len(gaps))]

    def with_b_running_until(end):
        journal = Journal(rule_for(method=method), "AB")
        journal.shift(0, 2000), journal.shift(0, end, unit="B")
        for at in times:
            journal.fail(at)
        return journal

    stopped = with_b_running_until(logged_until)
    stopped.add("idle", at=2000, unit="B")
    matters = stopped.judgement.verdict != with_b_running_until(2000).judgement.verdict
    assert bool(with_b_running_until(logged_until).judgement.pending) == matters
