"""The same facts give the same verdict, in whatever order they are typed."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acceptance.engine.events import Failure, Run, Trials
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import judge
from tests.acceptance.engine.journals import Journal, hour, plan_iii_d, rule_for
from tests.acceptance.engine.test_system_judge import terms_for
from tests.plans.system_examples import PAIR_WITH_KNOWN_REPAIRS as PAIR

RULES = {
    "sequential": lambda: rule_for(method="sequential"),
    "one stage": rule_for,
    "confidence bound": lambda: rule_for(method="confidence_bound"),
    "Weibull": lambda: rule_for(method="sequential", weibull_shape=1.5),
    "trials": lambda: rule_for("success_probability", "sequential"),
    "availability": lambda: rule_for("availability", "sequential"),
    "repair time": lambda: rule_for("mttr", "sequential"),
    "system": lambda: terms_for(PAIR, (500, 3000, 300), (1200, 900, 900)).rule,
}


def log_of(unit, times, share, draw):
    """One unit's entries, in the order in which they happened."""
    now, events = 0, []
    for _ in range(draw.randint(1, 2 + 30 // share)):
        hours = round(draw.expovariate(1 / 80), 1) + 0.1
        when = {"at": hour(now + hours), "untimed": False, "number": 0, "unit": unit}
        start = hour(now) if times == "both" else None
        if times == "none":
            when |= {"at": hour(90_000), "untimed": True}
        size = draw.randint(1, 6)
        failed = tuple(n for n in range(1, size + 1) if draw.random() < 0.1)
        events.append(Run(hours=hours, started_at=start, **when))
        events.append(Trials(trials=size, failures=len(failed), positions=failed, **when))
        if draw.random() < 0.85:
            events.append(Failure(repair_hours=round(draw.expovariate(0.2), 2), **when))
        now += hours + draw.choice([0, 0, 5])
    events[-1] = replace(events[-1], last_row=True)
    return events


def typed(logs, times, draw):
    """Dated entries in any order at all; others so that each unit's own order is kept."""
    turns = [unit for unit, log in enumerate(logs) for _ in log]
    draw.shuffle(turns)
    queues = [iter(log if times == "none" else draw.sample(log, len(log))) for log in logs]
    return [replace(next(queues[unit]), number=number) for number, unit in enumerate(turns, 1)]


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=25)
@given(
    seed=st.integers(),
    units=st.sampled_from([1, 2, 9]),
    times=st.sampled_from(["both", "end", "none"]),
)
def test_shuffling_changes_nothing(rule, seed, units, times):
    draw, names = random.Random(seed), [f"U{n}" for n in range(units)]
    logs, found = [log_of(name, times, units, draw) for name in names], set()
    if times != "none":
        logs = [[replace(event, last_row=None) for event in log] for log in logs]
    for _ in range(4):
        terms = Terms(rule=RULES[rule](), units=tuple(draw.sample(names, units)))
        judgement = judge(terms, typed(logs, times, draw))
        ending = judgement.crossing or judgement.pending
        figures = ending and (ending.verdict, ending.totals.volume, ending.totals.failures)
        found.add((judgement.verdict, figures, judgement.totals.volume))
    assert len(found) == 1


def undated(rule, rows, **terms):
    """Rows of a unit, its hours and its number of failures, each unit's last ending its test."""
    journal = Journal(rule, dict.fromkeys(unit for unit, *_rest in rows), **terms)
    for unit, hours, failures in rows:
        journal.run(hours, unit=unit, untimed=True)
        for _ in range(failures):
            journal.fail(unit=unit, untimed=True)
    for unit in journal.terms.units:
        journal.add("idle", unit=unit, untimed=True)
    return journal


GAPS = [3, 8, 15, 22, 30, 41, 55, 70, 95, 130, 190, 300]


@pytest.mark.parametrize("gaps", [GAPS, GAPS[::-1]], ids=["rising", "falling"])
def test_one_units_sorted_gaps_give_no_verdict_that_another_order_would_not(gaps):
    journal = undated(plan_iii_d(), [("A", gap, 1) for gap in gaps])
    assert (journal.decision, journal.judgement.pending.missing) == (None, "order")
    assert [caveat.name for caveat in journal.judgement.caveats] == ["sorted_rows"]
    journal.add("arrangement", arrangement="as_listed", at=1)
    assert (journal.judgement.crossing or journal.judgement.pending).verdict == (
        "reject" if gaps is GAPS else "accept"
    )


@pytest.mark.parametrize("order", [1, -1])
def test_sorted_gaps_give_the_verdict_that_every_order_gives(order):
    journal = undated(plan_iii_d(), [("A", gap, 1) for gap in range(1, 13)[::order]])
    assert journal.decision == ("reject", 33, 3)


def test_sorted_repair_times_and_sorted_trials_are_noticed_too():
    repairs, trials = Journal(RULES["repair time"]()), Journal(RULES["trials"]())
    for tenths in (1, 2, 2, 3, 3, 4, 5, 9, 30, 50, 70, 90):
        repairs.fail(repair_hours=tenths / 10, untimed=True)
    for failed in [0] * 50 + [1] * 9:
        trials.trials(1, failed, untimed=True)
    for journal in (repairs, trials):
        assert (journal.decision, journal.judgement.pending.missing) == (None, "order")


def test_failures_found_at_a_weekly_check_may_have_come_at_any_time_that_week():
    rows = [(unit, 30, unit in "ABCD") for unit in "ABCDEFGHIJ"]
    assert undated(plan_iii_d(), rows).judgement.pending.missing == "order"


def test_a_lost_order_can_be_closed_as_inconclusive():
    journal = undated(plan_iii_d(), [("A", 300, 12)])
    journal.add("closure", at=1)
    assert journal.decision == ("inconclusive", 300, 12)


def test_units_can_be_said_to_have_run_one_after_another():
    rows = [("Z", 270, 0), *((unit, 5 + n, 1) for n, unit in enumerate("CAB"))]
    side_by_side, in_turn = undated(plan_iii_d(), rows), undated(plan_iii_d(), rows)
    in_turn.add("arrangement", arrangement="one_after_another", untimed=True)
    assert side_by_side.decision == ("reject", 25, 3)
    assert in_turn.decision == ("accept", 264, 0)


def test_rows_of_one_unit_can_be_separate_items():
    journal = undated(plan_iii_d(), [("A", 270, 0), ("A", 5, 1), ("A", 7, 1), ("A", 6, 1)])
    journal.add("arrangement", arrangement="separate_items", untimed=True)
    assert journal.decision == ("reject", 25, 3)


def test_one_date_on_every_row_is_a_reports_date():
    journal = Journal(plan_iii_d(), "ABCD")
    for unit, hours in zip("ABCD", (270, 5, 7, 6), strict=True):
        journal.run(hours, at=500, unit=unit)
        if hours < 10:
            journal.fail(500, unit=unit)
    assert journal.decision == ("reject", 25, 3)


def test_undated_trials_of_several_units_go_in_rounds():
    journal = Journal(RULES["trials"](), "AB")
    journal.trials(60, unit="A", untimed=True)
    assert journal.judgement.pending.units == ("B",)
    journal.trials(8, 8, unit="B", untimed=True)
    assert journal.judgement.verdict == "reject"


def test_a_failure_dated_at_the_end_of_everyones_week_may_have_come_earlier():
    journal = Journal(plan_iii_d(), "ABCDEFGHIJ")
    for n, unit in enumerate(journal.terms.units):
        journal.run(28 + n / 10, at=30, since=0, unit=unit)
    for unit in "ABCD":
        journal.fail(30, unit=unit)
    assert journal.judgement.pending.missing == "order"


def test_a_failure_that_is_only_counted_lies_anywhere_in_its_run():
    journal = Journal(plan_iii_d(), "ABCD")
    for n, unit in enumerate("ABCD"):
        journal.run(70 + n, unit=unit, untimed=True)
        journal.fail(unit=unit, untimed=True, within_run=True, last_row=True)
    assert journal.judgement.pending.missing == "order"


def test_one_units_sorted_rows_are_noticed_under_a_reports_date():
    assert Journal(plan_iii_d()).lives(GAPS[::-1]).judgement.pending.missing == "order"


def test_a_file_ends_nobodys_test_once_a_unit_goes_on():
    journal = Journal(plan_iii_d(), "AB")
    for unit in "AB":
        journal.run(50, unit=unit, untimed=True, last_row=True)
    journal.run(200, at=1, untimed=True)
    assert journal.judgement.pending.units == ("B",)


def test_undated_trials_do_not_jump_ahead_of_dated_ones():
    journal = Journal(RULES["trials"]())
    (
        journal.trials(1, untimed=True),
        journal.trials(5, 5, at=1),
        journal.trials(40, at=2, untimed=True),
    )
    assert journal.judgement.verdict == "reject"


def test_a_rejection_by_trials_waits_for_the_units_whose_passes_could_undo_it():
    journal = Journal(RULES["trials"](), "ABCDEFGHIJ")
    for unit in "ABC":
        journal.trials(2, 1, unit=unit, positions=[1])
    assert journal.judgement.pending.units == tuple("DEFGHIJ")


def test_failures_typed_as_they_come_wait_for_their_hours():
    for hours_logged in (True, False):
        journal = Journal(plan_iii_d())
        if hours_logged:
            journal.shift(0, 5)
        for at in (100, 200, 300, 400):
            journal.fail(at, untimed=True)
        assert (journal.decision, journal.judgement.pending.units) == (None, ("A",))


def test_a_token_row_does_not_hide_a_stop_before_the_closing_date():
    journal = Journal(rule_for(method="confidence_bound"), closes_at=hour(1000))
    journal.shift(0, 140), journal.run(0, at=1000), journal.add("deadline", at=1000)
    assert journal.decision == ("inconclusive", 140, 0)


@pytest.mark.parametrize("change", ["slip", "units"])
def test_other_ways_of_undoing_a_rejection_need_a_manager_too(change):
    journal = Journal(plan_iii_d())
    for day in (1, 2, 3):
        when = {"at": 24 * day} if change == "slip" else {"untimed": True}
        journal.run(11 + day % 2, **when), journal.fail(**when)
    assert journal.judgement.verdict == "reject"
    if change == "slip":
        journal.run(8000, at=0)
    for unit in map(str, range(30 if change == "units" else 0)):
        journal.add("enrolment", unit=unit), journal.run(100, unit=unit, untimed=True)
    assert journal.judgement.pending.missing == "manager"


def test_an_import_that_is_voided_and_logged_again_is_not_counted_twice():
    journal = Journal(plan_iii_d())
    for again in (False, True):
        for hours in (30, 12, 20):
            journal.run(hours, untimed=True), journal.fail(untimed=True)
        for number in range(1, 1 if again else 7):
            journal.add("void", voids=number)
    journal.run(500, untimed=True)
    assert journal.judgement.verdict == "accept"


def closing_at(hours):
    journal = Journal(rule_for(method="confidence_bound"), closes_at=hour(hours))
    journal.shift(0, hours - 0.01)
    return journal


def test_failures_typed_up_after_the_closing_date_count():
    journal = closing_at(180)
    journal.add("deadline", at=180)
    for _ in range(5):
        journal.fail(230, untimed=True)
    assert (journal.decision[0], journal.decision[2]) == ("reject", 5)


def test_going_idle_on_the_closing_date_is_no_early_stop():
    journal = closing_at(180)
    journal.add("idle", at=179.995), journal.add("deadline", at=180)
    assert journal.judgement.verdict == "accept"


def test_repairs_sorted_across_units_are_noticed():
    journal = Journal(RULES["repair time"](), "ABCDEFGHIJKL")
    for unit, tenths in zip("ABCDEFGHIJKL", (1, 2, 2, 3, 3, 4, 5, 9, 30, 50, 70, 90), strict=True):
        journal.fail(repair_hours=tenths / 10, unit=unit, untimed=True, last_row=True)
    assert journal.judgement.pending.missing == "order"
