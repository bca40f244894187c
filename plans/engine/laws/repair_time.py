"""Mean time to repair, with Erlang repair times of order k."""

import math

import numpy as np
from scipy.special import gammainc, gammaincc, gammaincinv, gammaln

from plans.engine.boundary import RepairTimeRow
from plans.engine.laws.base import Tails
from plans.engine.laws.repairs import RepairLaw
from plans.engine.numerics import Floats
from plans.engine.requirement import Requirement


class RepairTime(RepairLaw):
    """Badness is the MTTR itself. After r repairs, 2rk mean / MTTR is χ²(2rk)."""

    row_type = RepairTimeRow

    @classmethod
    def to_badness(cls, requirement: Requirement, level: float) -> float:
        return level

    @classmethod
    def to_level(cls, requirement: Requirement, badness: float) -> float:
        return badness

    def ratio_tails(self, repairs: float, ratio: float) -> Tails:
        phases = repairs * self.order
        total = phases * ratio
        return Tails(float(gammainc(phases, total)), float(gammaincc(phases, total)))

    def quantile(self, repairs: float, chance: float) -> float:
        phases = repairs * self.order
        return float(gammaincinv(phases, chance)) / phases

    def density_terms(self, positions: Floats) -> tuple[Floats, Floats]:
        return self.order * positions, -self.order * np.exp(positions)

    def log_scale(self, repairs: float | Floats) -> Floats:
        phases = repairs * self.order
        return phases * math.log(self.order) - gammaln(phases)

    def drift(self, repairs: int) -> float:
        """The position is the logarithm of the total repair time, not of its mean."""
        return math.log(repairs)
