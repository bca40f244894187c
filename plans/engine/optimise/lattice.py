"""The grid of volumes on which a test of hours or trials is optimised."""

import math
from collections.abc import Sequence

import numpy as np

from plans.engine.laws.binomial import log_falling
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.lot import Lot
from plans.engine.numerics import Floats

LOG_RANGE = 600
"""How far a likelihood may fall along one row before it would underflow."""

Flows = tuple[Floats, Floats | float, Floats | float]


class Lattice:
    """Equal cells from no volume to the cap, for likelihoods that fall exponentially along a row.

    dwell: for each badness, the volume spent in a cell per unit of likelihood at its start.
    arrival: the weights of a cell's two ends in summing over where the next failure comes. They
        are exact for the likelihoods at both levels, so errors do not pile up from row to row.
    """

    def __init__(self, law: CountLaw, badnesses: Sequence[float], cap: float, cells: int) -> None:
        self.law, self.cap = law, cap
        self.cells, self.step = cells, cap / cells
        self.exact = law.whole_volume and cells == cap
        self._prepare(badnesses)

    def _prepare(self, badnesses: Sequence[float]) -> None:
        slopes = np.array([self.law.log_path(0, 1, badness) for badness in badnesses])
        self._per_failure = [self.law.log_path(1, 0, badness) for badness in badnesses]
        self._per_cell = (slopes * self.step).tolist()
        self.widest = min(self.cells, int(LOG_RANGE / -min(self._per_cell)))
        self._decay = np.exp(np.outer(self._per_cell, np.arange(self.widest + 1)))
        whole = self.law.whole_volume
        self.dwell = np.expm1(self._per_cell) / (np.expm1(slopes) if whole else slopes)
        sums = self.dwell * np.exp(slopes) if whole else self.dwell
        far = (sums[0] - sums[1]) / (self._decay[0, 1] - self._decay[1, 1])
        self.arrival: tuple[float, float]
        self.arrival = (0.0, 1.0) if self.exact else (sums[0] - far * self._decay[0, 1], far)

    def first_point(self, failures: int) -> int:
        """No trial can fail twice."""
        return int(failures / self.step) if self.law.whole_volume else 0

    def likelihoods(self, failures: int, low: int, high: int) -> tuple[Floats, float]:
        """A row for each badness over the points `low` to `high`, and the log of their scale."""
        pairs = zip(self._per_failure, self._per_cell, strict=True)
        logs = [failures * per_failure + low * per_cell for per_failure, per_cell in pairs]
        scale = max(logs)
        starts = np.array([[math.exp(log - scale)] for log in logs])
        return starts * self._decay[:, : high - low + 1], scale

    def flows(self, failures: int, low: int, likelihoods: Floats, costs: Floats) -> Flows:
        """For the cells of a row: what each costs, and its two weights of `arrival`."""
        return costs, *self.arrival


class LotLattice(Lattice):
    """Likelihoods fall ever faster as a lot runs out, so each cell has weights of its own."""

    law: Lot

    def _prepare(self, badnesses: Sequence[float]) -> None:
        size = self.law.size
        rows = np.arange(min(self.law.faulty(self.law.good), self.cap) + 1.0)
        self._faulty = np.array([[self.law.faulty(badness)] for badness in badnesses], dtype=float)
        self._found = log_falling(self._faulty, rows)
        self._items = np.linspace(0, self.cap, self.cells + 1)
        self._drawn = log_falling(size, self._items)
        self._sound = log_falling(size - self._faulty, self._items)
        self.widest = self.cells
        self.dwell, self.arrival = np.ones(len(badnesses)), (0.0, 1.0)

    def likelihoods(self, failures: int, low: int, high: int) -> tuple[Floats, float]:
        if self.exact:
            sound = self._sound[:, low - failures : high - failures + 1]
        else:
            drawn = self._items[low : high + 1]
            sound = log_falling(self.law.size - self._faulty, drawn - failures)
        logs = sound - self._drawn[low : high + 1]
        logs += self._found[:, failures, None]
        scale = max(float(logs[:, 0].max()), -1e9)
        return np.exp(logs - scale), scale

    def flows(self, failures: int, low: int, likelihoods: Floats, costs: Floats) -> Flows:
        """At both levels, the weights turn the next row's likelihoods into what this row loses."""
        if self.exact:
            return costs, *self.arrival
        faulty, drawn = self._faulty[:2], self._items[low : low + len(costs)]
        later = likelihoods[:2] * (faulty - failures)
        later /= np.maximum(self.law.size - faulty - drawn + failures + 1, 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            lost, growth = -np.diff(likelihoods[:2]) / later[:, :-1], later[:, 1:] / later[:, :-1]
            far = (lost[0] - lost[1]) / (growth[0] - growth[1])
            near = lost[0] - far * growth[0]
        # Where a level has become impossible, the trapezoid serves.
        half = (self.step - 1) / 2
        known = (near > 0) & (far > 0) & (far < 2 * self.step)
        spent = (half + 1) * costs
        spent[:-1] += half * costs[1:]
        return spent, np.where(known, near, half), np.where(known, far, half + 1)
