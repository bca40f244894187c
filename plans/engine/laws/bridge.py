"""Outcomes of a test by repairs, by numerical integration.

Given the estimate after r repairs, the earlier estimates do not depend on the true level. So the
chance that a test is still going, as a function of its estimate, is carried from one repair to the
next just once. Integrating it against the estimate's known density gives the outcomes at any level.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.linalg.lapack import dpttrs, dtbtrs

from plans.engine.laws.base import Outcomes, Tails
from plans.engine.numerics import Floats

Limits = tuple[float, float]
"""Accept if the log estimate is at most the first, and reject if it is above the second."""

FINE = 32
"""Grid points to a standard step. This gives risks to about a millionth."""

REACH = 16
"""Standard steps beyond which one repair moves the estimate with negligible chance."""

NEGLIGIBLE = 1e-10


_EDGE = 4
"""The points that share in a limit, two on either side."""


class Estimate(Protocol):
    """The distribution of a test's estimate. `RepairLaw` explains each part."""

    order: int

    def ratio_tails(self, repairs: float, ratio: float) -> Tails: ...

    def spread(self, repairs: int, chance: float) -> Limits: ...

    def log_density(self, repairs: int, log_ratios: Floats) -> Floats: ...

    def drift(self, repairs: int) -> float: ...

    def step_rates(self, repairs: int) -> list[float]: ...


class Bridge:
    """Grids of positions (log estimates plus the law's drift) that grow finer with the repairs."""

    def __init__(self, law: Estimate, badnesses: Sequence[float], resolution: int) -> None:
        self.law = law
        self.logs = np.log(np.clip(badnesses, 1e-100, 1e100))
        self.resolution = resolution
        self._points = resolution * math.sqrt(law.order)
        self._column = self.logs[:, None]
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
        drift = self.law.drift(repairs)
        ratios = (positions - drift if drift else positions) - self._column
        logs = self.law.log_density(repairs, ratios)
        return np.exp(logs, out=logs)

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
        stops = np.zeros((len(rows) + 1, 2, len(self.logs)))
        spacings = np.zeros(len(stops))
        for repairs in range(opening, len(rows) + 1):
            spacing, drift = self.spacing(repairs), self.law.drift(repairs)
            accept, reject = rows[repairs - 1]
            start, end = positions.item(0), positions.item(-1)
            below = _share_up_to(going, (accept + drift - start) / spacing)
            above = _share_up_to(going[::-1], (end - reject - drift) / spacing)[::-1]
            low, high = len(below), len(going) - len(above)
            # Densities are dear, and only what leaves needs them.
            densities = self.densities(repairs, np.concatenate((positions[:low], positions[high:])))
            stops[repairs, 0] = densities[:, :low].dot(below)
            stops[repairs, 1] = densities[:, low:].dot(above)
            spacings[repairs] = spacing
            going[:low] -= below
            going[high:] -= above
            kept = slice(max(low - _EDGE, 0), high + _EDGE)
            positions, going = positions[kept], going[kept]
            if repairs == len(rows) or not len(going) or accept == reject:
                break
            positions, going = self._step(repairs, positions, going, reach)
        stops *= spacings[:, None, None]
        undecided = self.densities(repairs, positions) @ going * spacing
        if accept == reject:
            undecided = np.zeros(len(self.logs))
        totals = stops.sum(axis=(0, 1)) + undecided
        stops, undecided = stops / totals, undecided / totals
        volumes = np.arange(len(stops)) @ stops.sum(axis=1) + len(rows) * undecided
        return [
            Outcomes(stops[:, 0, n], stops[:, 1, n], float(volumes[n]), float(undecided[n]))
            for n in range(len(self.logs))
        ]

    def _step(
        self, repairs: int, positions: Floats, going: Floats, reach: int
    ) -> tuple[Floats, Floats]:
        rates = self.law.step_rates(repairs)
        before, spacing = self.spacing(repairs), self.spacing(repairs + 1)
        # An open side would grow with every repair, if it were not cut at the extent.
        least, most = self.extent(repairs)
        margin = reach / repairs if reach > REACH else 0
        low = min(max(positions.item(0), least - margin), most + margin)
        high = min(max(positions.item(-1), least - margin), most + margin)
        below = reach / repairs if min(rates) < 0 else before
        wider = self.grid(repairs + 1, low - below, high + reach / repairs)
        if spacing == before:
            going = moved_to(wider, positions, going, spacing)
        else:
            ends = positions[0] - before, positions[-1] + before
            going = np.interp(wider, np.r_[ends[0], positions, ends[1]], np.r_[0, going, 0])
        return wider, smear(going, rates, spacing)


def moved_to(grid: Floats, positions: Floats, values: Floats, spacing: float) -> Floats:
    """The last axis on another stretch of the same grid, with zeros where it has no values."""
    shift = round((positions.item(0) - grid.item(0)) / spacing)
    moved = np.zeros((*values.shape[:-1], len(grid)))
    begin, end = max(shift, 0), min(shift + len(positions), len(grid))
    if begin < end:
        moved[..., begin:end] = values[..., begin - shift : end - shift]
    return moved


def smear(values: Floats, rates: Sequence[float], spacing: float) -> Floats:
    """Convolve the last axis with exponential densities; a negative rate smears downwards.

    Each is the bilinear recursion y[n] = (1 - 2g) y[n-1] + g (x[n] + x[n-1]), which keeps the
    exponential's mass, mean and variance exactly. LAPACK runs it as a banded system, and a rate
    with its opposite as one symmetric system, in half the time.
    """
    size = values.shape[-1]
    if len(rates) == 2 and rates[0] == -rates[1]:
        gain = _gain(rates[0], spacing)
        source = values + values
        source[..., 1:] += values[..., :-1]
        source[..., :-1] += values[..., 1:]
        diagonal, beside = np.empty(size), np.empty(size - 1)
        diagonal.fill(gain**-2)
        beside.fill(2 * gain - 1)
        return dpttrs(diagonal, beside, source.T, overwrite_b=True)[0].T
    band = np.empty((2, size), order="F")
    for rate in rates:
        direction, gain = 1 if rate > 0 else -1, _gain(rate, spacing)
        scaled = gain * values[..., ::direction]
        source = scaled.copy()
        source[..., 1:] += scaled[..., :-1]
        band.fill(2 * gain - 1)
        solved = dtbtrs(band, source.T, uplo="L", diag="U", overwrite_b=True)[0]
        values = solved.T[..., ::direction]
    return values


def _gain(rate: float, spacing: float) -> float:
    return abs(rate) * spacing / (2 + abs(rate) * spacing)


def _share_up_to(values: Floats, limit: float) -> Floats:
    """The leading values, weighted so that they sum a smooth function up to a limit, in spacings.

    The weights integrate the cubic through the four nearest points, so the limit may fall anywhere.
    """
    if limit < -2:
        return values[:0].copy()
    if limit > len(values) + 1:
        return values.copy()
    point = math.floor(limit)
    past = limit - point
    weights = (
        0.5 + _far(1 + past),
        0.5 + _near(past),
        0.5 - _near(1 - past),
        0.5 - _far(2 - past),
    )
    share = values[: point + 3].copy()
    if 0 < point < len(values) - 2:
        share[-_EDGE:] *= weights
        return share
    for index, weight in enumerate(weights, point - 1):
        if 0 <= index < len(share):
            share[index] *= weight
    return share


def _near(away: float) -> float:
    return away * (1 + away * (-1 / 4 + away * (-1 / 3 + away / 8)))


def _far(away: float) -> float:
    return 1 / 2 + (2 - away) ** 2 * (2 - (2 - away) ** 2) / 24
