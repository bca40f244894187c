"""However a true history is typed in, the first decision is the history's own, or there is none.

The plan's risks are those of true histories, so they then hold for each habit too.
benchmarks/habits.py runs many more campaigns, and prints the risks themselves.
"""

import pytest

from tests.acceptance.engine.habits import HABITS, simulate

CAMPAIGNS = 12


@pytest.mark.parametrize("habit", HABITS)
def test_the_first_decision_is_the_true_one(habit):
    order_is_lost = habit.startswith("file with no times") and habit.endswith("first")
    for units in (1, 5, 30):
        found = simulate(habit, units, 2000, CAMPAIGNS) + simulate(habit, units, 1000, CAMPAIGNS)
        wrong = sum(n for (true, first), n in found.items() if first not in (true, "continue"))
        undecided = sum(n for (_true, first), n in found.items() if first == "continue")
        assert (wrong, undecided) == (0, 0) or (order_is_lost and wrong <= 1), (units, found)
