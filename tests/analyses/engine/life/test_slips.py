"""Slips in the data that would give a confident and wrong figure."""

import pytest

from analyses.engine import accelerated_life, life_fit
from analyses.methods.life.examples import INSULATION, TWENTY_UNITS
from tests.analyses.engine.life.data import inspected, rows
from tests.analyses.engine.life.test_accelerated_life import DAMP, HOME, VOLTAGE


def all_failed(made):
    return [row | {"failed": True} for row in made]


def said(result):
    return " ".join(result.warnings)


def test_times_that_differ_only_by_rounding_are_equal():
    result = life_fit.solve(life_fit.Case(rows((0.3, 0.1 + 0.2, 0.3))))
    assert result.parameters is None
    assert "the same time" in result.warnings[0]
    levels = rows((0.3, 0.1 + 0.2), stress=2) + rows((0.1, 0.3 - 0.2), stress=3)
    case = accelerated_life.Case("inverse_power", levels, {"stress": 1})
    assert accelerated_life.solve(case).parameters is None


@pytest.mark.parametrize(
    ("made", "is_odd"),
    [
        (all_failed(TWENTY_UNITS), True),
        ([row | {"failed": not row["failed"]} for row in TWENTY_UNITS], True),
        (TWENTY_UNITS, False),
        (rows((7, 7, 7)), False),
        (rows((3, 9, 9, 9), 9, 4), False),
        (inspected((0, 5, 2), (5, 9, 3), (9, 20, 8)), False),
    ],
)
def test_survivors_marked_as_failures_are_warned_of(made, is_odd):
    assert ("marked as failed" in said(life_fit.solve(life_fit.Case(made)))) is is_odd


IN_KELVINS = [row | {"temperature": row["temperature"] + 273.15} for row in INSULATION]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (("arrhenius", IN_KELVINS, {"temperature": 130}), "Even the mildest level"),
        (("arrhenius", INSULATION, {"temperature": 403}), "temperature in use is higher"),
        (("inverse_power", VOLTAGE, {"stress": 0.06}), "Even the mildest level"),
        (("inverse_power", VOLTAGE, {"stress": 60_000}), "stress in use is higher"),
        (("arrhenius", DAMP, HOME), "humidity is not the same throughout"),
        (("arrhenius", all_failed(INSULATION), {"temperature": 130}), "marked as failed"),
    ],
)
def test_a_slip_in_an_accelerated_test_is_warned_of(case, words):
    assert words in said(accelerated_life.solve(accelerated_life.Case(*case)))


@pytest.mark.parametrize(
    "case", [("peck", DAMP, HOME), ("inverse_power", VOLTAGE, {"stress": 300})]
)
def test_a_sound_accelerated_test_has_no_warning(case):
    assert accelerated_life.solve(accelerated_life.Case(*case)).warnings == ()
