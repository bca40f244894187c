import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from core.engine.errors import InputError
from plans.engine.boundary import RepairTimeRow
from plans.engine.design import check, design
from plans.engine.laws.registry import law_for
from plans.engine.methods.figures import design_of, rule_of
from plans.engine.options import OBJECTIVES, Options
from tests.plans.engine.requirements import TRIALS, planned, stated
from tests.plans.engine.simulation import simulate

risks = st.floats(0.01, 0.3)
seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("requirement", "one_stage", "reached"),
    [
        (stated("mtbf", 1.5, 1), 49.39, 26.85),
        (stated("mtbf", 2, 1), 20.13, 10.54),
        (stated("mtbf", 3, 1), 9.27, 5.115),
        (stated("mtbf", 2, 1, 0.05, 0.2), 18.13, 9.59),
        (stated(TRIALS, 0.98, 0.96), 471, 256.55),
        (stated(TRIALS, 0.95, 0.85), 60, 31.0),
        (stated("availability", 0.98, 0.96), 27, 16.2),
    ],
)
def test_reference_volumes_are_reached(requirement, one_stage, reached):
    plan = planned(requirement, "sequential")
    assert plan.one_stage_volume == pytest.approx(one_stage, abs=0.006)
    assert plan.floor <= plan.expected_volume.mean <= reached * 1.0005
    assert plan.distance < 0.005
    assert plan.saving == pytest.approx(1 - plan.expected_volume.mean / one_stage, abs=1e-3)
    assert plan.rule.max_volume <= 1.5 * plan.one_stage_volume
    assert not plan.rule.exceeds_risks


@pytest.mark.parametrize(("levels", "floor"), [((0.98, 0.96), 256.4), ((0.95, 0.85), 30.6)])
def test_reference_floors(levels, floor):
    assert planned(stated(TRIALS, *levels), "sequential").floor == pytest.approx(floor, abs=0.06)


def floor_by_trials(good, bad, cap, targets, start):
    """The best Lagrangian floor, by the textbook induction over every state, trial by trial."""

    def floor(log_prices):
        prices = np.exp(log_prices)
        value = np.minimum(prices[0] * at_good[cap], prices[1] * at_bad[cap])
        for trials in range(cap - 1, -1, -1):
            # Given a count after the next trial, that trial failed with chance count / trials.
            last_failed = counts / (trials + 1)
            onward = value * (1 - last_failed) + np.append((value * last_failed)[1:], 0)
            onward += (at_good[trials] + at_bad[trials]) / 2
            stop = np.minimum(prices[0] * at_good[trials], prices[1] * at_bad[trials])
            value = np.minimum(stop, onward)
        return value[0] - prices @ targets

    counts = np.arange(40)
    at_good, at_bad = (stats.binom.pmf(counts, np.arange(cap + 1)[:, None], q) for q in (good, bad))
    options = {"xatol": 0.02, "fatol": 0.01, "maxfev": 40}
    found = optimize.minimize(
        lambda x: -floor(x), np.log(start), method="Nelder-Mead", options=options
    )
    return -found.fun


def test_the_floor_agrees_with_a_plain_induction():
    plan = planned(stated(TRIALS, 0.95, 0.85), "sequential")
    plain = floor_by_trials(0.05, 0.15, 90, (0.1, 0.1), start=(110, 110))
    assert plan.floor == pytest.approx(plain, rel=1e-3)


def test_the_floor_in_hours_is_the_limit_of_ever_shorter_trials():
    plan = planned(stated("mtbf", 3, 1), "sequential", max_volume=14)
    coarse, fine = (
        floor_by_trials(1 / (3 * each), 1 / each, 14 * each, (0.1, 0.1), (18 * each, 18 * each))
        / each
        for each in (20, 40)
    )
    assert plan.floor == pytest.approx(2 * fine - coarse, rel=2e-3)


@pytest.mark.parametrize(
    "requirement",
    [
        stated("mtbf", 120, 60, 0.05, 0.2),
        stated(TRIALS, 0.95, 0.85),
        stated(TRIALS, 0.9999, 0.9996),
        stated(TRIALS, 0.95, 0.85, lot_size=100),
        stated("availability", 0.99, 0.97),
        stated("availability", 0.95, 0.8, 0.05, 0.2, erlang_order=2),
        stated("mttr", 1, 2),
        stated("mttr", 1, 2, erlang_order=3),
    ],
)
@pytest.mark.parametrize("method", ["one_stage", "sequential"])
def test_simulation_confirms_risks_and_volumes(requirement, method):
    plan = planned(requirement, method)
    good, bad = (simulate(plan.rule, level) for level in vars(plan.rule.levels).values())
    assert good.agrees_with(1 - plan.true_risks.producer, plan.expected_volume.acceptable)
    assert bad.agrees_with(plan.true_risks.consumer, plan.expected_volume.rejectable)
    for point in (plan.curve[0], plan.curve[-1]):
        assert simulate(plan.rule, point.level).agrees_with(point.accept, point.expected_volume)


