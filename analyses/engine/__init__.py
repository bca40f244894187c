"""The mathematics. In each method a `Case` checks its inputs and `solve(case)` answers."""
