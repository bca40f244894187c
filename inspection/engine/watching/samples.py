"""A lot's sample in a few numbers, and the spread of a process from many of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

RANGE_MEAN = dict(enumerate((1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078), 2))
RANGE_DEVIATION = dict(enumerate((0.853, 0.888, 0.88, 0.864, 0.848, 0.833, 0.82, 0.808, 0.797), 2))
"""d2 and d3: the mean and the standard deviation of the range of n standard normal values."""

FREEDOM_OF_A_MOVE = 0.6
"""Neighbouring moving ranges share a reading, so each is worth less than a degree of freedom."""


@dataclass(frozen=True)
class Sample:
    """For a count of defectives, `mean` is their share and the rest is unused.

    squares: the sum of squared deviations from the mean.
    moves: the sum of the differences between neighbouring readings, without their signs.
    """

    count: int
    mean: float
    squares: float = 0.0
    range: float = 0.0
    moves: float = 0.0
    first: float = 0.0
    last: float = 0.0

    @classmethod
    def of(cls, readings: Sequence[float]) -> "Sample":
        values = np.asarray(readings, dtype=float)
        shifts = values - values[0]  # so that equal readings have no spread at all
        return cls(
            count=len(values),
            mean=float(values[0] + shifts.mean()),
            squares=float(shifts.var() * len(values)),
            range=float(np.ptp(values)),
            moves=float(np.abs(np.diff(values)).sum()),
            first=float(values[0]),
            last=float(values[-1]),
        )

    @property
    def deviation(self) -> float:
        return math.sqrt(self.squares / (self.count - 1))


@dataclass(frozen=True)
class Sigma:
    """A standard deviation, and its degrees of freedom."""

    value: float = 0.0
    freedom: float = 0.0


def grand_mean(samples: Sequence[Sample]) -> float:
    origin, count = samples[0].mean, sum(each.count for each in samples)
    return origin + sum(each.count * (each.mean - origin) for each in samples) / count


def uses_ranges(samples: Sequence[Sample]) -> bool:
    """The range wastes most of a sample above 10 readings."""
    return all(each.count <= max(RANGE_MEAN) for each in samples)


def within_lots(samples: Sequence[Sample]) -> Sigma:
    """R̄ / d2, weighted by precision if the sizes differ; for large samples the pooled s."""
    several = [each for each in samples if each.count > 1]
    if not several:
        return Sigma()
    if not uses_ranges(several):
        freedom = sum(each.count - 1 for each in several)
        return Sigma(math.sqrt(sum(each.squares for each in several) / freedom), freedom)
    weights = [(RANGE_MEAN[each.count] / RANGE_DEVIATION[each.count]) ** 2 for each in several]
    estimates = [each.range / RANGE_MEAN[each.count] for each in several]
    return Sigma(float(np.average(estimates, weights=weights)), max(1, sum(weights) // 2))


def between_neighbours(samples: Sequence[Sample]) -> Sigma:
    """The mean moving range of all the readings, over d2."""
    moves = sum(each.count for each in samples) - 1
    if not moves:
        return Sigma()
    total = sum(each.moves for each in samples)
    total += sum(abs(later.first - earlier.last) for earlier, later in pairwise(samples))
    return Sigma(total / moves / RANGE_MEAN[2], FREEDOM_OF_A_MOVE * moves)


def overall(samples: Sequence[Sample]) -> Sigma:
    """The s of all the readings together."""
    freedom, mean = sum(each.count for each in samples) - 1, grand_mean(samples)
    squares = sum(each.squares + each.count * (each.mean - mean) ** 2 for each in samples)
    return Sigma(math.sqrt(squares / freedom), freedom) if freedom else Sigma()
