"""A line of sensing cells whose logic corrects every failure but a run of adjacent ones.

The recurrence is exact. The source, Semenov (VNIIM, 1971), has a wrong formula 2, and its formula 3
is an approximation.
"""

from bisect import bisect_left
from dataclasses import dataclass

from core.engine.curves import Curve
from core.engine.errors import InputError
from core.engine.text import gettext as _

MAX_CELLS = 100_000
_ROUNDING = 1e-15


@dataclass(frozen=True)
class Case:
    """`run_length` adjacent failed cells defeat the logic; 1 means that it corrects nothing."""

    cells: int
    cell_failure_probability: float
    run_length: int
    target: float | None = None

    def __post_init__(self) -> None:
        if self.run_length > self.cells:
            message = _("A run cannot be longer than the line, which has %(cells)s.")
            raise InputError("run_length", message % {"cells": self.cells})


@dataclass(frozen=True)
class Result:
    """`run_lengths` holds the reliability with the shortest runs, and around those that matter."""

    reliability: float
    uncorrected_reliability: float
    run_length_needed: int | None
    run_lengths: Curve


def solve(case: Case) -> Result:
    needed = _run_length_needed(case)
    near = {n + step for n in (2, case.run_length, needed or 1) for step in range(-2, 3)}
    lengths = sorted(n for n in near if 1 <= n <= case.cells)
    chances = {n: _reliability(case, n) for n in lengths}
    return Result(chances[case.run_length], chances[1], needed, Curve.of(lengths, chances.values()))


def _reliability(case: Case, run_length: int) -> float:
    failed = case.cell_failure_probability
    if run_length == 1:
        return (1 - failed) ** case.cells
    run = failed**run_length
    by_cells = [1.0] * run_length + [1 - run]
    for before in range(case.cells - run_length):
        # The first run ends at the next cell: no run so far, a sound cell, then the failed ones.
        by_cells.append(by_cells[-1] - by_cells[before] * (1 - failed) * run)
    return max(0.0, by_cells[-1])


def _run_length_needed(case: Case) -> int | None:
    target = case.target
    # A long enough run rounds to certainty, which cells that can fail never give.
    if target is None or (target == 1 and case.cell_failure_probability):
        return None
    lengths = range(1, case.cells + 1)
    place = bisect_left(lengths, True, key=lambda n: _reliability(case, n) >= target - _ROUNDING)
    return lengths[place] if place < case.cells else None
