"""Bounds under curves far steeper than the fits expect. The benchmark has the whole table."""

import numpy as np
import pytest

from benchmarks.calibration_bounds import STUDIES, coverage
from calibration.engine.history import History, Record, Spans
from calibration.engine.reach import reach_of_results
from calibration.engine.study import run_study
from tests.calibration.histories import day, history_of


@pytest.mark.parametrize("names", STUDIES, ids="-".join)
def test_bounds_cover_the_truth_under_linear_drift_and_steep_wear(names):
    random = np.random.default_rng(1)
    assert coverage(STUDIES[names], "yearly, 3% a year late", 100, 420, 50, random) >= 0.88


def test_the_reach_is_where_the_steepest_curve_would_pass_all_with_a_chance_of_a_tenth():
    ages = np.random.default_rng(2).uniform(30, 730, 40)
    reach = reach_of_results(Spans.of(ages, [True] * 40), 0.9)

    def chance(interval):
        return np.prod(np.where(ages < interval, 1, 0.9 ** (ages / interval)))

    assert chance(reach - 0.01) <= 0.1 < chance(reach + 0.01)


@pytest.mark.parametrize(
    ("method", "inputs"),
    [
        ("cost", {"calibration_cost": 100, "repair_cost": 400, "daily_loss": 0.01}),
        ("interval_test", {"current_days": 365, "target": 0.6}),
    ],
)
def test_methods_without_a_bound_also_extend_by_a_trial_step(method, inputs):
    result = run_study(method, history_of((365, 200, 0)), inputs)
    assert (result["recommended_months"], result["is_trial"]) == (18, True)
    assert "trial step" in " ".join(result["warnings"])


def test_an_unknown_result_is_no_evidence_and_lends_no_time_to_the_next():
    results = [True, None, True, False]
    history = History([Record("A", day(100 * n), passed) for n, passed in enumerate(results)])
    assert (history.spans.end.tolist(), history.spans.failures) == ([100, 100], 1)
    assert run_study("reliability_curve", history, {"target": 0.9})["warnings"][-1].endswith(": 1.")
