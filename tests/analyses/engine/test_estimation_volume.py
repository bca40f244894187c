import itertools

import numpy as np
import pytest
from scipy import stats

from analyses.engine.estimation_volume import Case, solve


def test_a_mean_to_within_half_and_to_within_a_fifth():
    result = solve(Case(1.5, 0.9, mean_hours=500))
    assert (result.failures, result.expected_hours) == (14, 7000)
    assert (result.upper_ratio, result.lower_ratio) == pytest.approx((1.47841, 0.73848), abs=5e-6)
    assert solve(Case(1.2, 0.9)).failures == 57


@pytest.mark.parametrize("case", [Case(1.3, 0.95, 2), Case(50, 0.9), Case(1.05, 0.51, 0.5)])
def test_agrees_with_counting_up(case):
    def ratio(failures):
        freedom = 2 * case.shape * failures
        return freedom / stats.chi2.ppf(1 - case.confidence, freedom)

    assert solve(case).failures == next(n for n in itertools.count(1) if ratio(n) <= case.ratio)


@pytest.mark.parametrize("shape", [1, 2])
def test_each_bound_covers_as_often_as_it_says(shape):
    result = solve(Case(1.5, 0.9, shape))
    times = np.random.default_rng(shape).gamma(shape, 1 / shape, (40_000, result.failures))
    estimates = times.mean(axis=1)
    assert np.mean(estimates * result.upper_ratio >= 1) == pytest.approx(0.9, abs=0.005)
    assert np.mean(estimates * result.lower_ratio <= 1) == pytest.approx(0.9, abs=0.005)
