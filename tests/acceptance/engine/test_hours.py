import random

import pytest

from acceptance.engine.events import event_from, to_json
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import failure_volumes, judge
from tests.acceptance.aircraft import HOURS
from tests.acceptance.engine.journals import Journal, hour, plan_iii_d, rule_for

ONE_STAGE = pytest.approx(1207.68, abs=0.005)


@pytest.mark.parametrize(
    ("aircraft", "one_stage", "iii_d"),
    [
        ("7909", ("reject", 865, 15), ("reject", 570, 10)),
        ("7911", ("accept", ONE_STAGE, 7), ("accept", pytest.approx(347.4), 1)),
        ("7912", ("accept", ONE_STAGE, 12), ("accept", pytest.approx(1095.6), 10)),
        ("7914", ("reject", 955, 15), ("reject", 332, 7)),
    ],
)
def test_aircraft_verdicts(aircraft, one_stage, iii_d):
    journal = Journal(rule_for()).lives(HOURS[aircraft])
    assert journal.decision == one_stage
    assert journal.judgement.totals.volume == sum(HOURS[aircraft])
    assert journal.judgement.totals.failures == len(HOURS[aircraft])
    assert Journal(plan_iii_d()).lives(HOURS[aircraft]).decision == iii_d


def test_confidence_bounds_decide_once_with_the_observed_risk():
    rule = rule_for(method="confidence_bound")
    good = Journal(rule).lives(HOURS["7911"])
    assert good.decision == ("accept", ONE_STAGE, 7)
    assert good.judgement.crossing.observed.consumer == pytest.approx(0.00071, abs=5e-6)
    assert "at most 11 failures more" in Journal(rule).lives([9] * 3).judgement.outlook
    assert "no longer accept" in Journal(rule).lives(HOURS["7909"][:16]).judgement.outlook
    poor = Journal(rule).lives(HOURS["7909"])
    assert poor.decision == ("reject", ONE_STAGE, 18)
    assert poor.judgement.crossing.observed.producer == pytest.approx(0.0151, abs=5e-5)


def test_too_short_a_confidence_bound_test_is_inconclusive_and_names_both_risks():
    journal = Journal(rule_for(method="confidence_bound", max_volume=200)).lives([90, 90, 90])
    assert journal.decision == ("inconclusive", 200, 2)
    assert "consumer's risk of 35.3%" in journal.judgement.outlook


def test_the_order_of_typing_does_not_matter():
    stretches, now = [], 0
    for hours in HOURS["7909"]:
        stretches += [("shift", now, now + hours), ("fail", now + hours)]
        now += hours + 1
    random.Random(1).shuffle(stretches)
    journal = Journal(plan_iii_d())
    for kind, *times in stretches:
        getattr(journal, kind)(*times)
    assert journal.decision == ("reject", 570, 10)


def test_a_units_entries_without_times_keep_the_order_of_entry():
    accepted, too_late = Journal(plan_iii_d()), Journal(plan_iii_d())
    accepted.run(264, untimed=True), accepted.fail(untimed=True)
    too_late.fail(untimed=True), too_late.run(264, untimed=True)
    assert accepted.decision == ("accept", 264, 0)
    assert too_late.decision is None


def test_a_failure_dated_at_the_end_of_a_run_comes_after_it_whichever_is_typed_first():
    journal = Journal(plan_iii_d())
    journal.fail(300), journal.run(300, at=300)
    assert journal.decision == ("accept", 264, 0)


def test_a_correction_takes_the_place_of_its_original():
    journal = Journal(plan_iii_d())
    first = journal.run(26)
    journal.fail()
    second = journal.run(246, voids=first)
    journal.run(264, voids=second)
    assert journal.decision == ("accept", 264, 0)
    assert journal.judgement.totals.volume == 264


def test_spans_are_spread_evenly_and_summed_over_units():
    journal = Journal(plan_iii_d(), "AB")
    journal.run(50, at=100, since=0)
    journal.shift(20, 60, unit="B")
    journal.fail(at=40)
    assert failure_volumes(journal.terms, journal.events) == [20 + 20]
    assert journal.judgement.path == ((0, 0), (40, 0), (40, 1), (90, 1))


