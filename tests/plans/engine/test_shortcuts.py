"""Each shortcut of the sequential design, against the simple way."""

import math

import numpy as np
import pytest
from scipy import stats

from plans.engine.design import design
from plans.engine.laws import bridge
from plans.engine.laws.registry import law_for
from plans.engine.laws.smearing import smear
from plans.engine.optimise import counts, problem
from plans.engine.optimise.counts import CountProblem, Pin
from plans.engine.optimise.repairs import RepairProblem
from plans.engine.options import Options
from tests.plans.engine.requirements import TRIALS, planned, stated
from tests.plans.engine.simulation import simulate

BY_REPAIRS = [
    stated("availability", 0.98, 0.96, 0.01, 0.05),
    stated("availability", 0.98, 0.96, 0.001, 0.01, erlang_order=10),
    stated("mttr", 1, 1.5, 0.05, 0.01),
    stated("mttr", 1, 1.5, 0.001, 0.001, erlang_order=4),
]


def both_levels(kind, law, cap):
    return kind(law, cap, {law.good: 0.5, law.bad: 0.5})


def total(task, boundary, prices):
    plan = task.assess(boundary)
    return plan.volume + prices @ plan.risks


def shortest_cap(requirement):
    law = law_for(requirement)
    return law.longest_volume(law.tightest())


def smeared_point_by_point(values, rates, spacing):
    for rate in rates:
        way, gain = 1 if rate > 0 else -1, abs(rate) * spacing / (2 + abs(rate) * spacing)
        before, smeared = 0.0, [0.0]
        for value in values[::way]:
            smeared.append((1 - 2 * gain) * smeared[-1] + gain * (value + before))
            before = value
        values = smeared[1:][::way]
    return values


@pytest.mark.parametrize("spacing", [1 / 64, 1 / 2048])
@pytest.mark.parametrize(
    "rates", [[20], [20, -20], [-40, -41, 20], [*range(200, 210), -20], [-128, 128]]
)
def test_smearing_agrees_with_its_recursion(rates, spacing):
    room = int(1 / spacing)
    rows = np.pad(np.random.default_rng(1).random((2, 50)), ((0, 0), (room, room)))
    plain = np.array([smeared_point_by_point(row.tolist(), rates, spacing) for row in rows])
    assert abs(smear(rows, rates, spacing) - plain).max() < 1e-8
    assert abs(smear(rows[0], rates, spacing) - plain[0]).max() < 1e-8


@pytest.mark.parametrize("requirement", BY_REPAIRS)
def test_blocks_of_rows_agree_with_single_rows(requirement, monkeypatch):
    law = law_for(requirement)
    task = both_levels(RepairProblem, law, int(1.5 * law.one_stage.volume))
    prices = 0.06 * law.one_stage.volume / task.targets
    boundary = task.solve(prices)
    in_blocks, least = task.assess(boundary), total(task, boundary, prices)
    monkeypatch.setattr(bridge, "BLOCK", 1)
    assert in_blocks.risks == pytest.approx(task.assess(boundary).risks, rel=1e-6)
    assert least == pytest.approx(total(task, task.solve(prices), prices), rel=1e-6)


@pytest.mark.parametrize("requirement", BY_REPAIRS)
def test_the_floor_from_coarse_grids_lies_just_under_a_fine_plan(requirement):
    law = law_for(requirement)
    task = both_levels(RepairProblem, law, 2 * law.one_stage.volume)
    prices = 0.06 * law.one_stage.volume / task.targets
    fine = total(task, task.solve(prices, 8), prices) - prices @ task.targets
    assert fine * 0.999 < task.floor(prices) < fine


@pytest.mark.parametrize("order", [1, 3])
def test_densities_agree_with_scipy(order):
    logs = np.linspace(-1, 1, 9)
    for requirement, known in (
        (stated("availability", 0.98, 0.96, erlang_order=order), stats.f(14 * order, 14)),
        (stated("mttr", 1, 2, erlang_order=order), stats.gamma(7 * order, scale=1 / (7 * order))),
    ):
        expected = known.logpdf(np.exp(logs)) + logs
        assert law_for(requirement).log_density(7, logs) == pytest.approx(expected)


