"""Availability K, with exponential up times and Erlang repair times of order k."""

import math

import numpy as np
from scipy.special import betaln, fdtr, fdtrc, fdtri

from plans.engine.boundary import AvailabilityRow
from plans.engine.laws.base import Tails
from plans.engine.laws.repairs import RepairLaw
from plans.engine.numerics import Floats, places_for
from plans.engine.requirement import Requirement


class Availability(RepairLaw):
    """Badness is z = (1 - K) / K. After r repairs, estimate / z is F(2rk, 2r).

    Dzirkal (1981), example 4.2.
    """

    row_type = AvailabilityRow

    @classmethod
    def to_badness(cls, requirement: Requirement, level: float) -> float:
        return (1 - level) / level if level else math.inf

    @classmethod
    def to_level(cls, requirement: Requirement, badness: float) -> float:
        return 1 / (1 + badness)

    @property
    def coarseness(self) -> float:
        """Grids are made for the repairs, but the up times scatter however regular those are."""
        return math.sqrt((1 + self.order) / 2)

    def rounded(self, badness: float, digits: int) -> float:
        return round(self.level(badness), places_for(min(badness, 1 / badness, 0.5), digits))

    def ratio_tails(self, repairs: float, ratio: float) -> Tails:
        freedom = 2 * repairs * self.order, 2 * repairs
        return Tails(float(fdtr(*freedom, ratio)), float(fdtrc(*freedom, ratio)))

    def quantile(self, repairs: float, chance: float) -> float:
        return float(fdtri(2 * repairs * self.order, 2 * repairs, chance))

    def density_terms(self, positions: Floats) -> tuple[Floats, float]:
        odds = positions + math.log(self.order)
        return self.order * odds - (self.order + 1) * np.log1p(np.exp(odds)), 0.0

    def log_scale(self, repairs: float | Floats) -> Floats:
        return -betaln(repairs * self.order, repairs)

    def drift(self, repairs: int) -> float:
        return 0.0

    def step_rates(self, repairs: int) -> list[float]:
        """Another repair raises the ratio of down time to up time; another up time lowers it."""
        return [*super().step_rates(repairs), -repairs]
