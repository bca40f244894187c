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
