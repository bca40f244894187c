"""What the data show without any distribution: the survival curve, and the plotting positions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from analyses.engine.life.lives import Floats, Lives

MOST_ROWS = 2000
"""Longer series are thinned evenly, though never within their first and last `_KEPT_ENDS`."""
_KEPT_ENDS = 200
_MOST_WORK = 5e7
_MOST_ROUNDS = 20_000


@dataclass(frozen=True)
class Step:
    time: float
    at_risk: float
    reliability: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Position:
    time: float
    probability: float


@dataclass(frozen=True)
class Observed:
    """For each time of failure, the units at risk just before it and those that failed."""

    units: float
    time: Floats
    at_risk: Floats
    failed: Floats
    is_shared_out: bool
    """The counts are expected ones, because intervals overlap."""

    @classmethod
    def of(cls, lives: Lives) -> "Observed":
        """Failures come before survivors at a tie. One in an interval counts at its end."""
        if _overlap(lives):
            return _turnbull(lives)
        times, index = np.unique(lives.time, return_inverse=True)
        failed = np.bincount(index, lives.count * lives.failed)
        at_risk = np.bincount(index, lives.count)[::-1].cumsum()[::-1]
        kept = failed > 0
        return cls(
            lives.units, times[kept], at_risk[kept].astype(float), failed[kept].astype(float), False
        )

    def kaplan_meier(self, confidence: float) -> tuple[Step, ...]:
        """Bounds are Greenwood's, on ln(-ln R). Shared-out counts have none."""
        left = np.maximum(self.at_risk - self.failed, 0)
        reliability = np.cumprod(left / self.at_risk)
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.sqrt(np.cumsum(self.failed / (self.at_risk * left))) / -np.log(reliability)
        power = np.exp(special.ndtri(confidence) * (np.nan if self.is_shared_out else error))
        columns = (
            self.time,
            self.at_risk,
            reliability,
            reliability**power,
            reliability ** (1 / power),
        )
        rows = np.column_stack(columns)[_thinned(self.time.size)].tolist()
        return tuple(
            Step(time, at_risk, share, *(None if np.isnan(bound) else bound for bound in ends))
            for time, at_risk, share, *ends in rows
        )

    def positions(self) -> tuple[Position, ...]:
        """Benard's (i - 0.3)/(n + 0.4), with Johnson's adjusted rank i of the last of each tie."""
        rank = (self.units + 1) * (1 - np.cumprod(1 - self.failed / (self.at_risk + 1)))
        rows = np.column_stack([self.time, (rank - 0.3) / (self.units + 0.4)])
        return tuple(Position(*row) for row in rows[_thinned(len(rows))].tolist() if row[1] > 0)


def _overlap(lives: Lives) -> bool:
    """Whether any row's time or start lies inside another's interval."""
    chosen = lives.is_interval
    if not chosen.any():
        return False
    marks = np.unique(np.concatenate([lives.time, lives.time_from[chosen]]))
    inside = marks.searchsorted(lives.time[chosen]) - marks.searchsorted(lives.time_from[chosen])
    return bool((inside > 1).any())


def _turnbull(lives: Lives) -> Observed:
    """Turnbull (1976): each unit is shared out among the innermost intervals that its own holds."""
    is_exact = lives.failed & ~lives.is_interval
    starts = np.where(lives.is_interval, lives.time_from, lives.time)
    starts = np.where(is_exact, np.nextafter(starts, 0), starts)
    ends = np.where(lives.failed, lives.time, np.inf)
    spans, index = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
    starts, ends, count = *spans.T, np.bincount(index.ravel(), lives.count)
    # An innermost interval closes at the first end after a start.
    marks = np.unique(ends)
    closes = np.unique(marks[marks.searchsorted(starts, "right")])
    first, last = closes.searchsorted(starts, "right"), closes.searchsorted(ends, "right")

    def shared_out(mass: Floats, weights: Floats) -> Floats:
        total = np.concatenate([[0], mass.cumsum()])
        share = weights / (total[last] - total[first])
        steps = np.bincount(first, share, total.size) - np.bincount(last, share, total.size)
        return np.maximum(mass * steps.cumsum()[:-1], 0)

    mass = np.full(closes.size, 1 / closes.size)
    for _ in range(min(_MOST_ROUNDS, int(_MOST_WORK / count.size))):
        before, mass = mass, shared_out(mass, count / count.sum())
        if np.abs(mass - before).sum() < 1e-9:
            break
    failed = shared_out(mass, count * np.isfinite(ends))
    survivors = np.bincount(first, count * np.isinf(ends), closes.size)
    # Those still at risk are in proportion to the chance of lasting, as in Kaplan and Meier's.
    at_risk = failed[::-1].cumsum()[::-1] + survivors[::-1].cumsum()[::-1] - survivors
    hazard = mass / mass[::-1].cumsum()[::-1]
    kept = np.isfinite(closes) & (mass * lives.units > 1e-4)
    return Observed(lives.units, closes[kept], at_risk[kept], (hazard * at_risk)[kept], True)


def _thinned(size: int) -> NDArray[np.intp]:
    every = np.arange(size)
    if size <= MOST_ROWS:
        return every
    middle = np.linspace(_KEPT_ENDS, size - _KEPT_ENDS - 1, MOST_ROWS - 2 * _KEPT_ENDS)
    return np.concatenate([every[:_KEPT_ENDS], middle.astype(int), every[-_KEPT_ENDS:]])
