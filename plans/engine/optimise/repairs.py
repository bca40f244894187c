"""Backward induction for tests by repairs, over the estimate after each repair.

With f0 and f1 the estimate's densities at the two levels, accepting gains g = A f0 - B f1 over
rejecting. Since g is a martingale, one more repair is worth only the chance of changing the
verdict, plus the option to go on after it, less its cost.
"""

import math
from functools import cached_property

import numpy as np

from plans.engine.laws.base import Boundary, Fixed
from plans.engine.laws.bridge import REACH, Bridge, Limits, moved_to, smear
from plans.engine.laws.repairs import RepairLaw
from plans.engine.numerics import Floats
from plans.engine.optimise.problem import Candidate, Problem

COARSE = 5
"""Grid points to a standard step in a sketch. A short plan is less smooth, and can afford more."""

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
        self._resolution = COARSE * (1 if cap > 80 else 2 if cap > 20 else 4)
        grids = Bridge(law, self.badnesses, COARSE)
        self._extents = [grids.extent(repairs) for repairs in range(1, int(cap) + 1)]
        self._likely = [grids.extent(repairs, OUT_OF_REACH) for repairs in range(1, int(cap) + 1)]

    def solve(self, prices: Floats, fineness: int = 1) -> Boundary:
        grids = Bridge(self.law, self.badnesses, fineness * self._resolution)
        is_dear = prices @ self.targets > self.cap
        return self.law.boundary_of(self._induct(grids, prices), DIGITS + int(is_dear))

    def sketch(self, boundary: Boundary, fineness: int = 1) -> Candidate:
        ends = self.law.outcomes(boundary, self.badnesses, resolution=fineness * self._resolution)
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
        law, cap = self.law, int(self.cap)
        rows: list[Limits] = []
        positions = grids.grid(cap, *self._extents[-1])
        options = np.zeros((2, len(positions)))
        terms = np.array([np.zeros(len(self.weights)), self.weights])
        terms[0, :2] = prices[0], -prices[1]
        for repairs in range(cap, 0, -1):
            densities = grids.densities(repairs, positions)
            gain, cost = terms.dot(densities)
            advantage = np.where(gain > 0, options[0], options[1]) - cost
            accept, reject = _going_on(positions, advantage, cost)
            if accept > reject:
                accept = reject = self._even(repairs, positions, prices)
            least, most = self._likely[repairs - 1]
            limits = (
                accept if accept > least else -math.inf,
                reject if reject < most else math.inf,
            )
            limits = (accept, reject) if accept == reject else limits
            rows.append((limits[0] - law.drift(repairs), limits[1] - law.drift(repairs)))
            if repairs > 1:
                regrets = np.maximum(advantage, 0) + np.maximum(_EITHER_WAY * gain, 0)
                positions, options = self._back(
                    grids, repairs, positions, regrets, (accept, reject)
                )
        return rows[::-1]

    def _back(
        self, grids: Bridge, repairs: int, positions: Floats, regrets: Floats, limits: Limits
    ) -> tuple[Floats, Floats]:
        """The expected values one repair earlier, near where the test may go on."""
        reach = REACH / (repairs - 1)
        least, most = self._extents[repairs - 2]
        low, high = max(limits[0] - reach, least - reach), min(limits[1] + reach, most + reach)
        low, high = (least, most) if low >= high else (low, high)
        wider = grids.grid(repairs, low, high)
        regrets = moved_to(wider, positions, regrets, grids.spacing(repairs))
        rates = [-rate for rate in self.law.step_rates(repairs - 1)]
        options = smear(regrets, rates, grids.spacing(repairs))
        if grids.spacing(repairs - 1) == grids.spacing(repairs):
            return wider, options
        shared = np.remainder(wider, grids.spacing(repairs - 1)) == 0
        return wider[shared], options[:, shared]

    def _even(self, repairs: int, positions: Floats, prices: Floats) -> float:
        """The position at which accepting and rejecting cost the same."""
        ratios = positions - self.law.drift(repairs) - np.log([[self.law.bad], [self.law.good]])
        bad, good = self.law.log_density(repairs, ratios)
        return float(np.interp(math.log(prices[0] / prices[1]), bad - good, positions))


def _going_on(positions: Floats, advantage: Floats, cost: Floats) -> Limits:
    """The ends of the stretch where going on has the advantage; reversed if there is none."""
    relative = advantage / (cost + 1e-300)
    peak = int(relative.argmax())
    if relative.item(peak) <= 0:
        return math.inf, -math.inf
    stopping = relative <= 0

    def end(direction: int) -> float:
        past = peak + direction * int(stopping[peak::direction].argmax())
        if past == peak:
            return positions.item(-1 if direction > 0 else 0)
        inside, outside = relative.item(past - direction), relative.item(past)
        near, far = positions.item(past - direction), positions.item(past)
        return near + inside / (inside - outside) * (far - near)

    return end(-1), end(1)