def test_acceptance_is_dated_inside_the_run_that_brought_it():
    journal = Journal(plan_iii_d(), "AB")
    journal.shift(0, 200), journal.shift(0, 200, unit="B"), journal.fail(at=133)
    assert journal.decision == ("accept", 264, 0)
    assert journal.judgement.crossing.at == hour(132)
    assert journal.judgement.path[-1] == (264, 0)


def test_many_small_runs_reach_the_boundary_exactly():
    journal = Journal(plan_iii_d())
    for _ in range(2640):
        journal.run(0.1)
    assert journal.decision == ("accept", 264, 0)


def test_weibull_hours_are_weighted_by_age_and_a_failure_renews_the_unit():
    rule = rule_for(weibull_shape=2.0)
    journal = Journal(rule, "AB")
    journal.run(10), journal.run(20), journal.run(15, unit="B"), journal.fail(), journal.run(5)
    assert journal.judgement.totals.volume == pytest.approx(
        sum(map(rule.volume_of_life, (30, 15, 5)))
    )
    assert journal.judgement.totals.hours == 50

    lasting = Journal(rule)
    lasting.shift(0, 1000)
    lasted = (lasting.judgement.crossing.at - hour(0)).total_seconds() / 3600
    assert lasted == pytest.approx(rule.life_of_volume(rule.max_volume))


def test_acceleration_shortens_the_test_and_the_estimate_is_for_use():
    journal = Journal(rule_for(acceleration_factor=10.0)).lives([20, 200])
    assert journal.decision == ("accept", pytest.approx(120.768, abs=0.001), 1)
    assert journal.judgement.totals.point == pytest.approx(1100)


@pytest.mark.parametrize(
    ("lives", "sentence"),
    [
        ([], "another 264 hours without a failure; it takes 3 more failures within the next 42"),
        ([3, 4], "423.8 hours without a failure; the next failure rejects if it comes within 35 "),
    ],
)
def test_the_outlook_says_what_would_accept_or_reject(lives, sentence):
    assert sentence in Journal(plan_iii_d()).lives(lives).judgement.outlook


def test_one_stage_outlook_and_closeness():
    far, near = (Journal(rule_for()).lives([10] * count).judgement for count in (1, 14))
    assert far.outlook.endswith("it takes 14 more failures to reject.")
    assert near.outlook.endswith("the next failure rejects.")
    assert far.closeness < 0.1 < 0.85 < near.closeness


def test_closing_is_inconclusive_unless_a_crossing_came_first():
    journal = Journal(plan_iii_d())
    journal.run(100, at=100), journal.add("closure", at=500), journal.run(900, at=1500)
    assert journal.decision == ("inconclusive", 100, 0)
    journal.run(200, at=400)
    assert journal.decision == ("accept", 264, 0)


def test_a_closing_date_replaces_the_planned_volume():
    journal = Journal(rule_for(method="confidence_bound"), closes_at=hour(2000))
    journal.shift(0, 1500)
    assert journal.decision is None
    journal.add("deadline", at=2000)
    journal.run(500, at=2000), journal.run(99, at=2100)
    assert journal.decision == ("accept", 2000, 0)


def test_excluded_failures_do_not_count_until_the_exclusion_is_voided():
    journal = Journal(plan_iii_d()).lives([5, 5, 5])
    exclusion = journal.add("exclusion", target=2, ground="misuse")
    assert (journal.decision, journal.judgement.totals.failures) == (None, 2)
    journal.add("void", voids=exclusion)
    journal.add("exclusion", target=2, ground="no_bearing", indicator="availability")
    assert journal.decision == ("reject", 15, 3)


def test_without_a_rule_nothing_is_decided():
    judgement = Journal(None, estimated="mtbf").lives(HOURS["7912"]).judgement
    assert (judgement.verdict, judgement.totals.point) == ("continue", pytest.approx(59.6))


def test_terms_and_events_survive_json():
    journal = Journal(plan_iii_d(), "AB", closes_at=hour(9)).lives(HOURS["7914"])
    journal.shift(1, 2, unit="B"), journal.trials(3, 1, positions=[2])
    events = [event_from(to_json(event)) for event in journal.events]
    assert events == journal.events
    assert judge(Terms.from_json(journal.terms.to_json()), events) == journal.judgement
