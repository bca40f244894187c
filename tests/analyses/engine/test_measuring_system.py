from dataclasses import replace

import numpy as np
import pytest

from analyses.engine.measuring_system import Case, solve

CASE = Case(0.02, 0.002, 0.1, 0.25, 3, 0.7, 0.03, 0.004)


def formula_8(sensor_repair):
    """Kozlov and Paderno (1973); with no repair of sensors it is their formula 9."""
    leaving = sensor_repair + 0.004
    stay = 0.02 / leaving * (1 - (0.03 / (leaving + 0.03)) ** 3)
    return (1 + 0.7 * stay) / (1 + stay * (1 - sensor_repair / 0.25) + 0.022 / 0.25)


def test_the_chain_gives_the_published_formulas():
    result = solve(CASE)
    outputs = {policy.policy: policy.output for policy in result.policies}
    assert result.output == pytest.approx(0.942612, abs=5e-7)
    assert outputs["repair_running"] == pytest.approx(formula_8(0.1))
    assert outputs["repair_at_stop"] == pytest.approx(formula_8(0))
    assert result.best_policy == "repair_running"


def test_stopping_at_every_failure_gives_the_formula_of_kozlov_and_fridman():
    stopping = solve(Case(0.02, 0.002, 0.25, 0.25, 3, 0.7)).policies[-1]
    assert stopping.output == pytest.approx(0.25 / (0.25 + 0.022))


SENSORS = [{"rate_share": share, "weight": weight} for share, weight in ((1, 5), (3, 3), (6, 2))]


def test_unequal_sensors_leave_the_policies_as_they_are():
    result = solve(replace(CASE, sensors=SENSORS))
    outputs = (result.deferred_output, result.immediate_output)
    assert outputs == pytest.approx((0.350765, 0.827815), abs=5e-7)
    assert result.better_repair == "immediate"
    assert result.policies == solve(CASE).policies
    assert solve(CASE).deferred_output is None


def test_deferred_output_agrees_with_a_chain_over_every_set_of_failed_sensors():
    stopped, rates = 8, np.zeros((9, 9))
    rates[:stopped, stopped], rates[stopped, 0] = 0.002, 0.25
    output = np.zeros(9)
    for failed in range(stopped):
        for place, sensor in enumerate(SENSORS):
            if not failed & 2**place:
                rates[failed, failed | 2**place] = 0.02 * sensor["rate_share"] / 10
                output[failed] += sensor["weight"] / 10
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T[1:], np.ones(9)])
    shares = np.linalg.solve(balance, np.eye(9)[-1])
    assert solve(replace(CASE, sensors=SENSORS)).deferred_output == pytest.approx(shares @ output)


def test_if_the_central_unit_never_fails_only_sensors_that_never_fail_are_left():
    sensors = [{"rate_share": 0, "weight": 9}, {"rate_share": 1, "weight": 1}]
    result = solve(replace(CASE, central_failure_rate=0, sensors=sensors))
    assert (result.deferred_output, result.better_repair) == (pytest.approx(0.9), "deferred")
