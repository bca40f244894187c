"""The log-likelihood of life data, in the parameters that make it concave.

With z = b·(ln t - centre) - γ·(1, terms), the parameters are θ = (b, γ): b = 1/σ, and γ/b are the
coefficients of μ - centre. Both laws have log-concave densities, so the log-likelihood is concave
in θ, whatever the censoring. It has at most one peak, and its contours are convex.
"""

from dataclasses import dataclass, replace

import numpy as np

from analyses.engine.life.laws import Law
from analyses.engine.life.lives import Flags, Floats, Lives

_CELLS_AT_ONCE = 60_000
_FEW_ROWS = 500
_BINS_A_SIGMA = 16


@dataclass(frozen=True)
class _Block:
    """Rows of one kind. Each column of `design` times θ is a row's z.

    An interval also has `start`: its ln `time_from` less its ln `time`, which is -∞ from 0.
    """

    design: Floats
    count: Floats
    start: Floats

    def binned(self, b: float) -> "_Block":
        """Rows whose z hardly differ, and whose terms are equal, become one row at their mean."""
        if self.count.size <= _FEW_ROWS:
            return self
        width = 1 / (b * _BINS_A_SIGMA)
        keys = (np.floor(self.design[0] / width), np.floor(self.start / width), *self.design[2:])
        bins = np.zeros(self.count.size, dtype=np.int64)
        for key in keys:
            if (key != key[0]).any():
                values, index = np.unique(key, return_inverse=True)
                bins = bins * values.size + index
        if np.ptp(bins) >= bins.size:
            bins = np.unique(bins, return_inverse=True)[1]
        count = np.bincount(bins, self.count).astype(float)
        sums = [np.bincount(bins, self.count * row) for row in (*self.design, self.start)]
        means = np.array(sums)[:, count > 0] / count[count > 0]
        return _Block(means[:-1], count[count > 0], means[-1])


@dataclass(frozen=True)
class Likelihood:
    law: Law
    centre: float
    exact: _Block
    survivors: _Block
    intervals: _Block

    @classmethod
    def of(cls, lives: Lives, law: Law, terms: Floats | None = None) -> "Likelihood":
        """`terms` has a row for each term of the stress model, and a column for each life."""
        logs = np.log(lives.time)
        weights = lives.count * lives.failed if lives.failed.any() else lives.count
        centre = float(logs @ weights / weights.sum())
        design = np.vstack([logs - centre, -np.ones_like(logs), *(() if terms is None else -terms)])
        is_interval = lives.is_interval
        start = np.zeros_like(logs)
        with np.errstate(divide="ignore"):
            start[is_interval] = np.log(lives.time_from[is_interval] / lives.time[is_interval])

        def block(chosen: Flags) -> _Block:
            rows = np.flatnonzero(chosen)
            return _Block(design.take(rows, axis=1), lives.count[rows], start[rows])

        exact = lives.failed & ~is_interval
        return cls(law, centre, block(exact), block(~lives.failed), block(is_interval))

    @property
    def blocks(self) -> tuple[_Block, _Block, _Block]:
        return self.exact, self.survivors, self.intervals

    @property
    def failures(self) -> float:
        return float(self.exact.count.sum() + self.intervals.count.sum())

    @property
    def timed_failures(self) -> float:
        """Those known to have outlived some time above 0. Only they set a limit to the spread."""
        return self.failures - float(self.intervals.count @ np.isinf(self.intervals.start))

    @property
    def jacobian(self) -> float:
        """What turns the likelihood of the logarithms into that of the times."""
        return -float((self.exact.design[0] + self.centre) @ self.exact.count)

    def binned(self, b: float) -> "Likelihood":
        exact, survivors, intervals = (block.binned(b) for block in self.blocks)
        return replace(self, exact=exact, survivors=survivors, intervals=intervals)

    def at(self, thetas: Floats) -> Floats:
        """At each row of `thetas`; -∞ where b is not positive."""
        step = max(1, _CELLS_AT_ONCE // sum(block.count.size for block in self.blocks))
        with np.errstate(all="ignore"):
            parts = [self._at(thetas[i : i + step]) for i in range(0, len(thetas), step)]
        values = np.concatenate(parts)
        return np.where((thetas[:, 0] > 0) & np.isfinite(values), values, -np.inf)

    def slopes(self, theta: Floats) -> tuple[Floats, Floats]:
        """The gradient and the Hessian."""
        gradient, hessian = np.zeros(theta.size), np.zeros((theta.size, theta.size))
        gradient[0] = self.exact.count.sum() / theta[0]
        hessian[0, 0] = -gradient[0] / theta[0]
        with np.errstate(all="ignore"):
            for block, slopes in (
                (self.exact, self.law.density_slopes),
                (self.survivors, self.law.survival_slopes),
            ):
                first, second = slopes(theta @ block.design)
                gradient += block.design @ (block.count * first)
                hessian += (block.design * (block.count * second)) @ block.design.T
            if self.intervals.count.size:
                self._add_interval_slopes(theta, gradient, hessian)
        return gradient, hessian

    def _at(self, thetas: Floats) -> Floats:
        law, (exact, survivors, intervals), b = self.law, self.blocks, thetas[:, :1]
        values = exact.count.sum() * np.log(b[:, 0])
        values += law.log_density(thetas @ exact.design) @ exact.count
        values += law.log_survival(thetas @ survivors.design) @ survivors.count
        if intervals.count.size:
            end = thetas @ intervals.design
            values += self._log_chance(end + b * intervals.start, end) @ intervals.count
        return values

    def _log_chance(self, begin: Floats, end: Floats) -> Floats:
        before = self.law.log_survival(begin)
        return before + np.log(-np.expm1(self.law.log_survival(end) - before))

    def _add_interval_slopes(self, theta: Floats, gradient: Floats, hessian: Floats) -> None:
        law, block = self.law, self.intervals
        end = theta @ block.design
        begin = end + theta[0] * block.start
        log_chance = self._log_chance(begin, end)
        from_design = block.design.copy()
        from_design[0] += np.nan_to_num(block.start, neginf=0)
        scores = np.zeros_like(block.design)
        for z, design, sign in ((end, block.design, 1), (begin, from_design, -1)):
            share = sign * np.exp(law.log_density(z) - log_chance)
            bend = np.where(share != 0, share * law.density_slopes(z)[0], 0)
            scores += design * share
            hessian += (design * (block.count * bend)) @ design.T
        gradient += scores @ block.count
        hessian -= (scores * block.count) @ scores.T
