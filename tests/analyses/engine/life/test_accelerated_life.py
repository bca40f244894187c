"""The data are Nelson and Hahn's motor insulation, and two sets shipped with `reliability` 0.9."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from analyses.engine.accelerated_life import Case, solve
from analyses.methods.life.examples import INSULATION
from core.engine.errors import InputError
from tests.analyses.engine.life.data import log_likelihood, random_rows, rows, triple

VOLTAGE = [
    *rows((245, 312, 409), 500, 3, stress=100),
    *rows((110, 180, 200, 222), 250, 2, stress=200),
    *rows((50, 70, 88, 112, 140, 160), stress=300),
]
DAMP = [
    *rows((310, 316, 329, 411), temperature=104.85, humidity=40),
    *rows((190, 208, 230, 298), temperature=104.85, humidity=80),
    *rows((108, 123, 166, 200), temperature=124.85, humidity=40),
]
HOME = {"temperature": 85, "humidity": 30}


def test_arrhenius_keeps_the_level_with_no_failure():
    result = solve(Case("arrhenius", INSULATION, {"temperature": 130}, "lognormal"))
    found = result.parameters["activation_energy"], result.parameters["sigma"]
    assert (*found, result.log_likelihood) == pytest.approx((0.85526, 0.59679, -148.537), rel=2e-5)
    assert triple(result.b10) == pytest.approx((21938, 14060, 35480), rel=5e-3)
    assert [level.temperature for level in result.levels] == [150, 170, 190, 220]
    assert result.levels[-1].acceleration_factor == pytest.approx(89.38, rel=1e-4)
    assert "unequal shapes" in result.warnings[0]


@pytest.mark.parametrize(
    ("case", "parameters", "b10"),
    [
        (
            Case("inverse_power", VOLTAGE, {"stress": 60}),
            {"exponent": 1.4173, "shape": 3.0173},
            (571.1, 341.1, 925.5),
        ),
        (
            Case("peck", DAMP, HOME),
            {"activation_energy": 0.48518, "exponent": 0.50602, "shape": 5.8744},
            (638.1, 382.3, 904.9),
        ),
    ],
)
def test_inverse_power_and_peck(case, parameters, b10):
    result = solve(case)
    assert {name: result.parameters[name] for name in parameters} == pytest.approx(
        parameters, rel=1e-4
    )
    assert triple(result.b10) == pytest.approx(b10, rel=5e-3)
    assert result.warnings == ()


@pytest.mark.parametrize(("seed", "distribution"), [*enumerate(["weibull", "lognormal"] * 2)])
def test_the_fit_and_the_profile_agree_with_an_independent_optimiser(seed, distribution):
    rng, made = np.random.default_rng(seed), []
    for temperature, humidity in ((90, 50), (110, 85), (130, 50), (130, 85)):
        location = 8 - temperature / 30 - math.log(humidity / 50)
        stresses = {"temperature": temperature, "humidity": humidity}
        made += random_rows(rng, distribution, 6, 0.5, location, **stresses)
    heat = np.array([1 / (r["temperature"] + 273.15) - 1 / 358.15 for r in made]) / 8.617333e-5
    damp = np.array([-math.log(row["humidity"] / 30) for row in made])
    z = stats.norm.ppf(0.1) if distribution == "lognormal" else math.log(-math.log(0.9))

    def depth(log_b10, energy, exponent, log_sigma):
        mu = log_b10 - z * np.exp(log_sigma) + energy * heat + exponent * damp
        return min(1e9, -log_likelihood(made, distribution, mu, np.exp(log_sigma)))

    result = solve(Case("peck", made, HOME, distribution))
    best = optimize.minimize(lambda x: depth(*x), [5, 0.4, 1, 0], method="SLSQP", tol=1e-10)
    ours = [result.parameters[name] for name in ("activation_energy", "exponent")]
    assert [math.log(result.b10.value), *ours] == pytest.approx(best.x[:3], abs=1e-3)
    assert result.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    for bound in vars(result.b10_likelihood_ratio).values():
        profile = optimize.minimize(
            lambda x, bound=bound: depth(math.log(bound), *x), best.x[1:], method="SLSQP"
        )
        assert math.sqrt(2 * (profile.fun - best.fun)) == pytest.approx(1.28155, rel=2e-3)


def test_exponential_lives_at_two_levels_have_the_ratio_of_their_means():
    made = [*rows((100, 300), 400, 2, stress=1), *rows((20, 30, 70), stress=2)]
    result = solve(Case("inverse_power", made, {"stress": 1}, "exponential"))
    level = result.levels[1]
    assert (result.mttf.value, level.acceleration_factor) == pytest.approx((600, 15))
    assert level.acceleration_bounds.upper == pytest.approx(15 * stats.f.ppf(0.9, 6, 4), rel=0.01)


def test_a_negative_slope_is_warned_of():
    swapped = [row | {"stress": 400 - row["stress"]} for row in VOLTAGE]
    assert "negative" in solve(Case("inverse_power", swapped, {"stress": 60})).warnings[0]


@pytest.mark.parametrize(
    ("made", "words"),
    [
        (rows((), 9, 5, stress=1) + rows((), 9, 5, stress=2), "No unit failed"),
        (rows((), 9, 5, stress=1) + rows((3, 4, 6), stress=2), "too few of the levels"),
        (rows((8, 8), stress=1) + rows((3, 3), stress=2), "does not converge"),
    ],
)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_data_that_hold_no_fit_get_words_and_no_numbers(made, words, distribution):
    result = solve(Case("inverse_power", made, {"stress": 0.5}, distribution))
    assert (result.parameters, result.b10.lower) == (None, None)
    assert {level.acceleration_factor for level in result.levels} == {None}
    assert words in result.warnings[0]


@pytest.mark.parametrize(
    ("model", "made", "use", "field", "words"),
    [
        ("peck", DAMP[4:], HOME, "rows", "cannot be told apart"),
        ("peck", DAMP[:8], HOME, "rows", "same temperature"),
        ("arrhenius", VOLTAGE, HOME, "rows", "Row 1: this model needs a temperature"),
        ("peck", DAMP, {"temperature": 85}, "use", "humidity"),
        ("inverse_power", VOLTAGE, {"stress": 0}, "use", "above 0"),
        ("eyring", DAMP, HOME, "model", "arrhenius"),
    ],
)
def test_stresses_that_cannot_be_used_are_refused(model, made, use, field, words):
    with pytest.raises(InputError) as caught:
        Case(model, made, use)
    assert words in caught.value.messages[field][0]
