"""Outcomes of a test by repairs, by numerical integration.

Given the estimate after r repairs, the earlier estimates do not depend on the true level. So the
chance that a test is still going, as a function of its estimate, is carried from one repair to the
next just once. Integrating it against the estimate's known density gives the outcomes at any level.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from plans.engine.laws.base import Outcomes, Tails
from plans.engine.laws.smearing import smear as smear
from plans.engine.numerics import Floats

Limits = tuple[float, float]
"""Accept if the log estimate is at most the first, and reject if it is above the second."""

FINE = 32
"""Grid points to a standard step. This gives risks to about a millionth."""

REACH = 16
"""Standard steps beyond which one repair moves the estimate with negligible chance."""

NEGLIGIBLE = 1e-10

BLOCK = 24
"""The most rows that share a grid. All but the recursion itself is done for them at once."""

_AT_ONCE = 1_000_000
"""The most densities in a block of several rows, so that a wide grid needs little memory."""

_CUBIC = (
    np.array(((25, 0, -4, 4, -1), (12, 24, -6, -8, 3), (-1, 0, 12, 4, -3), (0, 0, -2, 0, 1))).T / 24
)
"""The weights of the four points around a limit, by powers of how far it is past the second."""


class Estimate(Protocol):
    """The distribution of a test's estimate. `RepairLaw` explains each part."""

    order: int

    def ratio_tails(self, repairs: float, ratio: float) -> Tails: ...

    def spread(self, repairs: int, chance: float) -> Limits: ...

    def density_terms(self, positions: Floats) -> tuple[Floats, Floats | float]: ...

    def log_scale(self, repairs: Floats) -> Floats: ...

    def drift(self, repairs: int) -> float: ...

    def step_rates(self, repairs: int) -> list[float]: ...


