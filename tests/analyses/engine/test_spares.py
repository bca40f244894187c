import math
import random

import pytest

from analyses.engine.spares import Case, solve

COLD_PAIR = [0.0404, 0.1214, 0.2459, 0.3839, 0.5017, 0.5821, 0.6274]


def test_cold_pair_of_paperno_and_fridman():
    result = solve(Case(0.05, 0.5, spares=4, hours=100, standby="cold"))
    assert result.reliability == pytest.approx(COLD_PAIR[4], abs=5e-5)
    assert [stock.reliability for stock in result.stocks] == pytest.approx(COLD_PAIR, abs=5e-5)


def test_the_smallest_stock_that_reaches_a_target():
    assert solve(Case(0.05, 0.5, 0, 100, "cold", target=0.55)).spares_needed == 5


def test_a_target_that_no_stock_reaches():
    result = solve(Case(0.05, 0.5, 0, 100, "cold", target=0.9))
    assert result.spares_needed is None
    assert COLD_PAIR[-1] < result.best_possible < 0.9


def test_a_single_unit_with_ample_spares_has_the_textbook_availability():
    result = solve(Case(0.05, 0.5, spares=40, hours=100))
    assert result.availability == pytest.approx(0.5 / 0.55)
    assert result.reliability == pytest.approx(math.exp(-5))


def mission(draw, units, running, spares, hours):
    """Whether the equipment never stopped, and whether it works at the end."""
    now, down, repaired_at, stopped = 0, 0, math.inf, False
    while True:
        active = min(running, units - down)
        fails_at = now + draw(0.05 * active) if active else math.inf
        now = min(fails_at, repaired_at)
        if now > hours:
            return not stopped, down < units
        if now == fails_at:
            down += 1
        else:
            down, repaired_at = down - 1, math.inf
        stopped |= down == units
        if down and spares and repaired_at == math.inf:
            spares, repaired_at = spares - 1, now + draw(0.5)


@pytest.mark.parametrize(
    ("standby", "units", "running"), [("none", 1, 1), ("cold", 2, 1), ("hot", 2, 2)]
)
def test_agrees_with_simulated_missions(standby, units, running):
    draw = random.Random(1).expovariate
    unbroken, working = zip(
        *(mission(draw, units, running, 2, 40) for _ in range(10_000)), strict=True
    )
    result = solve(Case(0.05, 0.5, 2, 40, standby))
    assert result.reliability == pytest.approx(sum(unbroken) / 10_000, abs=0.015)
    assert result.availability == pytest.approx(sum(working) / 10_000, abs=0.015)
