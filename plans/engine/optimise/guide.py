"""Coordinates for the prices in which the risks are nearly linear, however short the cap.

With a long cap, each risk falls about as its price rises. With a short one, the risks are almost
those of the test that always runs to the cap: they hang on the ratio of two huge prices, and only
the slack above them buys early stops. That test is known in closed form, so its part is solved here
and the search is left with the rest.
"""

import math

import numpy as np

from plans.engine.numerics import Floats, falling_root
from plans.engine.optimise.problem import Problem


class Guide:
    """The coordinates are the logarithm of the prices' scale, and the lean.

    The lean is the logarithm of the consumer's share of its limit over the producer's share, as
    the test at the cap and Wald's approximations predict them.
    """

    slopes = (-0.8, -1.0)

    def __init__(self, problem: Problem, limits: Floats) -> None:
        self.problem, self.limits = problem, limits
        law = problem.law
        # By Wald's approximations, this much priced risk goes to early stops, for each risk.
        self.spent = law.one_stage.volume * min(1.3 / sum(law.deviates) ** 2, 1)
        # Testing at one level is shortened by the other level's risk, and between them by both.
        good, bad = problem.weights[:2].tolist()
        self.each = self.spent * (0.25 + 1.5 * np.array((bad, good)) + 1.8 * (1 - good - bad))
        self._tilt = 0.0

    def first_prices(self) -> Floats:
        """Those at which the slack is worth what early stops are expected to spend."""

        def shortfall(scale: float) -> float:
            prices = self.prices(np.array((scale, 0.0)))
            slack = self._slack(prices, self.limits)
            # Measured: a test that mostly runs to its cap spends about a third as much.
            free = slack / float(prices @ self.limits)
            return math.log(self.each.sum() * (0.3 + 0.7 * free**1.5) / slack)

        return self.prices(np.array((falling_root(shortfall, 0.0, 1.0, 0.02), 0.0)))

    def prices(self, at: Floats) -> Floats:
        scale, lean = at.tolist()
        even = self.each * math.exp(scale) / self.limits

        def tilted(tilt: float) -> Floats:
            return even * (math.exp(tilt), math.exp(-tilt))

        self._tilt = falling_root(
            lambda tilt: lean - self._lean(tilted(tilt)), self._tilt, 0.05, 1e-14
        )
        return tilted(self._tilt)

    def coordinates(self, prices: Floats) -> Floats:
        scale = float(np.log(prices * self.limits / self.each).mean())
        return np.array((scale, self._lean(prices)))

    def misses(self, prices: Floats, risks: Floats, aims: Floats) -> Floats:
        """By how much each coordinate should rise for a plan's risks to meet the aims."""
        shares = np.maximum(risks / aims, 1e-3)
        overspent = self._slack(prices, risks) / self._slack(prices, aims)
        return np.array((math.log(overspent), math.log(shares[0] / shares[1])))

    def units(self, prices: Floats) -> Floats:
        """Steps of the two coordinates that move the risks about equally far."""
        return np.array((1.0, min(2.0, 4 * self.spent / float(prices @ self.limits))))

    def _slack(self, prices: Floats, risks: Floats) -> float:
        return max(float(prices @ (risks - self.problem.risks_at_cap(prices))), 1e-3 * self.spent)

    def _lean(self, prices: Floats) -> float:
        risks = self.problem.risks_at_cap(prices, waiting=True) + self.each / prices
        producer, consumer = (risks / self.limits).tolist()
        return math.log(consumer / producer)
