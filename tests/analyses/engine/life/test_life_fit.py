"""The data are from the NIST e-Handbook (8.4.1.3) and Nelson (1982); the values, from scipy."""

import json
import math
import re
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from analyses.engine.life import likelihood
from analyses.engine.life.estimates import Condition, estimate
from analyses.engine.life.fitting import fit
from analyses.engine.life.lives import Lives
from analyses.engine.life_fit import Case, solve
from core.engine.errors import InputError
from tests.analyses.engine.life.data import inspected, log_likelihood, random_rows, rows, triple

NIST = rows((54, 187, 216, 240, 244, 335, 361, 373, 375, 386), 500, 10)
LOOKS = (0, 6.12, 19.92, 29.64, 35.4, 39.72, 45.24, 52.32, 63.48)
FOUND = (5, 16, 12, 18, 18, 2, 6, 17)
CRACKS = inspected(*((*span, n) for span, n in zip(pairwise(LOOKS), FOUND, strict=True)))
CRACKS += rows((), 63.48, 73)


@pytest.mark.parametrize(
    ("distribution", "parameters", "height", "b10", "by_ratio", "mttf"),
    [
        ("weibull", (1.72080, 606.528), -75.1346, (164.02, 76.88, 235.0), (93.37, 235.0), 540.74),
        ("lognormal", (6.22602, 0.908914), -75.1963, (157.78, 86.0, 216.8), (99.87, 216.8), 764.39),
    ],
)
def test_the_handbooks_twenty_units(distribution, parameters, height, b10, by_ratio, mttf):
    result = solve(Case(NIST, distribution))
    assert tuple(result.parameters.values()) == pytest.approx(parameters, rel=1e-5)
    assert (result.failures, result.log_likelihood) == pytest.approx((10, height), abs=1e-4)
    assert triple(result.b10) == pytest.approx(b10, rel=3e-3)
    assert tuple(vars(result.b10_likelihood_ratio).values()) == pytest.approx(by_ratio, rel=3e-4)
    assert result.mttf.value == pytest.approx(mttf, rel=1e-5)
    assert result.warnings == ()


def test_reliability_the_exponential_mean_and_the_plots():
    result = solve(Case(NIST, at_time=200))
    assert triple(result.reliability)[:2] == pytest.approx((0.8622, 0.7468), abs=1e-3)
    step = next(step for step in result.kaplan_meier if step.time == 244)
    assert tuple(vars(step).values()) == pytest.approx((244, 16, 0.75, 0.5997, 0.8506), abs=1e-4)
    assert [p.probability for p in result.plot] == pytest.approx(
        [(i + 0.7) / 20.4 for i in range(10)]
    )
    exponential = solve(Case(NIST, "exponential"))
    assert exponential.parameters == pytest.approx({"mean": 777.1})
    assert triple(exponential.mttf) == pytest.approx((777.1, 504.4, 1249.1), rel=1e-4)


def test_johnsons_ranks_pass_over_survivors_and_failures_come_first_at_a_tie():
    result = solve(Case([*rows((10,), 20, 1), *rows((30, 40, 40), 40, 1)]))
    ranks = [p.probability * 6.4 + 0.3 for p in result.plot]
    assert ranks == pytest.approx([1, 1 + 6 / 5, 1 + 3 * 6 / 5])
    assert [step.at_risk for step in result.kaplan_meier] == [6, 4, 3]


def test_nelsons_cracked_parts():
    result = solve(Case(CRACKS))
    assert result.parameters == pytest.approx({"shape": 1.48537, "scale": 71.690}, rel=1e-5)
    assert result.log_likelihood == pytest.approx(-309.668, abs=1e-3)
    assert [s.reliability for s in result.kaplan_meier] == pytest.approx(1 - np.cumsum(FOUND) / 167)


def test_overlapping_intervals_get_turnbulls_curve():
    """The likelihood is p²·(p + q)·(q + r)·r·s, for the masses at 1, 2, 3 and beyond."""
    made = inspected((0, 1, 2), (0, 2, 1), (1, 3, 1), (2, 3, 1)) + rows((), 3, 1)
    best = optimize.minimize(
        lambda x: (
            -np.log((m := special.softmax(x))[0] ** 2 * (m[0] + m[1]) * (m[1] + m[2]))
            - np.log(m[2] * m[3])
        ),
        np.zeros(4),
    )
    left = dict(zip((1, 2, 3), 1 - special.softmax(best.x).cumsum(), strict=False))
    steps = solve(Case(made)).kaplan_meier
    assert [step.reliability for step in steps] == pytest.approx(
        [left[s.time] for s in steps], abs=1e-3
    )
    assert (steps[0].at_risk, steps[-1].time, steps[0].lower) == (pytest.approx(6), 3, None)


def test_heavy_censoring_with_ties_warns_of_reaching_beyond_the_data():
    result = solve(Case(rows((100, 100, 250, 600, 600), 1000, 9995)))
    assert result.parameters == pytest.approx({"shape": 0.71306, "scale": 4.258e7}, rel=2e-4)
    assert "beyond twice" in " ".join(result.warnings)


def test_a_given_shape_gives_a_lower_bound_from_one_failure_or_none():
    none = solve(Case(rows((), 500, 20), shape=2, at_time=100))
    assert triple(none.b10) == (None, pytest.approx(478.3, rel=1e-4), None)
    assert triple(none.reliability) == (None, pytest.approx(0.1 ** (100**2 / (20 * 500**2))), None)
    assert none.parameters == {"shape": 2, "scale": None}
    assert solve(Case(rows((300,), 500, 19), shape=2)).b10.lower == pytest.approx(362.1, rel=2e-4)


