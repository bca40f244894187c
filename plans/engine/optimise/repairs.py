"""Backward induction for tests by repairs, over the estimate after each repair.

With f0 and f1 the estimate's densities at the two levels, accepting gains g = A f0 - B f1 over
rejecting. Since g is a martingale, one more repair is worth only the chance of changing the
verdict, plus the option to go on after it, less its cost.
"""

import math
from functools import cached_property

import numpy as np

from plans.engine.laws.base import Boundary, Fixed
from plans.engine.laws.bridge import REACH, Bridge, Limits
from plans.engine.laws.repairs import RepairLaw
from plans.engine.laws.smearing import smear
from plans.engine.numerics import Floats
from plans.engine.optimise.problem import LONG_CAP, Candidate, Problem

COARSE = 5
"""Grid points to a standard step in a sketch. A short plan is less smooth, and can afford more."""

SHORT, LARGE = 20, 80
"""In repairs."""

DIGITS = 6
"""Of a threshold; one more where the risks are dear."""

OUT_OF_REACH = 1e-6
"""A threshold with less chance than this of being crossed is left out of the table."""

MARGIN = 2e-4
"""The share of each risk kept in hand for the error of the numerical integration."""

_EITHER_WAY = np.array([[-1.0], [1.0]])


class RepairProblem(Problem):
    law: RepairLaw

    def __init__(self, law: RepairLaw, cap: float, weights: dict[float, float]) -> None:
        super().__init__(law, cap, weights)
        self.limits = self.targets * (1 - MARGIN)
        cap = self.cap
        self._sketching = self._solving = COARSE * (1.0 if cap > LARGE else 2 if cap > SHORT else 4)
        if cap > LARGE:
            self._solving /= law.coarseness
        if cap > max(LARGE, LONG_CAP * law.one_stage.volume):
            # Risks are cheap here, and a limit that is slightly off costs only the square of that.
            self._sketching, self._solving = self._solving, self._solving / 2
        grids = Bridge(law, self.badnesses, COARSE)
        self._extents = [grids.extent(repairs) for repairs in range(1, int(cap) + 1)]
        self._likely = [grids.extent(repairs, OUT_OF_REACH) for repairs in range(1, int(cap) + 1)]

    def solve(self, prices: Floats, fineness: int = 1) -> Boundary:
        grids = Bridge(self.law, self.badnesses, fineness * self._solving)
        is_dear = prices @ self.targets > self.cap
        return self.law.boundary_of(self._induct(grids, prices), DIGITS + int(is_dear))

    def sketch(self, boundary: Boundary, fineness: int = 1) -> Candidate:
        ends = self.law.outcomes(boundary, self.badnesses, resolution=fineness * self._sketching)
        return self._candidate(boundary, ends)

    def confirm(self, sketched: Candidate) -> Candidate:
        return self.assess(sketched.boundary)

    def risks_at_cap(self, prices: Floats, waiting: bool = False) -> Floats:
        positions, evidence = self._final_evidence
        even = float(np.interp(math.log(prices[0] / prices[1]), evidence, positions))
        risks = self.law.fixed_risks(Fixed(self.cap, math.exp(even)))
        return np.array((risks.producer, risks.consumer))

    @cached_property
    def _final_evidence(self) -> tuple[Floats, Floats]:
        """Log estimates at the cap, and the log likelihood ratio of bad to good at each."""
        law, cap = self.law, int(self.cap)
        estimates = np.linspace(*self._extents[-1], 4000) - law.drift(cap)
        bad, good = law.log_density(cap, estimates - np.log([[law.bad], [law.good]]))
        return estimates, bad - good

    def _induct(self, grids: Bridge, prices: Floats) -> list[Limits]:
        """The limits on the log estimate after each repair."""
        cap = int(self.cap)
        found: list[Limits] = []
        block, positions = range(cap, cap - 1, -1), grids.grid(cap, *self._extents[-1])
        options = np.zeros((2, len(positions)))
        while True:
            ends, regrets = self._solve_block(grids, block, positions, options, prices)
            for repairs, limits in zip(block, ends, strict=True):
                is_closed = limits[0] > limits[1]
                found.append((self._even(repairs, positions, prices),) * 2 if is_closed else limits)
                if repairs == 1:
                    return [self._row(row, *ends) for row, ends in enumerate(found[::-1], 1)]
                # A grid serves until the limits have used up a quarter of the room around them.
                low, high = self._around(grids, repairs - 1, found[-1], 0.75 * REACH)
                if low < positions.item(0) or high > positions.item(-1):
                    break
            regret, block = regrets[block.index(repairs)], grids.block(repairs - 1, 0)
            stretch = self._around(grids, block.start, _heading(found, len(block) - 1), REACH)
            positions, options = self._back(grids, block.start, stretch, positions, regret)

    def _solve_block(
        self, grids: Bridge, block: range, positions: Floats, options: Floats, prices: Floats
    ) -> tuple[list[Limits], Floats]:
        """For each row: where the test goes on, and what accepting and rejecting there forgo."""
        terms = np.array([np.zeros(len(self.weights)), self.weights])
        terms[0, :2] = prices[0], -prices[1]
        stakes = terms @ grids.densities_over(block, positions)
        gains, costs = stakes[:, :1], stakes[:, 1]
        accepts, regrets = gains[:, 0] > 0, np.maximum(_EITHER_WAY * gains, 0)
        advantages, spacing = -costs, grids.spacing(block.start)
        for row, repairs in enumerate(block):
            if row:
                options = self._expected(regrets[row - 1], repairs, spacing)
            advantage, regret = advantages[row], regrets[row]
            advantage += np.where(accepts[row], options[0], options[1])
            regret += np.maximum(advantage, 0)
        return _going_on(positions, advantages / (costs + 1e-300)), regrets

    def _back(
        self, grids: Bridge, repairs: int, stretch: Limits, positions: Floats, regrets: Floats
    ) -> tuple[Floats, Floats]:
        """A new grid for this row, and on it the regrets to expect in the row after it."""
        wider = grids.grid(repairs + 1, *stretch)
        moved = np.array([np.interp(wider, positions, each, left=0, right=0) for each in regrets])
        options = self._expected(moved, repairs, grids.spacing(repairs + 1))
        if grids.spacing(repairs) == grids.spacing(repairs + 1):
            return wider, options
        shared = np.remainder(wider, grids.spacing(repairs)) == 0
        return wider[shared], options[:, shared]

    def _expected(self, later: Floats, repairs: int, spacing: float) -> Floats:
        return smear(later, [-rate for rate in self.law.step_rates(repairs)], spacing)

    def _row(self, repairs: int, accept: float, reject: float) -> Limits:
        """From positions to log estimates, without the limits that are out of reach."""
        (least, most), drift = self._likely[repairs - 1], self.law.drift(repairs)
        if accept != reject:
            accept = accept if accept > least else -math.inf
            reject = reject if reject < most else math.inf
        return accept - drift, reject - drift

    def _around(self, grids: Bridge, repairs: int, limits: Limits, steps: float) -> Limits:
        """The positions from which one more repair may end between these limits."""
        reach = steps * max(grids.rise, grids.fall) / repairs
        least, most = self._extents[repairs - 1]
        low, high = max(limits[0], least) - reach, min(limits[1], most) + reach
        return (least, most) if low >= high else (low, high)

    def _even(self, repairs: int, positions: Floats, prices: Floats) -> float:
        """The position at which accepting and rejecting cost the same."""
        ratios = positions - self.law.drift(repairs) - np.log([[self.law.bad], [self.law.good]])
        bad, good = self.law.log_density(repairs, ratios)
        return float(np.interp(math.log(prices[0] / prices[1]), bad - good, positions))


