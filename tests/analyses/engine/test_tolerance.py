import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from analyses.engine.tolerance import Case, solve

# The coil of Kozlov (2018), 3.3.3, with 5 per cent on its sizes and on its output.
COIL = [
    {"sensitivity": 70, "tolerance": 0.025},
    {"sensitivity": 120, "tolerance": 0.025},
    {"sensitivity": -50, "tolerance": 0.05},
]


def stack(widths, **limits):
    return solve(Case(0, [{"sensitivity": 1, "tolerance": width} for width in widths], **limits))


def exactly_below(widths, limit):
    """The volume of a box below a plane, by inclusion and exclusion in rational numbers."""
    widths, volume = [Fraction(width) for width in widths], 0
    for signs in itertools.product((1, -1), repeat=len(widths)):
        corner = Fraction(limit) + sum(s * w for s, w in zip(signs, widths, strict=True))
        volume += math.prod(signs) * max(corner, 0) ** len(widths)
    return float(volume / math.factorial(len(widths)) / math.prod(2 * w for w in widths))


def test_the_coil():
    result = solve(Case(68, COIL, 64.6, 71.4))
    assert (result.worst_case, result.rss) == pytest.approx((7.25, 4.2793), abs=5e-5)
    yields = (result.yield_normal, result.yield_uniform)
    assert yields == pytest.approx((0.98285, 0.81897), abs=5e-6)
    assert [part.share for part in result.parts] == pytest.approx([49 / 293, 144 / 293, 100 / 293])


@pytest.mark.parametrize(
    ("widths", "error"),
    [
        ([1], 1e-12),
        ([1, 1], 1e-9),
        ([1, 0.3, 0.01], 1e-11),
        ([5, 4, 3, 2, 1, 0.5, 0.1, 1e-3], 1e-11),
        ([1, 1e-6], 1e-6),
        ([1, 1e-9, 1e-9], 1e-6),
    ],
)
@pytest.mark.parametrize("limit", [-0.999999, 0.3, 1])
def test_uniform_parts_agree_with_the_exact_volume(widths, error, limit):
    found = stack(widths, upper=limit).yield_uniform
    assert found == pytest.approx(exactly_below(widths, limit), abs=error)


def test_both_yields_agree_with_simulated_products():
    rng = np.random.default_rng(3)
    widths = np.r_[4, rng.uniform(0, 0.5, 39)]
    result = stack(widths.tolist(), lower=-2, upper=3)
    for found, parts in (
        (result.yield_normal, rng.normal(0, 1 / 3, (100_000, 40))),
        (result.yield_uniform, rng.uniform(-1, 1, (100_000, 40))),
    ):
        assert found == pytest.approx(np.mean(abs(parts @ widths - 0.5) <= 2.5), abs=0.005)


def test_limits_at_the_worst_case_hold_every_uniform_product():
    result = stack([0.1, 0.2], lower=-0.3, upper=0.3)
    assert (result.worst_case_fits, result.yield_uniform) == (True, 1)
    assert stack([0.1, 0.2], lower=0.4).yield_uniform == 0


def test_no_limit_gives_no_yield_and_no_variation_a_certain_one():
    assert stack([1]).yield_normal is stack([1]).yield_uniform is None
    assert (stack([0], upper=1).yield_normal, stack([0], upper=-1).yield_uniform) == (1, 0)
