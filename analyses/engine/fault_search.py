"""The order of checks that finds the failed block of a chain soonest, on average.

A check at a block's output tells whether the fault is at or before it, so the suspects are always
neighbours, and the best check for each stretch follows from those for the shorter ones. Source:
Kozlov (2018), 3.1, which halves the suspects whatever their rates and the checks' times.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

from core.engine.errors import InputError
from core.engine.text import gettext as _

MAX_BLOCKS = 200
_TIE = 1 + 1e-12

Floats = NDArray[np.float64]


class Block(TypedDict):
    failure_rate: float
    check_minutes: NotRequired[float | None]
    name: NotRequired[str]


@dataclass(frozen=True)
class Case:
    """The blocks are in signal order. The last one's output is never checked."""

    blocks: Sequence[Block]

    def __post_init__(self) -> None:
        if len(self.blocks) < 2:
            raise InputError("blocks", _("Give at least two blocks: one needs no search."))
        if not any(block["failure_rate"] for block in self.blocks):
            raise InputError("blocks", _("At least one failure rate must be above zero."))
        for row, block in enumerate(self.blocks[:-1], 1):
            if block.get("check_minutes") is None:
                message = _("Row %(row)s needs its time to check. Only the last block has none.")
                raise InputError("blocks", message % {"row": row})


@dataclass(frozen=True)
class Check:
    """While blocks `first` to `last` are suspect, check the output of `block`. All count from 1."""

    first: int
    last: int
    block: int


@dataclass(frozen=True)
class Suspect:
    """A block's chance of being the failed one, and what it then takes to find it."""

    probability: float
    checks: int
    minutes: float


@dataclass(frozen=True)
class Result:
    """In `tree`, each check is followed by those after a bad signal, then after a good one."""

    mean_minutes: float
    worst_minutes: float
    first_check: int
    halving_minutes: float
    tree: tuple[Check, ...]
    blocks: tuple[Suspect, ...]


def solve(case: Case) -> Result:
    rates = np.array([block["failure_rate"] for block in case.blocks], dtype=float)
    minutes = np.array([block["check_minutes"] for block in case.blocks[:-1]], dtype=float)
    chances = rates / rates.sum()
    best = _best_checks(chances, minutes)
    tree = _tree(len(rates), lambda first, last: int(best[first - 1, last - 1]) + 1)
    halving = _tree(len(rates), lambda first, last: (first + last - 1) // 2)
    times, counts = _spent(tree, minutes), _spent(tree, np.ones_like(minutes))
    return Result(
        mean_minutes=float(chances @ times),
        worst_minutes=float(times.max()),
        first_check=tree[0].block,
        halving_minutes=float(chances @ _spent(halving, minutes)),
        tree=tree,
        blocks=tuple(
            Suspect(float(chance), int(count), float(time))
            for chance, count, time in zip(chances, counts, times, strict=True)
        ),
    )


def _best_checks(chances: Floats, minutes: Floats) -> NDArray[np.intp]:
    """By first and last suspect, from 0. Of equally good checks, the earliest."""
    count = len(chances)
    cost, best = np.zeros((count, count)), np.zeros((count, count), dtype=np.intp)
    for first in reversed(range(count)):
        weight = chances[first]
        for last in range(first + 1, count):
            weight += chances[last]
            onwards = cost[first, first:last] + cost[first + 1 : last + 1, last]
            options = weight * minutes[first:last] + onwards
            cost[first, last] = options.min()
            best[first, last] = first + np.argmax(options <= cost[first, last] * _TIE)
    return best


def _tree(count: int, choose: Callable[[int, int], int]) -> tuple[Check, ...]:
    checks, stretches = [], [(1, count)]
    while stretches:
        first, last = stretches.pop()
        if first < last:
            block = choose(first, last)
            checks.append(Check(first, last, block))
            stretches += [(block + 1, last), (first, block)]
    return tuple(checks)


def _spent(tree: Sequence[Check], costs: Floats) -> Floats:
    """For each block, the cost of the checks that lead to it."""
    spent = np.zeros(len(costs) + 1)
    for check in tree:
        spent[check.first - 1 : check.last] += costs[check.block - 1]
    return spent
