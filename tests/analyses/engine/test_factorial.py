import numpy as np
import pytest
from scipy import stats

from analyses.engine.factorial import Case, solve

FACTORS = [
    {"name": "T", "low": -10, "high": 50},
    {"name": "V", "low": 22, "high": 24},
    {"name": "R", "low": 40, "high": 80},
]
# Kozlov (2018), table 3.5.
READINGS = [
    [459.99, 465.007],
    [742.054, 748.991],
    [691.959, 693.64],
    [791.565, 800.017],
    [565.848, 566.739],
    [908.283, 911.786],
    [846.627, 845.649],
    [961.79, 975.502],
]


def test_table_3_5_of_kozlov():
    result = solve(Case(FACTORS, READINGS))
    terms = {term.name: term for term in result.terms}
    assert list(terms) == ["T", "V", "R", "T×V", "T×R", "V×R", "T×V×R"]
    assert [terms[name].coefficient for name in ("T", "V", "R", "T×R")] == pytest.approx(
        [106.533, 77.378, 74.313, 10.029], abs=6e-4
    )
    assert terms["T×R"].significant
    assert (result.mean, result.replicate_variance) == pytest.approx((748.465, 21.850), abs=6e-4)
    assert result.threshold == pytest.approx(2.6948, abs=5e-5)
    assert result.runs[1].levels == (50, 22, 40)


@pytest.mark.parametrize(("order", "found", "allowed"), [(1, 493.43, 3.838), (2, 19.42, 5.318)])
def test_the_book_s_models_do_not_fit(order, found, allowed):
    result = solve(Case(FACTORS, READINGS, order))
    assert result.lack_of_fit_f == pytest.approx(found, abs=5e-3)
    assert result.critical_f == pytest.approx(allowed, abs=5e-4)
    assert result.adequate is False


@pytest.mark.parametrize("count", range(2, 7))
def test_agrees_with_least_squares_on_every_reading(count):
    readings = np.random.default_rng(count).normal(size=(2**count, 3))
    factors = [{"name": str(place), "low": 0, "high": 1} for place in range(count)]
    rows = [[1, *(1 if run & 2**bit else -1 for bit in range(count))] for run in range(2**count)]
    fitted, (residual,), *_ = np.linalg.lstsq(np.repeat(rows, 3, axis=0), readings.ravel())
    pure = ((readings.T - readings.mean(axis=1)) ** 2).sum()
    left_out, freedom = 2**count - count - 1, 2 * 2**count

    result = solve(Case(factors, readings.tolist()))
    assert [result.mean, *(t.coefficient for t in result.terms[:count])] == pytest.approx(fitted)
    assert result.lack_of_fit_f == pytest.approx((residual - pure) / left_out / (pure / freedom))
    assert result.critical_f == pytest.approx(stats.f.isf(0.05, left_out, freedom))


def test_pure_noise_raises_false_alarms_at_the_stated_rate():
    noise = np.random.default_rng(1).normal(size=(1500, 8, 2))
    results = [solve(Case(FACTORS, one.tolist(), significance=0.1)) for one in noise]
    alarms = [term.significant for result in results for term in result.terms]
    assert np.mean(alarms) == pytest.approx(0.1, abs=0.015)
    assert np.mean([not result.adequate for result in results]) == pytest.approx(0.1, abs=0.025)


@pytest.mark.parametrize("repeats", [1, 3])
def test_nothing_is_tested_without_scatter(repeats):
    result = solve(Case(FACTORS, [[0.1 * run] * repeats for run in range(8)]))
    assert (result.threshold, result.lack_of_fit_f, result.adequate) == (None, None, None)
    assert {term.significant for term in result.terms} == {None}
    assert [term.coefficient for term in result.terms[3:]] == [0] * 4


def test_a_model_with_every_term_has_no_test_of_fit():
    result = solve(Case(FACTORS, READINGS, 3))
    assert (result.lack_of_fit_f, result.critical_f, result.adequate) == (None, None, None)
    assert [run.fit for run in result.runs] == pytest.approx([run.mean for run in result.runs])
