"""Coordinates for the prices under a roomy cap, where the plan is nearly Wald's test.

The expected volume of that test is known as a function of its risks, and the prices are the slopes
of that function. They do not all rise as their risk falls: part of each price only offsets the
volume that an early verdict saves. A large risk, or one whose level is left out of the objective,
has little more than that part, and so it hangs on the last few per cent of its price.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from plans.engine.numerics import Floats, falling_root
from plans.engine.optimise.problem import Problem

FEWEST_FAILURES = 20
"""In one stage. With fewer, a test overshoots its limits too far for Wald's approximations."""

SWEEPS = 6


class WaldGuide:
    """The coordinates are the logarithms of how many times each limit exceeds its predicted risk.

    The prediction is the risk of Wald's test plus that of the test that runs to the cap. Wald's
    risks are found through their `strictness`, which is 0 at the limits, and higher below them.
    """

    slopes = (-1.0, -1.0)

    def __init__(self, problem: Problem, limits: Floats) -> None:
        self.problem, self.limits = problem, limits
        law = problem.law
        volume_per_evidence = 2 * law.one_stage.volume / sum(law.deviates) ** 2
        self._weights = problem.weights[:2] * volume_per_evidence
        self._strictness = np.zeros(2)

    def applies(self) -> bool:
        law = self.problem.law
        if self.problem.weights[2:].any():
            return False
        if law.failures_within(law.one_stage.volume) < FEWEST_FAILURES:
            return False
        at_cap = self.problem.risks_at_cap(self._prices(np.zeros(2))) / self.limits
        return bool(at_cap.prod() < 0.25 and at_cap.max() < 1.3)

    def first_prices(self) -> Floats:
        return self.prices(np.zeros(2))

    def prices(self, at: Floats) -> Floats:
        return self._prices(self._settle(lambda strictness: at - self._coordinates(strictness)))

    def coordinates(self, prices: Floats) -> Floats:
        return self._coordinates(self._settle(lambda each: np.log(prices / self._prices(each))))

    def misses(self, prices: Floats, risks: Floats, aims: Floats) -> Floats:
        return np.log(np.maximum(risks / aims, 1e-3))

    def units(self, prices: Floats) -> Floats:
        return np.ones(2)

    def _risks(self, strictness: Floats) -> Floats:
        """They stay below a half, where the prices would vanish."""
        return 1 / (2 + np.maximum(1 / self.limits - 2, 0.01) * np.exp(strictness))

    def _prices(self, strictness: Floats) -> Floats:
        """Less the slopes of the volume, w0 KL(1 - α, β) / I + w1 KL(1 - β, α) / I."""
        risks = self._risks(strictness)
        evidence = np.log(1 / risks - 1).sum()
        steepness = (1 - risks.sum()) / (risks * (1 - risks))
        return self._weights * evidence + self._weights[::-1] * steepness

    def _coordinates(self, strictness: Floats) -> Floats:
        at_cap = self.problem.risks_at_cap(self._prices(strictness), waiting=True)
        return np.log(self.limits / (self._risks(strictness) + at_cap))

    def _settle(self, misses: Callable[[Floats], Floats]) -> Floats:
        """The strictness that leaves no misses. Each falls with its own side; they take turns."""
        strictness = self._strictness

        def miss(side: int, value: float) -> float:
            strictness[side] = value
            return float(misses(strictness)[side])

        for _sweep in range(SWEEPS):
            for side in (0, 1):
                strictness[side] = falling_root(partial(miss, side), strictness[side], 0.05, 1e-6)
            if abs(misses(strictness)).max() < 1e-5:
                break
        return strictness