@settings(seeded, max_examples=30)
@given(st.floats(1.7, 10), risks, risks, st.sampled_from([0, 1, 1.1, 1.5, 4]))
def test_hours_keep_the_risks_within_a_hundredth_of_the_floor(ratio, producer, consumer, stages):
    requirement = stated("mtbf", 250 * ratio, 250, producer, consumer)
    law = law_for(requirement)
    cap = stages * law.one_stage.volume or law.longest_volume(law.tightest())
    plan = planned(requirement, "sequential", max_volume=cap)
    assert not plan.rule.exceeds_risks
    assert plan.rule.max_volume <= cap
    assert plan.distance <= 0.01


@settings(seeded, max_examples=20)
@given(
    st.sampled_from([TRIALS, "lot", "availability", "mttr"]),
    st.floats(2.5, 10),
    risks,
    risks,
    st.sampled_from(list(OBJECTIVES)),
)
def test_other_indicators_keep_the_risks(indicator, ratio, producer, consumer, objective):
    levels = (1, ratio) if indicator == "mttr" else (1 - 0.1 / ratio, 0.9)
    indicator, lot = (TRIALS, 300) if indicator == "lot" else (indicator, None)
    requirement = stated(indicator, *levels, producer, consumer, lot_size=lot)
    plan = planned(requirement, "sequential", objective=objective)
    assert not plan.rule.exceeds_risks
    assert 0 < plan.floor <= plan.worst_expected_volume * 1.001
    chances = [point.accept for point in plan.curve][:: -1 if indicator == "mttr" else 1]
    assert min(np.diff(chances)) > -1e-6


def test_each_objective_wins_on_its_own_measure():
    plans = {
        name: planned(stated("mtbf", 2, 1), "sequential", objective=name) for name in OBJECTIVES
    }
    measures = {
        "mean": lambda plan: plan.expected_volume.mean,
        "acceptable": lambda plan: plan.expected_volume.acceptable,
        "worst_case": lambda plan: plan.worst_expected_volume,
    }
    for name, measure in measures.items():
        assert min(plans.values(), key=measure) is plans[name]
        assert measure(plans[name]) == pytest.approx(plans[name].floor, rel=0.003)


@pytest.mark.parametrize(
    "requirement",
    [stated("mtbf", 120, 60), stated(TRIALS, 0.95, 0.85), stated("mttr", 1, 2)],
)
def test_a_short_cap_is_refused_with_the_shortest_that_works(requirement):
    with pytest.raises(InputError) as caught:
        check(requirement, "sequential", Options(max_volume=5))
    shortest = float(re.search(r"cap is ([\d.]+)", caught.value.messages["max_volume"][0])[1])
    plan = planned(requirement, "sequential", max_volume=shortest)
    assert not plan.rule.exceeds_risks
    assert plan.rule.max_volume <= shortest <= plan.one_stage_volume
    with pytest.raises(InputError):
        check(requirement, "sequential", Options(max_volume=shortest - 1))


def test_a_distance_that_whole_trials_force_is_reported():
    plan = planned(stated(TRIALS, 0.94, 0.44, 0.05, 0.17), "sequential", max_volume=5)
    assert plan.distance > 0.02
    assert "above the floor" in plan.warnings[0]


def test_the_worst_case_floor_holds_where_the_longest_test_lies_outside_the_levels():
    requirement = stated("mttr", 1, 7.86, 0.21, 0.0036, erlang_order=2)
    plan = planned(requirement, "sequential", objective="worst_case", max_volume=3)
    rows = [(1, 0.12832, 1.5645), (2, 1.1081, 2.0202), (3, 1.6247, 1.6247)]
    law = law_for(requirement)
    other = rule_of(law, "custom", tuple(RepairTimeRow(*row) for row in rows))
    assert not other.exceeds_risks
    assert plan.floor <= design_of(other, law).worst_expected_volume
    assert plan.distance < 0.03


@pytest.mark.parametrize(
    "requirement", [stated("mtbf", 1.5, 1, 0.01, 0.01), stated("availability", 0.98, 0.96)]
)
def test_the_shortest_cap_takes_few_steps(requirement):
    law, steps = law_for(requirement), []
    options = Options(max_volume=law.longest_volume(law.tightest()))
    plan = design(requirement, "sequential", options, steps.append)
    assert len(steps) < 10
    assert plan.distance < 0.003
    assert not plan.rule.exceeds_risks


def test_progress_rises_within_its_range():
    shares = []
    design(stated("mtbf", 3, 1), "sequential", Options(objective="worst_case"), shares.append)
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] <= 1
