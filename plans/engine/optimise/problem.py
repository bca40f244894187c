"""What the search needs from a backward induction."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plans.engine.laws.base import Boundary, Law, Outcomes
from plans.engine.numerics import Floats, round_up

ROUNDING = 2e-5
"""More than rounding a boundary can add to its total, as a share of it."""

LONG_CAP = 1.2
"""In one-stage volumes."""

LEFT_AT_HORIZON = 1e-3
"""A plan ends, at the latest, where a one-stage test would run only this share of each risk."""

FEWEST_TO_HORIZON = 200
"""Failures or repairs. A smaller plan costs little to follow to its cap."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A boundary with its exact producer's and consumer's risk and the volume to minimise."""

    boundary: Boundary
    risks: Floats
    volume: float


class Problem(ABC):
    """Minimise a weighted sum of expected volumes within the risks and the cap.

    `weights` gives each badness its share of the objective. `limits` are the risks that a plan
    must be evaluated within: the targets, less a margin where the evaluation is not exact.
    A problem `is_grainy` if its boundary moves in steps so large that prices cannot finish the job.
    """

    def __init__(self, law: Law, cap: float, weights: dict[float, float]) -> None:
        self.law = law
        self.cap = _horizon(law, cap)
        # Ending any plan at the horizon adds at most this share to its risks, and no volume.
        self._cut_off = LEFT_AT_HORIZON if self.cap < cap else 0.0
        self.badnesses = list(dict.fromkeys((law.good, law.bad, *weights)))
        self.weights = np.array([weights.get(badness, 0.0) for badness in self.badnesses])
        self.targets = np.array((law.risks.producer, law.risks.consumer))
        self.limits = self.targets
        self.is_grainy = False

    @abstractmethod
    def solve(self, prices: Floats, fineness: int = 1) -> Boundary:
        """The best boundary at these prices of the two risks, on a grid so many times finer."""

    def risks_at_cap(self, prices: Floats, waiting: bool = False) -> Floats:
        """The risks of the test that always runs to the cap, and then takes the cheaper verdict.

        No plan has less priced risk. With `waiting`, the test gives up on a result that is
        barely worth the wait, so that its risks follow the prices without jumps. Zeros will do
        where they are not known, and leave short caps to slower methods.
        """
        return np.zeros(2)

    def floor(self, prices: Floats, sketched: Candidate | None = None) -> float:
        """No plan within the risks and the cap has a smaller volume than this.

        For any plan within the risks, volume ≥ volume + prices · (risks - targets), and the best
        boundary at these prices has the least such total. The error of a total found on a grid
        falls at least as the square of the cell. So the change from halving the cell is several
        times the error that is left, and it is taken off. `sketched` is the coarse grid's plan.
        """
        plans = sketched or self.sketch(self.solve(prices)), self.sketch(self.solve(prices, 2), 2)
        allowed = self.targets * (1 + self._cut_off)
        coarse, fine = (plan.volume + float(prices @ (plan.risks - allowed)) for plan in plans)
        return min(coarse, fine) * (1 - ROUNDING) - abs(coarse - fine)

    def assess(self, boundary: Boundary) -> Candidate:
        return self._candidate(boundary, self.law.outcomes(boundary, self.badnesses))

    def sketch(self, boundary: Boundary, fineness: int = 1) -> Candidate:
        """Like `assess`, but it may trade some accuracy for speed."""
        return self.assess(boundary)

    def confirm(self, sketched: Candidate) -> Candidate:
        """The exact figures of a sketched plan."""
        return sketched

    def fits(self, candidate: Candidate) -> bool:
        return bool((candidate.risks <= self.limits).all())

    def refine(self, near: list[Candidate], prices: Floats) -> Iterable[Candidate]:
        """Plans that no prices give, but that may fit better than those `near` the targets."""
        return []

    def exact(self, known: Candidate, prices: Floats) -> Candidate | None:
        """The best of all plans, if they are few enough to search. `known` keeps the risks."""
        return None

    def _candidate(self, boundary: Boundary, ends: list[Outcomes]) -> Candidate:
        volume = float(self.weights @ [end.expected_volume for end in ends])
        return Candidate(boundary, np.array((ends[0].reject, ends[1].accept)), volume)


def _horizon(law: Law, cap: float) -> float:
    """The cap, or the earlier volume from which on more testing can gain next to nothing."""
    least = FEWEST_TO_HORIZON / law.failures_within(1)
    if cap <= max(least, law.one_stage.volume):
        return cap
    horizon = max(least, law.fixed_volume_for(LEFT_AT_HORIZON))
    return min(cap, math.ceil(horizon) if law.whole_volume else round_up(horizon, 5))