def _heading(found: list[Limits], rows: int) -> Limits:
    """What the limits will have covered after so many more rows, if they move on as they did."""
    (accept, reject), before = found[-1], found[-2:][0]
    return accept - rows * max(before[0] - accept, 0), reject + rows * max(reject - before[1], 0)


def _going_on(positions: Floats, advantages: Floats) -> list[Limits]:
    """By row, the ends of the stretch where going on has the advantage; reversed if it has none."""
    rows, last = np.arange(len(advantages)), len(positions) - 1
    peaks, stopping = advantages.argmax(axis=1), advantages <= 0
    after = np.arange(len(positions)) > peaks[:, None]
    below, above = (stopping & ~after)[:, ::-1].argmax(axis=1), (stopping & after).argmax(axis=1)
    # Where the stretch runs to the end of the grid, `argmax` has found nothing, and gives 0.
    outer = np.array((last - below, above))
    is_open = np.array((below, above)) == 0
    inner = np.clip(outer + np.array(((1,), (-1,))), 0, last)
    inside, outside = advantages[rows, inner], advantages[rows, outer]
    share = inside / np.where(inside > outside, inside - outside, 1)
    ends = positions[inner] + share * (positions[outer] - positions[inner])
    ends = np.where(is_open, positions[[0, -1], None], ends)
    ends[:, stopping[rows, peaks]] = (math.inf,), (-math.inf,)
    return list(zip(*ends.tolist(), strict=True))