@pytest.mark.parametrize(
    "requirement",
    [
        stated("mtbf", 2, 1, 0.001, 0.001),
        stated(TRIALS, 0.9, 0.8, 0.001, 0.001),
        stated("mttr", 1, 2, 0.001, 0.001),
    ],
)
def test_ending_at_the_horizon_loses_nothing_and_keeps_the_floor(requirement, monkeypatch):
    cap = 5 * law_for(requirement).one_stage.volume
    early = planned(requirement, "sequential", max_volume=cap)
    monkeypatch.setattr(problem, "FEWEST_TO_HORIZON", math.inf)
    full = planned(requirement, "sequential", max_volume=cap)
    assert early.rule.max_volume < 0.7 * full.rule.max_volume
    assert early.expected_volume.mean < full.expected_volume.mean * 1.001
    assert early.floor <= full.floor * (1 + 1e-5)
    assert not early.rule.exceeds_risks


@pytest.mark.parametrize(
    ("requirement", "objective"),
    [
        (stated("mtbf", 1.5, 1, 0.001, 0.001), "acceptable"),
        (stated("mttr", 1, 1.5, 0.001, 0.001), "acceptable"),
        (stated("availability", 0.98, 0.97, 0.2, 0.001), "mean"),
    ],
)
def test_a_price_that_its_risk_hangs_on_takes_few_steps(requirement, objective):
    steps = []
    plan = design(requirement, "sequential", Options(objective=objective), steps.append)
    assert len(steps) < 7
    assert plan.distance < 0.002
    assert not plan.rule.exceeds_risks


@pytest.mark.parametrize(("lot", "cap"), [(100_000, 20_000), (12_000, 12_000)])
def test_a_lot_in_wide_cells_agrees_with_a_cell_for_each_item(lot, cap, monkeypatch):
    law = law_for(stated(TRIALS, 0.998, 0.996, 0.01, 0.01, lot_size=lot))
    prices = np.full(2, 5.0 * cap)
    monkeypatch.setattr(counts, "MOST_LOT_STATES", 0)
    wide = both_levels(CountProblem, law, cap)
    monkeypatch.setattr(counts, "MOST_LOT_STATES", math.inf)
    exact = both_levels(CountProblem, law, cap)
    least = total(exact, exact.solve(prices), prices)
    assert exact.lattice.exact
    assert not wide.lattice.exact
    assert total(wide, wide.solve(prices), prices) == pytest.approx(least, rel=1e-4)
    assert wide.floor(prices) <= least - prices @ exact.targets


@pytest.mark.parametrize("levels", [(0.95, 0.9), (0.999, 0.998)])
def test_pinning_the_best_cell_changes_nothing_and_any_other_is_kept(levels):
    requirement = stated(TRIALS, *levels, 0.05, 0.05)
    law = law_for(requirement)
    task = both_levels(CountProblem, law, shortest_cap(requirement))
    prices = np.full(2, 100.0 * task.cap)
    free = task.solve(prices)
    pin = Pin(free[-2].failures, free[-2].reject_until)
    same = task.pinned(pin).solve(prices)
    assert total(task, same, prices) == pytest.approx(total(task, free, prices), rel=1e-5)
    moved = task.pinned(pin._replace(until=pin.until + 1)).solve(prices)
    assert (moved[-2].failures, moved[-2].reject_until) == (pin.failures, pin.until + 1)


def test_a_cell_that_prices_jump_over_is_pinned():
    requirement = stated(TRIALS, 0.999, 0.997, 0.01, 0.3)
    plan = planned(requirement, "sequential", max_volume=shortest_cap(requirement))
    assert plan.distance < 0.004
    assert not plan.rule.exceeds_risks
    assert simulate(plan.rule, 0.997).agrees_with(
        plan.true_risks.consumer, plan.expected_volume.rejectable
    )
