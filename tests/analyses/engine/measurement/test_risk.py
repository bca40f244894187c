from decimal import Decimal

import numpy as np
import pytest
from scipy import integrate, stats

from calibration.engine.measurement import risk
from calibration.engine.measurement.risk import Case, Population, solve
from core.engine.errors import InputError


@pytest.mark.parametrize(
    ("uncertainty", "share", "within", "expected"),
    [
        (0.25, 0.95, None, (0.008583, 0.015537, 0.009101)),
        (0.5, 0.8, None, (0.034580, 0.056877, 0.044464)),
        (0.5, 0.8, 0.85918, (0.016229, 0.110601, 0.022999)),
        (0.5, 0.8, 0.89442, (0.02, 0.095016, 0.027587)),
    ],
)
@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
def test_reference_risks(uncertainty, share, within, expected, scale):
    found = solve(Case(scale, uncertainty * scale, share, 2, within and within * scale))
    risks = found.false_accept, found.false_reject, found.false_accept_given_accepted
    assert risks == pytest.approx(expected, rel=1e-4)
    assert found.tur == pytest.approx(1 / uncertainty)


def test_reference_limits_and_specific_risk():
    found = solve(Case(1, 0.5, 0.8))
    assert (found.dobbert_limit, found.target_limit) == pytest.approx((0.85918, 0.89442), rel=1e-5)
    assert risk.false_accept(1, 0.5, 0.8, found.target_limit) <= 0.02
    assert "above the target" in found.warnings[0]
    sharp = solve(Case(1, 0.25, 0.95, error=-0.8))
    assert (sharp.specific_risk, sharp.target_limit) == pytest.approx((0.054799, 1), rel=1e-4)
    assert sharp.warnings == ()
    assert solve(Case(1, 0.2, 0.95)).dobbert_limit == 1


def at_worst(tur, within):
    share = risk.worst_in_tolerance(1, 0.5 / tur, within)
    return risk.false_accept(1, 1 / tur, share, within)


def test_four_to_one_exceeds_two_per_cent_at_worst_and_dobberts_limit_does_not():
    assert at_worst(4, 1) == pytest.approx(0.0224, abs=5e-5)
    for tur in (1, 1.5, 2, 2.5, 3, 4, 4.6, 6, 10):
        assert at_worst(tur, risk.dobbert_limit(1, 0.5 / tur)) < 0.02


def test_the_two_risks_account_for_everything_accepted_at_any_proportions():
    random = np.random.default_rng(5403)
    for _ in range(500):
        share = random.choice([random.uniform(0.01, 0.99), 1 - 10 ** random.uniform(-12, -2)])
        tested = Population(1, 10 ** random.uniform(-6, 3), share)
        within = random.choice([1, random.uniform(0, 3)])
        accepted = share - tested.false_reject(within) + tested.false_accept(within)
        assert accepted == pytest.approx(tested.accepted(within), abs=1e-11)


@pytest.mark.parametrize(("noise", "within"), [(0.02, 0.8), (0.0001, 1), (3, 0.5)])
def test_even_tiny_risks_agree_with_integrating_over_the_readings(noise, within):
    tested = Population(1, noise, 0.9)
    total = np.hypot(tested.spread, noise)
    shrink, left = (tested.spread / total) ** 2, tested.spread * noise / total

    def out(reading):
        return stats.norm.pdf(reading, 0, total) * risk.beyond(1, shrink * reading, left)

    area = integrate.quad(out, max(0, within - 20 * noise), within, epsabs=0)[0]
    assert tested.false_accept(within) == pytest.approx(2 * area, rel=1e-7, abs=0)


def test_a_simulated_laboratory_errs_as_often():
    random, count = np.random.default_rng(17025), 400_000
    errors = random.normal(0, 1 / stats.norm.ppf(0.85), count)
    good, passed = abs(errors) <= 1, abs(errors + random.normal(0, 0.2, count)) <= 0.9
    found = solve(Case(1, 0.6, 0.7, k=3, acceptance_limit=0.9))
    assert found.false_accept == pytest.approx((passed & ~good).mean(), rel=0.04)
    assert found.false_reject == pytest.approx((good & ~passed).mean(), rel=0.02)


def test_a_point_may_ask_with_decimals_and_at_the_extremes():
    assert risk.false_accept(Decimal(1), Decimal("0.25"), 0.95, Decimal(1)) == pytest.approx(
        0.008583, 1e-4
    )
    for extreme in ((1, 0.25, 1, 1), (1, 0.25, 0, 1), (1, 0, 0.9, 0.9), (1, 2, 0.9, -1)):
        assert risk.false_accept(*extreme) == 0
    closed = solve(Case(1, 0.5, 0.8, acceptance_limit=0))
    assert (closed.false_reject, closed.false_accept_given_accepted) == (0.8, None)


@pytest.mark.parametrize("bad", [{"in_tolerance": 1}, {"uncertainty": 0}, {"uncertainty": 1e9}])
def test_refusals_name_the_input(bad):
    with pytest.raises(InputError) as refusal:
        Case(**{"limit": 1, "uncertainty": 0.25, "in_tolerance": 0.9} | bad)
    assert refusal.value.messages.keys() == bad.keys()
