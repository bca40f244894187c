"""One-stage, confidence-bound and demonstration plans."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from plans.engine.boundary import Verdict
from plans.engine.evaluation import outcomes
from plans.engine.methods.one_stage import smallest_rule
from plans.engine.observed import bound_verdict
from plans.engine.schedule import units_needed
from tests.plans.engine.requirements import TRIALS, accept_number, planned, stated

risks = st.floats(0.01, 0.3)
seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("requirement", "volume", "failures"),
    [
        (stated("mtbf", 1.5, 1), 49.390, 40),
        (stated("mtbf", 2, 1), 20.128, 14),
        (stated("mtbf", 3, 1), 9.275, 5),
        (stated("mtbf", 5, 1), 5.322, 2),
        (stated(TRIALS, 0.98, 0.96), 471, 13),
        (stated(TRIALS, 0.95, 0.85), 60, 5),
        (stated(TRIALS, 0.99, 0.95, 0.05, 0.1, lot_size=500), 123, 3),
    ],
)
def test_reference_plans_by_failures(requirement, volume, failures):
    rule = planned(requirement, "one_stage").rule
    assert rule.max_volume == pytest.approx(volume, abs=5e-4)
    assert accept_number(rule) == failures
    assert rule.boundary[-1].reject_until == rule.max_volume
    assert not rule.exceeds_risks


@pytest.mark.parametrize(
    ("requirement", "repairs", "least", "most"),
    [
        (stated("availability", 0.98, 0.96), 27, 0.9716, 0.9718),
        (stated("availability", 0.99, 0.97), 11, 0.97, 0.99),
        (stated("availability", 0.95, 0.80), 6, 0.80, 0.95),
        (stated("mttr", 1, 2), 15, 1.342, 1.373),
        (stated("mttr", 1, 2, erlang_order=2), 8, 1.33, 1.40),
    ],
)
def test_reference_plans_by_repairs(requirement, repairs, least, most):
    rule = planned(requirement, "one_stage").rule
    assert rule.max_volume == repairs
    assert least <= rule.threshold <= most
    assert rule.estimate_row(repairs).thresholds == (rule.threshold, rule.threshold)
    assert not rule.exceeds_risks


@seeded
@given(st.floats(0.05, 0.9), st.floats(1.8, 8), risks, risks, st.none() | st.integers(5, 150))
def test_no_smaller_sample_keeps_the_risks(bad, ratio, producer, consumer, lot):
    good = bad / ratio
    rule = smallest_rule(stated(TRIALS, 1 - good, 1 - bad, producer, consumer, lot_size=lot))
    trials = np.arange(1, rule.max_volume + 1)[:, None]
    counts = np.arange(accept_number(rule) + 1)
    if lot:
        faulty = math.floor(round(lot * good, 6)), math.ceil(round(lot * bad, 6))
        chances = [stats.hypergeom.pmf(counts, lot, each, trials) for each in faulty]
    else:
        chances = [stats.binom.pmf(counts, trials, share) for share in (good, bad)]
    at_good, at_bad = np.cumsum(chances, axis=2)
    fits = (1 - at_good <= producer + 1e-9) & (at_bad <= consumer + 1e-9)
    assert fits[-1, -1]
    assert not fits[:-1].any()
    assert rule.true_risks.producer == pytest.approx(1 - at_good[-1, -1], abs=1e-8)
    assert rule.true_risks.consumer == pytest.approx(at_bad[-1, -1], abs=1e-8)


@seeded
@given(
    st.sampled_from(["mtbf", TRIALS, "availability", "mttr"]),
    st.floats(1.3, 10),
    risks,
    risks,
    st.floats(0.3, 3),
)
def test_any_volume_keeps_the_risks_that_it_can(indicator, ratio, producer, consumer, stretch):
    levels = {"mtbf": (ratio, 1), "mttr": (1, ratio)}.get(indicator, (1 - 0.1 / ratio, 0.9))
    requirement = stated(indicator, *levels, producer, consumer)
    smallest = smallest_rule(requirement)
    volume = math.ceil(smallest.max_volume * stretch)
    one_stage = planned(requirement, "one_stage", max_volume=volume).rule
    assert one_stage.max_volume <= volume
    assert one_stage.exceeds_risks == (volume < smallest.max_volume)
    assert not planned(requirement, "confidence_bound", max_volume=volume).rule.exceeds_risks


def test_a_volume_too_short_is_flagged():
    plan = planned(stated("mtbf", 120, 60), "one_stage", max_volume=600)
    assert plan.true_risks.consumer <= 0.1 < plan.true_risks.producer
    assert "above the 10% requested" in plan.warnings[0]
    assert "1,207.68 hours" in plan.warnings[1]


def test_failure_rate_and_reliability_are_ways_to_state_an_mtbf():
    expected = smallest_rule(stated("mtbf", 200, 100)).max_volume
    survival = stated("reliability", math.exp(-0.05), math.exp(-0.1), mission_hours=10)
    for requirement in (stated("failure_rate", 0.005, 0.01), survival):
        rule = smallest_rule(requirement)
        assert rule.indicator.name == "mtbf"
        assert rule.max_volume == pytest.approx(expected)
        assert requirement.to_stated(rule.levels.rejectable) == pytest.approx(
            requirement.rejectable
        )


def test_acceleration_shortens_the_hours_on_test():
    rule = smallest_rule(stated("mtbf", 200, 100, acceleration_factor=4))
    assert rule.max_volume == pytest.approx(2012.8 / 4, abs=0.01)
    assert rule.mtbf_of(25) == pytest.approx(100)


def test_weibull_lives_are_exponential_in_the_volume():
    rule = smallest_rule(stated("mtbf", 150, 100, weibull_shape=2, acceleration_factor=3))
    random = np.random.default_rng(4)
    for level in (150, 100):
        scale = level / 3 / math.gamma(1.5)
        lives = scale * random.weibull(2, (50_000, accept_number(rule) + 1))
        accepted = rule.volume_of_life(lives).sum(axis=1) > rule.max_volume
        assert accepted.mean() == pytest.approx(outcomes(rule, level).accept, abs=0.005)
    assert rule.life_of_volume(rule.volume_of_life(42)) == pytest.approx(42)


@pytest.mark.parametrize(("shape", "lives", "units"), [(1, 1, 22), (2, 1, 22), (2, 2, 6)])
def test_zero_failure_demonstration(shape, lives, units):
    requirement = stated("reliability", required=0.9, mission_hours=1000, weibull_shape=shape)
    plan = planned(requirement, "demonstration")
    assert units_needed(plan.rule, 1000 * lives) == units
    assert accept_number(plan.rule) == 0
    assert not plan.rule.exceeds_risks


def test_a_demonstration_admits_what_it_costs_the_producer():
    plan = planned(stated(TRIALS, 0.97, 0.9), "demonstration")
    assert plan.rule.max_volume == 22
    assert plan.true_risks.producer == pytest.approx(1 - 0.97**22)
    assert "producer's risk" in plan.warnings[0]
    assert (
        planned(stated(TRIALS, 0.97, 0.9), "demonstration", allowed_failures=1).rule.max_volume
        == 38
    )


@pytest.mark.parametrize(
    ("indicator", "required"), [("mtbf", 500), (TRIALS, 0.9), ("availability", 0.98), ("mttr", 1.5)]
)
def test_levels_are_placed_so_that_the_threshold_is_the_required_value(indicator, required):
    rule = smallest_rule(stated(indicator, required=required))
    assert rule.threshold == pytest.approx(required, rel=1e-6)
    assert (rule.levels.acceptable - required) * (rule.levels.rejectable - required) < 0
    assert not rule.exceeds_risks


def test_observed_risks_of_the_aircraft_records():
    """Proschan (1963): aircraft 7911 had 7 failures in the planned time, and 7909 had 18."""
    rule = planned(stated("mtbf", 120, 60), "confidence_bound").rule
    good, poor = (bound_verdict(rule, rule.max_volume, failures) for failures in (7, 18))
    assert rule.decides_once
    assert (good.verdict, poor.verdict) == (Verdict.ACCEPT, Verdict.REJECT)
    assert good.observed.consumer == pytest.approx(0.00071, abs=5e-6)
    assert poor.observed.producer == pytest.approx(0.0151, abs=5e-5)


@pytest.mark.parametrize("volume", [100, 600, 1208, 4000])
def test_the_table_shows_what_the_bounds_decide(volume):
    rule = planned(stated("mtbf", 120, 60, 0.05, 0.2), "confidence_bound", max_volume=volume).rule
    for row in rule.boundary:
        shown = Verdict.REJECT if row.reject_until else Verdict.INCONCLUSIVE
        shown = Verdict.ACCEPT if row.accept_at else shown
        assert bound_verdict(rule, volume, row.failures).verdict is shown


@pytest.mark.parametrize("repairs", [5, 27, 60])
def test_the_thresholds_show_what_the_bounds_decide(repairs):
    rule = planned(stated("availability", 0.98, 0.96), "confidence_bound", max_volume=repairs).rule
    for estimate in np.linspace(0.94, 0.99, 101):
        verdict = bound_verdict(rule, repairs, repairs, estimate).verdict
        shown = rule.estimate_row(repairs).verdict(estimate)
        assert verdict is (Verdict.INCONCLUSIVE if shown is Verdict.CONTINUE else shown)


def test_one_required_value_is_judged_by_its_bounds():
    rule = planned(stated("mtbf", required=100), "confidence_bound", max_volume=1000).rule
    for failures in range(1, 20):
        lower = 2000 / stats.chi2.ppf(0.9, 2 * failures + 2)
        upper = 2000 / stats.chi2.ppf(0.1, 2 * failures)
        expected = Verdict.REJECT if upper < 100 else Verdict.INCONCLUSIVE
        expected = Verdict.ACCEPT if lower >= 100 else expected
        assert bound_verdict(rule, 1000, failures).verdict is expected


def test_asking_the_bounds_at_every_entry_would_break_the_risks():
    rule = planned(stated("mtbf", 2, 1), "confidence_bound").rule
    looks = np.linspace(0, rule.max_volume, 201)[1:]
    counts = np.random.default_rng(2).poisson(looks[0] / 2, (4000, 200)).cumsum(axis=1)
    accepts = counts < stats.poisson.ppf(0.1, looks)
    rejects = counts > stats.poisson.ppf(0.9, looks / 2)
    first = (accepts | rejects).argmax(axis=1)
    assert rejects[np.arange(4000), first].mean() == pytest.approx(0.28, abs=0.03)
    assert rule.true_risks.producer <= 0.1
