import numpy as np
import pytest

from analyses.engine.margin_test import Case, solve


def sections(*rows):
    return [{"stress": stress, "low": low, "high": high} for stress, low, high in rows]


TESTED = sections((28, 13, 48), (20, 19, 40), (32, 12, 40), (24, 15, 46))


def test_a_resistor_against_the_supply():
    result = solve(Case(TESTED, 24, 30, 22, 4.4))
    assert (result.area, result.window_low, result.window_high) == (362, 15, 44)
    assert (result.best_nominal, result.margin) == pytest.approx((29.5, 2.6))


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    stresses, lows, highs = np.arange(6), rng.uniform(0, 4, 6), rng.uniform(5, 9, 6)
    left, right = sorted(rng.uniform(0, 5, 2))
    result = solve(Case(sections(*zip(stresses, lows, highs, strict=True)), left, right, 4, 0.5))

    whole, required = np.linspace(0, 5, 20_001), np.linspace(left, right, 20_001)
    room = np.minimum(
        3.5 - np.interp(required, stresses, lows), np.interp(required, stresses, highs) - 4.5
    )
    assert result.margin == pytest.approx(room.min(), abs=1e-3)
    area = 5 * np.interp(whole, stresses, highs - lows).mean()
    assert result.area == pytest.approx(area, rel=1e-3)


def test_a_window_whose_ends_cross_has_no_best_nominal():
    result = solve(Case(sections((0, 1, 2), (1, 3, 4)), 0, 1, 2.5))
    assert (result.best_nominal, result.margin) == (None, -0.5)


def test_a_part_that_just_fits_is_not_failed_by_rounding():
    assert solve(Case(sections((0, 0.1, 1), (1, 0.1, 1)), 0, 1, 0.3, 0.2)).margin == 0
