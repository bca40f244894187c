"""Seeded lots through the real judge and the real switching rules, against the printed curves."""

import math
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtri

from inspection.engine import switching
from inspection.engine.design import design
from inspection.engine.figures import figures
from inspection.engine.judging import Characteristic, ClassTerms, Result, ResultKind, Terms, judge
from inspection.engine.sample import Severity
from inspection.engine.specification import Specification
from plans.engine.boundary import Verdict

NOW = datetime(2026, 3, 2, tzinfo=UTC)
LOT = 2000
POINTS = {"acceptable": 0.02, "rejectable": 0.2, "producer_risk": 0.05, "consumer_risk": 0.1}
TABLE = design(Specification(scheme="mil_std_105e", aql=2.5, lot_size=LOT))


def assert_mean(values, expected, most=1.0):
    """Within four standard errors; `most` bounds one value, for outcomes too rare to be seen."""
    error = np.std(values) / math.sqrt(len(values))
    assert np.mean(values) == pytest.approx(expected, abs=4 * error + 2 * most / len(values))


def telling(curve):
    """The points nearest to 95%, 50% and 10%."""
    return [min(curve, key=lambda point: abs(point.accept - chance)) for chance in (0.95, 0.5, 0.1)]


@cache
def accepts_count(plan, found):
    count = Result(1, ResultKind.COUNT, NOW, count=plan.sample_size, defects={"": found})
    return judge(Terms((ClassTerms("", plan),)), [count]).verdict is Verdict.ACCEPT


def unit(place, **values):
    return Result(place, ResultKind.UNIT, NOW, unit_key=str(place), place=place, **values)


@pytest.mark.parametrize(
    "inputs",
    [
        {"scheme": "mil_std_105e", "aql": 2.5},
        {"scheme": "mil_std_105e", "aql": 40},
        {"scheme": "zero_accept", "rejectable": 0.05, "consumer_risk": 0.1},
        {"scheme": "two_point", **POINTS},
        {"scheme": "two_point", **POINTS, "lot_size": 100},
        {"scheme": "contract", "table": [{"sample_size": 20, "accept": 1}]},
    ],
)
def test_single_plans_with_their_outgoing_quality(inputs):
    shown, draw, runs = (
        figures(design(Specification.of(**inputs))),
        np.random.default_rng(1),
        20_000,
    )
    size = shown.lot_size
    curves = [(each.plan, shown.law, each.curve) for each in shown.plans]
    if shown.one_lot:
        curves.append((shown.normal.plan, "hypergeometric", shown.one_lot))
    for plan, law, curve in curves:
        for point in telling(curve):
            n, level = plan.sample_size, point.level
            if law == "hypergeometric":
                held = round(level * size)
                found = draw.hypergeometric(held, size - held, n, runs)
                left = held - found
            elif law == "poisson":
                found, left = (draw.poisson(units * level, runs) for units in (n, size - n))
            else:
                found, left = (draw.binomial(units, level, runs) for units in (n, size - n))
            accepted = np.array([accepts_count(plan, d) for d in range(found.max() + 1)])[found]
            assert_mean(accepted, point.accept)
            assert_mean(accepted * left / size, point.outgoing, level)
            assert_mean(np.where(accepted, n, size), point.total_inspected, size)


@pytest.mark.parametrize("lot_size", [None, 60])
def test_sequential_plans_with_their_mean_sample(lot_size):
    shown = figures(design(Specification(scheme="sequential", **POINTS, lot_size=lot_size)))
    plan, draw = shown.normal.plan, np.random.default_rng(2)
    terms = Terms((ClassTerms("", plan),))
    for point in telling(shown.normal.curve):
        judged = []
        for _ in range(300):
            ranks = draw.permutation(lot_size) + 0.5 if lot_size else draw.random(plan.sample_size)
            sound = (ranks >= point.level * (lot_size or 1))[: plan.sample_size].tolist()
            judged.append(judge(terms, [unit(i, conforming=ok) for i, ok in enumerate(sound, 1)]))
        assert_mean([each.verdict is Verdict.ACCEPT for each in judged], point.accept)
        assert_mean([each.inspected for each in judged], point.mean_sample)