class Bridge:
    """Grids of positions (log estimates plus the law's drift) that grow finer with the repairs."""

    def __init__(self, law: Estimate, badnesses: Sequence[float], resolution: float) -> None:
        self.law = law
        self.logs = np.log(np.clip(badnesses, 1e-100, 1e100))
        self.resolution = resolution
        self._points = resolution * math.sqrt(law.order)
        # Shares of the reach. A sum of phases has a thinner tail than one exponential.
        self.rise = (3 + law.order) / (4 * law.order)
        self.fall = float(min(law.step_rates(1)) < 0)
        self._best, self._worst = float(self.logs.min()), float(self.logs.max())

    def spacing(self, repairs: int) -> float:
        """A power of two, so that successive grids share their points."""
        return 2.0 ** -math.ceil(math.log2(self._points * repairs))

    def extent(self, repairs: int, chance: float = NEGLIGIBLE) -> Limits:
        """The positions that the test passes with less than this chance, at any of the levels."""
        (low, high), drift = self.law.spread(repairs, chance), self.law.drift(repairs)
        return self._best + drift + low, self._worst + drift + high

    def grid(self, repairs: int, low: float, high: float) -> Floats:
        spacing = self.spacing(repairs)
        first, last = math.floor(low / spacing), math.ceil(high / spacing)
        return np.arange(first, last + 1, dtype=float) * spacing

    def densities(self, repairs: int, positions: Floats) -> Floats:
        """A row for each level."""
        return self.densities_over(range(repairs, repairs + 1), positions)[0]

    def densities_over(self, block: range, positions: Floats) -> Floats:
        """By number of repairs, level and position."""
        factors, terms = np.ones((3, len(block))), np.ones((3, len(self.logs), len(positions)))
        factors[0] = block
        factors[2] = self.law.log_scale(factors[0])
        terms[0], terms[1] = self.law.density_terms(positions - self.logs[:, None])
        logs = factors.T.dot(terms.reshape(3, -1))
        return np.exp(logs, out=logs).reshape(len(block), *terms.shape[1:])

    def block(self, repairs: int, stop: int) -> range:
        """The rows that can share this one's grid, on the way up or down to `stop`."""
        way = 1 if stop > repairs else -1
        block = range(repairs, stop, way)[:BLOCK]
        while self.spacing(block[-1]) != self.spacing(repairs):
            block = block[:-1]
        return block

    def outcomes(self, rows: Sequence[Limits]) -> list[Outcomes]:
        """The outcomes of a test from its start."""
        repairs = next(n for n, row in enumerate(rows, 1) if row != (-math.inf, math.inf))
        if repairs == len(rows):
            return [self._at_once(rows, badness) for badness in np.exp(self.logs)]
        positions = self.grid(repairs, *self.extent(repairs))
        return self._follow(rows, repairs, positions, np.ones(len(positions)))

    def outcomes_from(self, rows: Sequence[Limits], repairs: int, at: float) -> list[Outcomes]:
        """The outcomes of a test whose log estimate is `at` after so many repairs."""
        accept, reject = rows[repairs - 1]
        if repairs == len(rows) or not accept < at <= reject:
            stop = np.eye(1, len(rows) + 1, repairs)[0]
            ends = stop * (at <= accept), stop * (at > reject)
            return [Outcomes(*ends, repairs, float(accept < at <= reject))] * len(self.logs)
        return [self._onward(rows, repairs, at, log) for log in self.logs]

    def _onward(self, rows: Sequence[Limits], repairs: int, at: float, log: float) -> Outcomes:
        """The chance of going on is a spike at the estimate, scaled to unit mass by `_follow`."""
        alone = Bridge(self.law, [math.exp(log)], self.resolution // 2)
        low, high = alone.extent(repairs)
        position = min(max(at + self.law.drift(repairs), low), high)
        spacing = alone.spacing(repairs)
        positions = alone.grid(repairs, position - spacing, position + spacing)
        spike = np.maximum(0, 1 - abs(positions - position) / spacing)
        free = [*rows[: repairs - 1], (-math.inf, math.inf), *rows[repairs:]]
        return alone._follow(free, repairs, positions, spike, reach=3 * REACH)[0]

    def _at_once(self, rows: Sequence[Limits], badness: float) -> Outcomes:
        repairs = len(rows)
        accept, reject = (self.law.ratio_tails(repairs, math.exp(at) / badness) for at in rows[-1])
        stop = np.eye(1, repairs + 1, repairs)[0]
        undecided = reject.as_good - accept.as_good
        return Outcomes(stop * accept.as_good, stop * reject.as_bad, repairs, undecided)

    def _follow(
        self,
        rows: Sequence[Limits],
        opening: int,
        positions: Floats,
        going: Floats,
        reach: int = REACH,
    ) -> list[Outcomes]:
        onward = range(opening, len(rows))
        closing = next((n for n in onward if rows[n - 1][0] == rows[n - 1][1]), len(rows))
        drifts = [[self.law.drift(repairs)] for repairs in range(1, closing + 1)]
        limits = np.array(rows[:closing]) + drifts
        stops = np.zeros((len(rows) + 1, 2, len(self.logs)))
        block = range(opening, opening + 1)
        while True:
            own = limits[block.start - 1 : block.stop - 1]
            stops[block.start : block.stop], going = self._carry(block, own, positions, going)
            if block.stop > closing:
                break
            block = self.block(block.stop, closing + 1)
            wider = self._reached(block, limits, reach)
            block = block[: max(1, _AT_ONCE // (len(wider) * len(self.logs)))]
            positions, going = wider, np.interp(wider, positions, going, left=0, right=0)
            going = smear(going, self.law.step_rates(block.start - 1), self.spacing(block.start))
        undecided = self.densities(closing, positions) @ going * self.spacing(closing)
        if rows[closing - 1][0] == rows[closing - 1][1]:
            undecided = np.zeros(len(self.logs))
        totals = stops.sum(axis=(0, 1)) + undecided
        stops, undecided = stops / totals, undecided / totals
        volumes = np.arange(len(stops)) @ stops.sum(axis=1) + len(rows) * undecided
        return [
            Outcomes(stops[:, 0, n], stops[:, 1, n], float(volumes[n]), float(undecided[n]))
            for n in range(len(self.logs))
        ]

    def _reached(self, block: range, limits: Floats, reach: int) -> Floats:
        """The grid of all positions that a test can reach in these rows."""
        before = block.start - 1
        going = limits[before - 1 : block.stop - 2]
        # An open side has no limit to end at, so it is cut at the extent.
        extents = *self.extent(before), *self.extent(block.stop - 2)
        margin = reach / before if reach > REACH else 0
        least, most = min(extents) - margin, max(extents) + margin
        low, high = (min(max(end, least), most) for end in (going.min(), going.max()))
        edge = 4 * self.spacing(before)
        low, high = low - self.fall * reach / before, high + self.rise * reach / before
        return self.grid(block.start, low - edge, high + edge)

    def _carry(
        self, block: range, limits: Floats, positions: Floats, going: Floats
    ) -> tuple[Floats, Floats]:
        """The chances of stopping by row, verdict and level, and what goes on after the block."""
        spacing, size = self.spacing(block.start), len(positions)
        below = _shares_up_to((limits[:, 0] - positions[0]) / spacing, size)
        above = _shares_up_to((positions[-1] - limits[:, 1]) / spacing, size)[:, ::-1].copy()
        low, high = below.shape[1], size - above.shape[1]
        for row, repairs in enumerate(block):
            if row:
                going = smear(going, self.law.step_rates(repairs - 1), spacing)
            accepted, rejected, lowest, highest = below[row], above[row], going[:low], going[high:]
            accepted *= lowest
            rejected *= highest
            lowest -= accepted
            highest -= rejected
        # Densities are dear, and only what leaves needs them.
        stops = [
            np.matvec(self.densities_over(block, positions[:low]), below),
            np.matvec(self.densities_over(block, positions[high:]), above),
        ]
        return np.stack(stops, axis=1) * spacing, going


def _shares_up_to(limits: Floats, size: int) -> Floats:
    """For each limit, in spacings, the leading weights that sum a smooth function up to it.

    The weights integrate the cubic through the four nearest points, so the limit may fall anywhere.
    """
    wholes, past = np.divmod(np.minimum(np.maximum(limits, -3), size + 1)[:, None], 1)
    # Four spare columns on the left take the weights of points before the grid.
    around = wholes.astype(int) + np.arange(3, 7)
    shares = (np.arange(around.max() + 1) < around[:, :1]).astype(float)
    shares[np.arange(len(limits))[:, None], around] = (past ** np.arange(5)).dot(_CUBIC)
    return shares[:, 4 : 4 + size]
