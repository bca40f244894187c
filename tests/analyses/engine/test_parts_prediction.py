import numpy as np
import pytest

from analyses.engine.parts_prediction import Case, solve

KEYS = ("name", "count", "failure_rate", "factor", "load", "repair_hours")
IC = dict(zip(KEYS, ("IC", 10, 1e-6, 1.2, 0.8, 2), strict=True))
RESISTOR = dict(zip(KEYS, ("R", 80, 2e-7, 0.5, 0.3, 1), strict=True))


def test_a_board_of_two_lines():
    result = solve(Case([IC, RESISTOR], 2, 1000))
    assert (result.failure_rate, result.mtbf, result.mttr) == pytest.approx((4e-5, 25_000, 1.6))
    assert result.availability == pytest.approx(0.999936, abs=5e-7)
    assert (result.reliability, result.mean_load) == pytest.approx((0.96079, 0.49231), abs=5e-6)
    assert [line.share for line in result.parts] == pytest.approx([0.6, 0.4])
    assert result.overloaded == 1
    assert result.warnings == ("“IC” runs at 0.8 of its rating, above the limit of 0.7.",)


def test_agrees_with_simulating_each_part():
    lives = np.random.default_rng(5).exponential(size=(40_000, 90))
    lives /= np.repeat([2 * 1.2e-6, 2 * 1e-7], [10, 80])
    first, repairs = lives.min(axis=1), np.where(lives.argmin(axis=1) < 10, 2, 1)
    result = solve(Case([IC, RESISTOR], 2, 20_000))
    assert (result.mtbf, result.mttr, result.reliability) == pytest.approx(
        (first.mean(), repairs.mean(), np.mean(first > 20_000)), rel=0.02
    )


def test_a_mean_needs_its_input_on_every_line():
    result = solve(Case([IC, {"count": 1, "failure_rate": 8e-6}], load_limit=0.8))
    assert result.mtbf == pytest.approx(50_000)
    assert {result.mttr, result.availability, result.mean_load, result.reliability} == {None}
    assert result.overloaded == 0
    assert [warning[:22] for warning in result.warnings] == [
        "“Row 2” has no load, s",
        "“Row 2” has no repair ",
    ]


def test_a_rate_in_another_unit_is_questioned():
    (warning,) = solve(Case([RESISTOR | {"failure_rate": 0.2}])).warnings
    assert "“R” would fail every 5 h" in warning
