import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from calibration.engine.curves.families import EXPONENTIAL, FAMILIES
from calibration.engine.curves.likelihood import Tally, fit
from calibration.engine.history import Spans
from calibration.engine.methods.reliability_curve import interval_from_spans, reliability_curve
from calibration.engine.study import run_study
from tests.calibration.histories import history_of


def simulated(size, seed, power=1.0, interval=300, target=0.9):
    random = np.random.default_rng(seed)
    days = random.integers(30, 731, size)
    return Spans.of(days, random.random(size) < target ** ((days / interval) ** power))


def test_records_all_at_one_interval_are_counted_once_each():
    result = reliability_curve(history_of((365, 17, 3)), target=0.9)
    assert result.details["records"] == 20
    assert result.interval_days == pytest.approx(365 * np.log(0.9) / np.log(0.85), rel=1e-3)
    assert result.lower_days < 0.6 * result.interval_days
    assert any("same interval" in warning for warning in result.warnings)


def test_one_interval_with_a_good_pass_rate_lengthens_as_if_instruments_wore():
    result = reliability_curve(history_of((365, 190, 10)), target=0.9)
    assert result.interval_days == pytest.approx(
        365 * np.sqrt(np.log(0.9) / np.log(0.95)), rel=1e-3
    )


def test_records_at_just_two_intervals():
    result = reliability_curve(history_of((180, 47, 3), (365, 40, 10)), target=0.9)
    assert result.lower_days < result.interval_days
    assert 180 < result.interval_days < 365


@pytest.mark.parametrize(
    ("groups", "bound", "months", "is_trial"),
    [
        ([(365, 10, 0)], 365 * 10 * np.log(0.9) / np.log(0.1), 5, False),
        ([(365, 40, 0)], 365, 12, False),
        ([(365, 100, 0)], 365, 15, True),
        ([(365, 5000, 0)], 365, 18, True),
        ([(365, 300, 3)], 365, 15, True),
        ([(365, 100, 0), (1100, 1, 0)], 365, 18, True),
        ([(365, 100, 0), (456, 100, 0)], 456, 21, True),
    ],
)
def test_clean_records_prove_no_more_than_their_age_and_extend_by_a_trial(
    groups, bound, months, is_trial
):
    result = run_study("reliability_curve", history_of(*groups), {"target": 0.9})
    assert result["lower_days"] == pytest.approx(bound)
    assert (result["recommended_months"], result["is_trial"]) == (months, is_trial)
    assert any("trial step" in warning for warning in result["warnings"]) == is_trial


def test_a_long_estimate_is_held_to_half_as_long_again_as_the_longest_interval():
    result = reliability_curve(history_of((100, 500, 1), (200, 500, 1)), target=0.7)
    assert (result.lower_days, result.supported_days, result.interval_days) == (200, 300, 300)


def test_no_bins_are_used_so_a_day_here_and_there_changes_next_to_nothing():
    spans = simulated(200, seed=1)
    nudged = Spans.of(spans.end + np.random.default_rng(2).uniform(-1, 1, 200), spans.passed)
    expected = interval_from_spans(spans, 0.9).interval_days
    assert interval_from_spans(nudged, 0.9).interval_days == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("groups", "advice"),
    [([], "takes 10"), ([(365, 3, 1)], "there are 4"), ([(200, 0, 12)], "less than 200 days")],
)
def test_too_little_history_says_what_would_be_enough(groups, advice):
    result = reliability_curve(history_of(*groups), target=0.9)
    assert result.interval_days is None
    assert "not enough evidence" in result.reason
    assert advice in result.reason


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_each_fit_agrees_with_a_plain_search_over_the_single_records(family):
    spans = simulated(150, seed=3, power=2)
    start = np.where(np.arange(150) % 3, 0, spans.end // 2)

    def loss(point):
        def reliability(days):
            return np.exp(family.log_reliability(days / np.exp(point[0]), point[1], 0.9))

        chance = reliability(spans.end) / np.where(start > 0, reliability(start + 1e-9), 1)
        return point[1] ** 2 / 2 - np.log(np.where(spans.passed, chance, 1 - chance)).sum()

    plain = minimize(loss, [5.5, 0.1], method="Nelder-Mead")
    found = fit(family, Tally.of(Spans.of(spans.end, spans.passed, start)), 0.9)
    assert found.height == pytest.approx(-plain.fun, abs=1e-3)
    assert found.reliability(np.array([found.interval])) == pytest.approx(0.9)


def test_the_profile_is_the_root_of_the_binomial_likelihood_ratio():
    log_days, roots = fit(EXPONENTIAL, Tally.of(history_of((365, 15, 5)).spans), 0.9).profile()
    chance = 0.9 ** (365 / np.exp(log_days))
    ratio = 15 * np.log(0.75 / chance) + 5 * np.log(0.25 / (1 - chance))
    assert roots**2 == pytest.approx(2 * ratio, abs=1e-3)


def test_unadjusted_passes_reveal_the_true_curve_of_instruments_that_wear():
    random = np.random.default_rng(4)
    rows = []
    for life in 500 * (random.exponential(size=1500) / -np.log(0.9)) ** (1 / 3):
        age = 0
        while age < life:
            rows.append((age, age := age + random.integers(200, 400), age < life))
    start, end, passed = np.array(rows).T
    result = interval_from_spans(Spans.of(end, passed, start), 0.9)
    assert result.interval_days == pytest.approx(500, rel=0.06)
    assert "second interval" in result.warnings[-1]


@pytest.mark.parametrize("power", [1, 2])
def test_the_bound_covers_the_truth_and_the_estimate_is_close(power):
    results = [interval_from_spans(simulated(200, seed, power), 0.9) for seed in range(100)]
    assert np.mean([result.lower_days < 300 for result in results]) >= 0.88
    assert np.median([result.interval_days for result in results]) == pytest.approx(300, rel=0.1)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 0, 40, 3000]), st.integers(1, 20_000), st.booleans()),
        min_size=10,
        max_size=30,
    ),
    st.floats(0.01, 0.9999),
)
@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_any_history_gives_an_ordered_answer_or_a_reason(rows, target):
    start, days, passed = np.array(rows).T
    result = interval_from_spans(Spans.of(start + days, passed, start), target)
    if result.interval_days is None:
        assert result.reason
    else:
        assert 0 < result.lower_days <= result.interval_days <= 1.5 * days.max()
        assert result.lower_days <= days.max()
        assert np.isfinite(result.plot.curves[0].points).all()
