from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from core.engine.errors import InputError
from inspection.engine.watching import samples
from inspection.engine.watching.capability import capability
from inspection.engine.watching.control import ChartKind, fit
from inspection.engine.watching.quality import Totals, share_defective
from inspection.engine.watching.samples import Sample
from tests.inspection.process_data import FLOW_RATE, JUICE_CANS, PISTON_RINGS

RINGS = [Sample.of(readings) for readings in PISTON_RINGS]


def signals(limits, lots):
    return [number for number, lot in enumerate(lots, 1) if limits.signals(lot)]


def lines(point):
    return point.centre, point.lower, point.upper


def test_juice_cans():
    lots = [Sample(50, found / 50) for found in JUICE_CANS]
    limits = fit(ChartKind.DEFECTIVES, lots)
    assert lines(limits.location(0, 50)) == pytest.approx((0.2313, 0.0524, 0.4102), abs=5e-5)
    assert signals(limits, lots) == [15, 23]
    assert lines(limits.location(0, 2))[1:] == (0, 1)


def test_piston_rings():
    limits = fit(ChartKind.MEANS, RINGS[:25])
    assert lines(limits.location(74, 5)) == pytest.approx((74.00118, 73.98805, 74.01430), abs=6e-6)
    assert lines(limits.dispersion(RINGS[0])) == pytest.approx((0.02276, 0, 0.0481), abs=5e-5)
    assert signals(limits, RINGS) == [37, 38, 39]


@pytest.mark.parametrize("kind", [ChartKind.READINGS, ChartKind.LOT_MEANS])
def test_flow_rate(kind):
    limits = fit(kind, [Sample.of([value]) for value in FLOW_RATE])
    assert lines(limits.location(50)) == pytest.approx((50.81, 45.816, 55.804), abs=5e-4)


def test_moving_ranges_run_on_from_lot_to_lot():
    limits = fit(ChartKind.READINGS, [Sample.of(FLOW_RATE[:4]), Sample.of(FLOW_RATE[4:])])
    assert limits.location(50).upper == pytest.approx(55.804, abs=5e-4)


def test_piston_ring_capability():
    found = capability(ChartKind.MEANS, RINGS[:25], 73.95, 74.05)
    assert (found.sigma_within, found.sigma_overall) == pytest.approx((0.009785, 0.01007), abs=5e-7)
    assert samples.within_lots(RINGS[:25]).freedom == 90
    indices = [astuple(index) for index in (found.cp, found.cpk, found.pp, found.ppk)]
    expected = [
        (1.703, 1.455, 1.951), (1.663, 1.413, 1.913), (1.655, 1.449, 1.861), (1.616, 1.407, 1.826),
    ]  # fmt: skip
    assert np.array(indices) == pytest.approx(np.array(expected), abs=6e-4)


def test_one_limit_gives_only_the_actual_indices():
    found = capability(ChartKind.MEANS, RINGS[:25], None, 74.05)
    assert (found.cp, found.pp, found.cpk.value) == (None, None, pytest.approx(1.663, abs=5e-4))


@pytest.mark.parametrize("sizes", [[5] * 25, [2, 3, 8, 10] * 5, [13, 50] * 3, [1] * 60])
def test_capability_bounds_cover_the_truth(sizes):
    draw, covered = np.random.default_rng(1), []
    for _ in range(400):
        lots = [Sample.of(draw.normal(size=size)) for size in sizes]
        found = capability(ChartKind.MEANS, lots, -4, 5)
        truths = zip((found.cp, found.cpk, found.pp, found.ppk), (1.5, 4 / 3) * 2, strict=True)
        covered.append([index.lower <= truth <= index.upper for index, truth in truths])
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 4, abs=0.03)


def test_the_constants_of_the_range():
    values = np.random.default_rng(2).normal(size=(200_000, 10))
    for size, mean in samples.RANGE_MEAN.items():
        ranges = np.ptp(values[:, :size], axis=1)
        expected = mean, samples.RANGE_DEVIATION[size]
        assert (ranges.mean(), ranges.std()) == pytest.approx(expected, abs=0.006)


def test_large_samples_chart_their_standard_deviation():
    """B5 and B6 for samples of 25 are 0.559 and 1.420."""
    limits = fit(ChartKind.MEANS, [Sample(25, 10, squares=24)] * 2)
    found = lines(limits.dispersion(Sample(25, 10, squares=24)))
    assert found == pytest.approx((0.9896, 0.559, 1.420), abs=5e-4)


@pytest.mark.parametrize(
    ("kind", "lot"),
    [(ChartKind.DEFECTIVES, Sample(50, 0)), (ChartKind.MEANS, Sample.of([0.1] * 30))],
)
def test_lots_without_variation_give_no_limits(kind, lot):
    with pytest.raises(InputError, match="no variation"):
        fit(kind, [lot] * 10)


def totals(sizes, found):
    n, d = np.array(sizes), np.array(found)
    return Totals(len(n), n.sum(), d.sum(), n @ n, d @ d, n @ d)


@pytest.mark.parametrize("found", [0, 3])
def test_alike_lots_have_clopper_pearson_bounds(found):
    expected = stats.binomtest(4 * found, 500).proportion_ci()
    bounds = share_defective(totals([125] * 4, [found] * 4))
    assert astuple(bounds) == pytest.approx((found / 125, expected.low, expected.high))


def test_the_bounds_widen_when_lots_differ():
    draw = np.random.default_rng(3)
    lots = draw.binomial(125, draw.beta(1, 39, size=(600, 40)))
    bounds = [share_defective(totals([125] * 40, found)) for found in lots]
    assert np.mean([each.lower <= 0.025 <= each.upper for each in bounds]) > 0.92