@pytest.mark.parametrize(
    ("made", "options", "words"),
    [
        (rows((), 500, 20), {}, "No unit failed.*shape"),
        (rows((300,), 500, 19), {}, "One failure.*shape"),
        (rows((70, 70, 70)), {"distribution": "lognormal"}, "same time.*shape"),
        (inspected((0, 10, 3), (10, 20, 4)), {}, "does not converge.*inspect more often"),
        (inspected((0, 10, 3), (10, 20, 4)), {"distribution": "lognormal"}, "does not converge"),
        (inspected((0, 10, 9), (0, 20, 1)) + rows((), 20, 9), {}, "does not converge"),
        (inspected((0, 10, 3)), {"shape": 2}, "first inspection"),
    ],
)
def test_data_that_hold_no_fit_get_words_and_no_numbers(made, options, words):
    result = solve(Case(made, at_time=5, **options))
    assert (result.parameters, result.log_likelihood, result.percentiles) == (None, None, ())
    assert {*triple(result.b10), *triple(result.mttf), *triple(result.reliability)} == {None}
    assert re.search(words, result.warnings[0])


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"rows": []}, "rows"),
        ({"rows": rows((5, 0))}, "rows"),
        ({"rows": inspected((7, 7, 1))}, "rows"),
        ({"rows": [{"time": 9, "failed": False, "time_from": 3}]}, "rows"),
        ({"distribution": "lognormal", "shape": 2}, "shape"),
        ({"distribution": "gamma"}, "distribution"),
        ({"confidence": 90}, "confidence"),
        ({"at_time": 0}, "at_time"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(InputError) as caught:
        Case(**{"rows": NIST} | changes)
    assert list(caught.value.messages) == [field]


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
@pytest.mark.parametrize("seed", range(6))
def test_the_fit_agrees_with_an_independent_optimiser(distribution, seed):
    rng = np.random.default_rng(seed)
    sigma, location = np.exp(rng.uniform(-3, 1)), rng.uniform(-3, 12)
    made = random_rows(rng, distribution, int(rng.integers(8, 80)), sigma, location)
    best = optimize.minimize(
        lambda x: -log_likelihood(made, distribution, location + sigma * x[0], np.exp(x[1])),
        [0.1, math.log(sigma)],
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-9},
    )
    ours = fit(Lives.of_rows(made), distribution)
    assert (ours.location - location) / sigma == pytest.approx(best.x[0], abs=1e-4)
    assert (1 / ours.shape, ours.log_likelihood) == pytest.approx(
        (np.exp(best.x[1]), -best.fun), rel=1e-4
    )


@pytest.mark.parametrize("failures", [(120, 300), (120, 300, 410), (20, 90, 120, 300, 410, 415)])
@pytest.mark.parametrize("confidence", [0.9, 0.99])
def test_the_lower_bound_is_lawlesss_integral(failures, confidence):
    times, r = np.array([*failures, *[450] * 15]) / 450, len(failures)
    lower = solve(Case(rows(failures, 450, 15), confidence=confidence)).b10.lower / 450

    def weight(shape):
        return shape ** (r - 2) * np.prod(times[:r] ** shape) / (times**shape).sum() ** r

    def below(shape):
        hazard = -math.log(0.9) * (times**shape).sum() * math.exp(min(-shape * math.log(lower), 99))
        return weight(shape) * special.gammaincc(r, hazard)

    marks = {"points": [0.01, 0.1, 1, 3], "epsabs": 0}
    chance = integrate.quad(below, 0, 40, **marks)[0] / integrate.quad(weight, 0, 40, **marks)[0]
    assert chance == pytest.approx(1 - confidence, abs=0.02 * (1 - confidence) ** 0.5 / 3)


@pytest.mark.slow
def test_the_lower_bound_on_b10_covers_where_the_usual_one_does_not():
    rng, covered, runs = np.random.default_rng(5), 0, 250
    for _ in range(runs):
        times = np.sort(rng.weibull(2, 20))
        fitted = fit(Lives.of(times[[0, 1, 2, 3, 4, 4]], [1] * 5 + [0], [1] * 5 + [15]))
        found = estimate(fitted, {"b10": Condition(fitted.likelihood).life(0.1)}, 0.9)
        covered += found.reported["b10"].lower <= stats.weibull_min.ppf(0.1, 2)
    assert 0.85 <= covered / runs <= 0.96


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_binning_a_large_sample_leaves_its_bounds_as_they_are(monkeypatch, distribution):
    lives = Lives.of_rows(random_rows(np.random.default_rng(1), distribution, 2500, 0.6))

    def b10():
        fitted = fit(lives, distribution)
        return estimate(fitted, {0: Condition(fitted.likelihood).life(0.1)}, 0.9).reported[0]

    monkeypatch.setattr(likelihood, "_FEW_ROWS", 10)
    binned = b10()
    monkeypatch.setattr(likelihood, "_FEW_ROWS", 10**6)
    assert triple(binned) == pytest.approx(triple(b10()), rel=5e-5)


@given(
    st.lists(
        st.tuples(
            st.floats(1e-6, 1e12),
            st.booleans(),
            st.integers(1, 10**6),
            st.none() | st.floats(0, 0.999),
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(["weibull", "lognormal", "exponential"]),
)
def test_any_data_give_finite_json_with_each_value_between_its_bounds(drawn, distribution):
    made = [
        {"time": time, "failed": failed, "count": count}
        | ({"time_from": time * start} if failed and start is not None else {})
        for time, failed, count, start in drawn
    ]
    result = solve(Case(made, distribution, at_time=50))
    json.dumps(asdict(result), allow_nan=False)
    assert result.parameters or result.warnings
    for value, lower, upper in map(triple, (result.b10, result.mttf, result.reliability)):
        known = [number for number in (lower, value, upper) if number is not None]
        assert known == sorted(known)