@pytest.mark.parametrize("sigma_known", [False, True])
@pytest.mark.parametrize("split", [0, 0.5])
def test_plans_by_variables(sigma_known, split):
    options = {"sigma_known": sigma_known, "two_limits": bool(split)}
    shown = figures(design(Specification(scheme="variables", **POINTS, **options)))
    plan, draw = shown.normal.plan, np.random.default_rng(3)
    for point in telling(shown.normal.curve):
        lower = Decimal(ndtri(point.level * split)) if split else None
        upper = Decimal(-ndtri(point.level * (1 - split)))
        width = Characteristic("width", "", lower, upper, Decimal(1) if sigma_known else None)
        terms, accepted = Terms((ClassTerms("", plan),), (width,)), []
        for sample in draw.normal(size=(400, plan.sample_size)):
            units = [
                unit(i, readings={"width": Decimal(f"{x:.4f}")}) for i, x in enumerate(sample, 1)
            ]
            accepted.append(judge(terms, units).verdict is Verdict.ACCEPT)
        assert_mean(accepted, np.clip(np.mean(accepted), point.accept_least, point.accept))


def series(level, lots, reduces=False, limit_number=None):
    """Each lot's acceptance and sample size. A stopped supplier resumes at once."""
    draw, state, history = np.random.default_rng(4), switching.START, []
    plans = {severity: TABLE.sample_plan(LOT, severity) for severity in TABLE.severities}
    counts = {s: draw.binomial(plan.sample_size, level, lots).tolist() for s, plan in plans.items()}
    for lot in range(lots):
        plan, found = plans[state.severity], counts[state.severity][lot]
        outcome = switching.LotOutcome(
            accepts_count(plan, found), state.severity, plan.sample_size, found, plan.in_gap(found)
        )
        state = switching.after_lot(state, outcome)
        history.append((outcome.accepted, plan.sample_size))
        if state.severity is Severity.DISCONTINUED:
            state = switching.resume(state)
        elif reduces and switching.qualification(state, 2.5, limit_number).qualifies:
            state = switching.reduce(state, 2.5, limit_number)
    return np.array(history, dtype=float).T


def batches(values):
    """Neighbouring lots share a severity, but long stretches are as good as independent."""
    return values.reshape(25, -1).mean(axis=1)


def test_the_schemes_curves():
    curve = figures(TABLE).scheme
    for chance in (0.95, 0.6, 0.2):
        point = min(curve, key=lambda each: abs(each.with_tightened - chance))
        accepted, _sizes = series(point.level, 20_000)
        assert_mean(batches(accepted), point.with_tightened, most=0)
        accepted, sizes = series(point.level, 20_000, reduces=True, limit_number=10**6)
        assert_mean(batches(accepted), point.with_reduced, most=0)
        assert_mean(batches(sizes), point.mean_sample, most=0.1)


@pytest.mark.parametrize(("level", "chance", "sample"), [(0.025, 0.991, 94.5), (0.04, 0.741, 125)])
def test_the_limit_number_makes_reduced_inspection_rarer(level, chance, sample):
    accepted, sizes = series(level, 25_000, reduces=True)
    assert_mean(batches(accepted), chance, most=0.005)
    assert_mean(batches(sizes), sample, most=1)


def test_the_lots_until_inspection_is_discontinued():
    point = figures(TABLE).landmarks[-2]
    draw, lives = np.random.default_rng(5), []
    plans = {severity: TABLE.sample_plan(LOT, severity) for severity in TABLE.severities}
    for _ in range(1500):
        state, lots = switching.START, 0
        while plan := plans.get(state.severity):
            found, lots = int(draw.binomial(plan.sample_size, point.level)), lots + 1
            outcome = switching.LotOutcome(accepts_count(plan, found), state.severity, 125, found)
            state = switching.after_lot(state, outcome)
        lives.append(lots)
    assert_mean(lives, point.lots_to_stop)
