"""Arithmetic on columns whose rows come in consecutive groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wholes = NDArray[np.int64]
Flags = NDArray[np.bool_]


def changes(*columns: NDArray[Any]) -> Flags:
    """Where a row differs from the one before in any of the columns; true of the first."""
    differs = np.zeros(len(columns[0]), bool)
    differs[:1] = True
    for column in columns:
        differs[1:] |= column[1:] != column[:-1]
    return differs


def group_numbers(opens: Flags) -> Wholes:
    return np.cumsum(opens) - 1


def closes(opens: Flags) -> Flags:
    return np.roll(opens, -1)


def totals(opens: Flags, values: NDArray[Any]) -> Floats:
    """For each row, the sum over its group."""
    groups = group_numbers(opens)
    return np.bincount(groups, values)[groups].astype(float)


def running_totals(opens: Flags, values: NDArray[Any]) -> Floats:
    sums = np.cumsum(values, dtype=np.longdouble)
    return (sums - (sums - values)[opens][group_numbers(opens)]).astype(float)


def latest(opens: Flags, marked: Flags) -> Wholes:
    """For each row, the index of the nearest marked row of its group at or before it, or -1."""
    index = np.arange(len(opens))
    found = np.maximum.accumulate(np.where(marked, index, -1))
    return np.where(found >= np.maximum.accumulate(np.where(opens, index, 0)), found, -1)


def soonest(opens: Flags, marked: Flags) -> Wholes:
    """As `latest`, at or after each row."""
    found = latest(closes(opens)[::-1], marked[::-1])[::-1]
    return np.where(found < 0, -1, len(opens) - 1 - found)


def least(opens: Flags, values: Floats) -> Floats:
    """For each row, the least value of its group."""
    if not len(values):
        return values
    return np.minimum.reduceat(values, np.flatnonzero(opens))[group_numbers(opens)]
