"""Code letter K at AQL 2.5, for lots of 2,000."""

import pytest
from scipy import stats

from inspection.engine.design import design
from inspection.engine.figures import figures, scheme_point
from inspection.engine.operating import Defects, OneLot, Process
from inspection.engine.sample import SAMPLED
from inspection.engine.specification import Specification

TABLE = design(Specification(scheme="mil_std_105e", aql=2.5, lot_size=2000))
NORMAL = TABLE.sample_plan(2000)


@pytest.fixture(scope="module")
def shown():
    return figures(TABLE)


@pytest.mark.parametrize(
    ("level", "chances", "outgoing", "inspected"),
    [
        (0.025, (0.9864, 0.9892, 0.9852), 0.02312, 150.5),
        (0.05, (0.7117, 0.7156, 0.7089), 0.03336, 665.5),
    ],
)
def test_acceptance_outgoing_quality_and_total_inspection(level, chances, outgoing, inspected):
    points = [law(NORMAL, 2000).at(level) for law in (Process, OneLot, Defects)]
    assert [point.accept for point in points] == pytest.approx(chances, abs=5e-5)
    assert points[0].outgoing == pytest.approx(outgoing, abs=5e-6)
    assert points[0].total_inspected == pytest.approx(inspected, abs=0.05)


def test_one_lots_outgoing_quality_counts_the_defectives_that_stay():
    found = stats.hypergeom(2000, 100, 125)
    expected = sum(found.pmf(d) * (100 - d) for d in range(8)) / 2000
    assert OneLot(NORMAL, 2000).at(0.05).outgoing == pytest.approx(expected)


def test_what_the_aql_lets_through(shown):
    assert [each.passes_10 for each in shown.plans] == pytest.approx(
        [0.0924, 0.0729, 0.1776], abs=5e-5
    )
    worst = shown.normal.worst_outgoing
    assert worst.outgoing == pytest.approx(0.03371, abs=5e-6)
    assert worst.level == pytest.approx(0.0463, abs=5e-5)


def test_curtailment():
    samples = [Process(NORMAL, 2000).at(level).mean_sample for level in (0.025, 0.0924)]
    assert samples == pytest.approx([124.8, 84.6], abs=0.05)


def test_the_equivalent_sequential_plan(shown):
    same, stated = shown.sequential, shown.sequential.specification
    assert (*stated.levels, stated.producer_risk) == (0.025, 0.0924, 0.0137)
    assert same.true_producer_risk <= 0.0137
    assert same.true_consumer_risk <= 0.1
    assert (same.at_acceptable, same.at_rejectable) == pytest.approx((61.1, 65.9), abs=0.5)
    assert same.saving == pytest.approx(1 - (61.1 + 65.9) / (124.8 + 84.6), abs=0.005)


@pytest.mark.parametrize(
    ("level", "chances", "lots", "sample"),
    [
        (0.025, (0.9864, 0.9860, 0.9950), 159_000, 71.1),
        (0.04, (0.8709, 0.7416, 0.7740), 57.2, 115.0),
        (0.05, (0.7117, 0.4166, 0.4177), 17.1, 124.8),
    ],
)
def test_the_whole_scheme(level, chances, lots, sample):
    point = scheme_point({s: Process(TABLE.sample_plan(2000, s), 2000) for s in SAMPLED}, level)
    found = point.normal_alone, point.with_tightened, point.with_reduced
    assert found == pytest.approx(chances, abs=5e-5)
    assert point.lots_to_stop == pytest.approx(lots, rel=0.004)
    assert point.mean_sample == pytest.approx(sample, abs=0.05)


def test_a_flawless_supplier_is_never_stopped(shown):
    flawless = shown.scheme[0]
    assert (flawless.level, flawless.lots_to_stop) == (0, None)
    assert (flawless.with_reduced, flawless.mean_sample) == pytest.approx((1, 50))
