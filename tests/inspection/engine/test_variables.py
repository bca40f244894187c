import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from inspection.engine.design import design
from inspection.engine.normality import looks_normal
from inspection.engine.specification import Specification
from inspection.engine.variables import VariablesPlan, judge


def designed(acceptable=0.01, rejectable=0.05, **options):
    levels = {"acceptable": acceptable, "rejectable": rejectable}
    risks = {"producer_risk": 0.05, "consumer_risk": 0.1}
    return design(Specification(scheme="variables", **levels, **risks, **options))


def standard_sample(size):
    """Readings with mean 0 and standard deviation 1."""
    values = stats.norm.ppf((np.arange(size) + 0.5) / size)
    return [Decimal(value) for value in values / values.std(ddof=1)]


@pytest.mark.parametrize(
    ("options", "size", "k", "risks"),
    [
        ({"sigma_known": True}, 19, 1.9439, (0.0478, 0.0962)),
        ({"sigma_known": True, "two_limits": True}, 19, 1.9439, (0.0478, 0.0962)),
        ({}, 55, 1.9501, (0.0490, 0.0986)),
        ({"two_limits": True}, 57, 1.9516, (0.0498, 0.0997)),
    ],
)
def test_reference_designs(options, size, k, risks):
    made = designed(**options)
    assert (made.sample_size, made.k) == (size, k)
    assert (made.true_producer_risk, made.true_consumer_risk) == pytest.approx(risks, abs=5e-5)


def test_minitabs_camera_lenses_need_two_more_than_it_prints():
    assert VariablesPlan(259, 3.44914).acceptance(600e-6) == pytest.approx([0.1029], abs=5e-5)
    made = designed(100e-6, 600e-6)
    assert (made.sample_size, made.k) == (261, 3.4514)


@given(st.integers(3, 5000), st.floats(0.2, 5), st.floats(1e-6, 0.4))
def test_one_limit_follows_the_noncentral_t(size, k, fraction):
    expected = stats.nct.sf(k * math.sqrt(size), size - 1, stats.norm.isf(fraction) * size**0.5)
    assert VariablesPlan(size, k).acceptance(fraction) == pytest.approx([expected], abs=1e-8)


def test_the_one_limit_plan_misses_its_risks_with_two():
    plan = VariablesPlan(55, 1.9501, two_limits=True)
    worst = 1 - plan.acceptance(0.01).min(), plan.acceptance(0.05).max()
    assert worst == pytest.approx((0.052, 0.105), abs=5e-4)


def test_testing_each_limit_alone_would_pass_a_third_of_centred_bad_lots():
    draw = np.random.default_rng(1)
    mean = draw.normal(size=400_000) / math.sqrt(55)
    deviation = np.sqrt(draw.chisquare(54, 400_000) / 54)
    each_alone = (stats.norm.isf(0.025) - abs(mean)) / deviation >= 1.95
    assert each_alone.mean() == pytest.approx(0.339, abs=0.003)
    assert VariablesPlan(57, 1.9516, two_limits=True).acceptance(0.05)[-1] <= 0.1


@pytest.mark.parametrize(
    ("lower", "upper", "estimate", "accepted"),
    [("-2.2", "2.4", 0.0196, True), ("-2.1", "2.1", 0.0328, False)],
)
def test_two_limits_are_judged_jointly(lower, upper, estimate, accepted):
    finding = judge(standard_sample(57), 1.9516, Decimal(lower), Decimal(upper))
    assert (finding.estimate, finding.allowed) == pytest.approx((estimate, 0.0240), abs=5e-5)
    assert finding.accepted is accepted


def test_a_tie_accepts_in_decimal_arithmetic():
    readings = [Decimal(text) for text in ("1.0", "1.1", "1.2")]
    assert judge(readings, 1.7, None, Decimal("1.27")).accepted
    assert not judge(readings, 1.7, None, Decimal("1.2699999999999999999")).accepted
    assert judge(readings, 2, Decimal("0.5"), None, sigma=Decimal("0.3")).accepted


@pytest.mark.parametrize(("reading", "accepted"), [(5, True), (7, False)])
def test_equal_readings_are_judged_by_the_limits_and_doubted(reading, accepted):
    finding = judge([Decimal(reading)] * 20, 1.9, Decimal(4), Decimal(6))
    assert (finding.accepted, finding.q_upper, finding.looks_normal) == (accepted, None, False)


def test_the_warning_on_normality_is_rare_for_normal_readings_however_coarse():
    draw = np.random.default_rng(2)
    normal = draw.normal(size=(1000, 200))
    assert np.mean([not looks_normal(row) for row in normal]) == pytest.approx(0.01, abs=0.008)
    assert np.mean([not looks_normal(row) for row in (2 * normal).round()]) < 0.02
    assert np.mean([not looks_normal(row) for row in draw.exponential(size=(200, 55))]) > 0.95
