import itertools

import pytest

from analyses.engine.sensor_array import Case, solve


def test_ninety_cells():
    result = solve(Case(90, 0.05, 2, 0.99))
    assert result.reliability == pytest.approx(0.80836, abs=5e-6)
    assert result.uncorrected_reliability == pytest.approx(0.009888, abs=5e-7)
    assert result.run_length_needed == 4


@pytest.mark.parametrize("cells", [1, 2, 5, 10])
@pytest.mark.parametrize("failed", [0, 0.1, 0.8, 1])
def test_agrees_with_listing_every_pattern(cells, failed):
    patterns = ["".join(pattern) for pattern in itertools.product(".x", repeat=cells)]
    chances = {one: failed ** one.count("x") * (1 - failed) ** one.count(".") for one in patterns}
    listed = {
        run: sum(chance for pattern, chance in chances.items() if "x" * run not in pattern)
        for run in range(1, cells + 1)
    }
    needed = next((run for run, chance in listed.items() if chance >= 0.85), None)
    for run, chance in listed.items():
        result = solve(Case(cells, failed, run, 0.85))
        assert (result.reliability, result.run_length_needed) == (pytest.approx(chance), needed)


def test_only_cells_that_never_fail_reach_certainty():
    assert solve(Case(90, 0.05, 2, 1)).run_length_needed is None
    assert solve(Case(90, 0, 2, 1)).run_length_needed == 1
