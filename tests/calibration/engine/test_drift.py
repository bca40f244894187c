from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri

from calibration.engine.history import History, Record
from calibration.engine.methods.drift import drift
from calibration.engine.methods.fleet_drift import fleet_drift
from calibration.engine.study import run_study
from core.engine.errors import InputError
from tests.calibration.histories import day, drifting_fleet

# NASA-HDBK-8739.19-5 (2010), chapter 7.
DATA = {"days": [70, 86, 104, 135, 167, 173], "drifts": [0.1, 0.11, 0.251, 0.299, 0.403, 0.615]}
INPUTS = {"order": 2, "start_value": 10.03, "start_uncertainty": 0.28, "target": 0.9}
LIMITS = {"lower_limit": -1, "upper_limit": 1, "target": 0.9}


@pytest.mark.parametrize(("lower_limit", "days"), [(9, 140.09), (None, 171.75)])
def test_the_handbook_example(lower_limit, days):
    result = drift(History(), **DATA, **INPUTS, lower_limit=lower_limit, upper_limit=11)
    assert result.interval_days == pytest.approx(days, abs=0.01)


def test_the_same_drifts_come_from_a_history():
    records = [Record("A", day(0), True, as_left=10)] + [
        Record("A", day(at), True, as_found=10 + change, as_left=10)
        for at, change in zip(np.cumsum(DATA["days"]), DATA["drifts"], strict=True)
    ]
    result = drift(History(records), **INPUTS, lower_limit=9, upper_limit=11)
    assert result.interval_days == pytest.approx(140.09, abs=0.01)


def test_downward_drift_mirrors_upward():
    falling = DATA | {"drifts": [-change for change in DATA["drifts"]]}
    result = drift(History(), **falling, **INPUTS, lower_limit=9.06)
    assert result.interval_days == pytest.approx(171.75, abs=0.01)


def test_no_drift_at_all_is_held_to_a_trial_step():
    result = drift(History(), **DATA | {"drifts": [0] * 6}, **INPUTS, upper_limit=11)
    assert (result.lower_days, result.supported_days) == (167, 250.5)


def test_drift_keeps_its_estimate_but_recommends_as_if_each_instrument_had_its_own_rate():
    changes = 0.4 * ndtri((np.arange(40) + 0.5) / 40)
    inputs = {"days": [365] * 40, "drifts": changes.tolist(), "start_value": 0, **LIMITS}
    result = run_study("drift", History(), inputs)
    with_own_rates = 365 / (0.4 * 1.645)
    assert result["interval_days"] == pytest.approx(2545, abs=1)
    assert result["lower_days"] == 365 < result["trial_days"] < with_own_rates
    assert (result["recommended_months"], result["is_trial"]) == (12, False)


def test_one_quick_retest_or_one_late_return_hardly_moves_the_drift_recommendation():
    changes = np.random.default_rng(1).normal(0, 0.4, 40).tolist()
    plain, retested, late = (
        drift(History(), days=[365] * 40 + days, drifts=changes + more, start_value=0, **LIMITS)
        for days, more in (([], []), ([2], [0.1]), ([1500], [0.2]))
    )
    assert retested.supported_days == pytest.approx(plain.supported_days, rel=0.03)
    assert late.lower_days == 365


def test_a_fleet_is_not_bounded_past_its_records():
    result = fleet_drift(drifting_fleet(200, seed=1), **LIMITS)
    assert result.interval_days > 600
    assert (result.lower_days, result.supported_days) == (365, 547.5)


def test_too_little_data_or_too_much_uncertainty_gives_no_interval():
    assert "not enough evidence" in drift(History(), **INPUTS, upper_limit=11).reason
    assert "first day" in drift(History(), **DATA, **INPUTS, upper_limit=10.1).reason


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({}, "upper_limit"),
        ({"lower_limit": 11, "upper_limit": 9}, "upper_limit"),
        ({"upper_limit": 9}, "start_value"),
        ({"upper_limit": 11, "days": [1]}, "drifts"),
    ],
)
def test_bad_drift_input_is_named(inputs, field):
    with pytest.raises(InputError) as raised:
        drift(History(), **DATA | INPUTS | inputs)
    assert list(raised.value.messages) == [field]


@pytest.mark.parametrize("failure_rate", [0, 4e-6])
def test_a_fresh_fleet_meets_the_target_at_the_predicted_interval(failure_rate):
    result = fleet_drift(drifting_fleet(1500, seed=1), **LIMITS, failure_rate=failure_rate)
    random, size = np.random.default_rng(2), 100_000
    value = random.normal(0, 0.05, size) + random.normal(0.001, 0.0004, size) * result.interval_days
    working = random.exponential(size=size) > failure_rate * 24 * result.interval_days
    assert np.mean(working & (abs(value) < 1)) == pytest.approx(0.9, abs=0.015)


def test_the_fleet_bound_covers_the_truth():
    truth = 657.5  # Solves 1 - 0.001·t = Φ⁻¹(0.9)·√(0.05² + (0.0004·t)²).
    bounds = [
        fleet_drift(drifting_fleet(12, seed, days=700), **LIMITS).lower_days for seed in range(60)
    ]
    assert 0.85 <= np.mean(np.array(bounds) < truth) < 1


def test_the_fleet_names_instruments_that_will_leave_tolerance_before_they_are_due():
    fast = [Record("fast", day(0), True, as_left=0), Record("fast", day(100), True, False, 0.5)]
    records = [*drifting_fleet(8, seed=3).records, *fast]
    history = History(records, due={record.instrument: day(400) for record in records})
    assert fleet_drift(history, **LIMITS).details["at_risk"] == [
        {"instrument": "fast", "leaves_on": str(day(200)), "due_on": str(day(400))}
    ]
    retired = replace(history, withdrawn=frozenset({"fast"}))
    assert fleet_drift(retired, **LIMITS).details["at_risk"] == []


def test_a_fleet_that_wanders_out_of_tolerance_is_not_taken_for_a_steady_one():
    records = [
        Record(str(name), day(365 * year), year % 4 != 3, True, found, 0)
        for name in range(10)
        for year, found in enumerate([0, 0.6, -0.6, 1.2, -0.9, 0.3, -0.6])
    ]
    assert fleet_drift(History(records), **LIMITS).interval_days is None


def test_a_small_fleet_is_not_enough_evidence():
    assert "there are 4" in fleet_drift(drifting_fleet(4, seed=1), **LIMITS).reason


def test_the_bound_covers_when_a_few_old_records_carry_the_scatter():
    random, days = np.random.default_rng(1), np.r_[np.full(35, 90.0), np.full(5, 730.0)]
    rate, limits = 0.4 / 365, {"lower_limit": -1, "upper_limit": 1}
    samples = (random.normal(0, rate, len(days)) * days for _ in range(60))
    found = (
        drift(None, start_value=0, target=0.9, days=days, drifts=each, **limits) for each in samples
    )
    assert np.mean([(each.lower_days or 0) <= 1 / 1.645 / rate for each in found]) >= 0.88
