"""MTBF: failures are a Poisson process in the total operating time."""

import math

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, xlogy

from plans.engine import limits
from plans.engine.indicators import Kind
from plans.engine.laws.base import Boundary, Fixed
from plans.engine.laws.counts import CountLaw
from plans.engine.numerics import Floats, first, places_for, round_down, round_up
from plans.engine.requirement import Requirement

DIGITS = 8
"""A fixed volume is rounded to these digits, always to the side that keeps the risk."""


class Poisson(CountLaw):
    kind = Kind.HOURS
    sequential_limit = limits.SEQUENTIAL
    whole_volume = False

    @classmethod
    def to_badness(cls, requirement: Requirement, level: float) -> float:
        return 1 / max(requirement.volume_per_failure(level), 1e-200)

    @classmethod
    def to_level(cls, requirement: Requirement, badness: float) -> float:
        return requirement.mtbf_of(1 / badness)

    def at_most(self, failures: int, volume: float, badness: float) -> float:
        return float(gammaincc(failures + 1, volume * badness)) if failures >= 0 else 0.0

    def more_than(self, failures: int, volume: float, badness: float) -> float:
        return float(gammainc(failures + 1, volume * badness)) if failures >= 0 else 1.0

    def shortest_volume(self, failures: int) -> float:
        """θ1 χ²(1 - β; 2c + 2) / 2."""
        return round_up(gammainccinv(failures + 1, self.risks.consumer) / self.bad, DIGITS)

    def greatest_volume(self, failures: int) -> float:
        """θ0 χ²(α; 2c + 2) / 2."""
        return round_down(gammaincinv(failures + 1, self.risks.producer) / self.good, DIGITS)

    def log_path(self, failures: int, volume: float, badness: float) -> float:
        return failures * math.log(badness) - badness * volume

    def log_paths(self, failures: np.ndarray, volumes: np.ndarray, badness: float) -> Floats:
        return xlogy(failures, badness) - badness * volumes

    def volume_of_evidence(self, failures: int, evidence: float) -> float:
        volume = (failures * math.log(self.bad / self.good) - evidence) / (self.bad - self.good)
        return round(volume, self.places)

    @property
    def places(self) -> int:
        """The decimal places of a sequential boundary: five digits of the rejectable MTBF."""
        return places_for(1 / self.bad, 5)

    def tightest(self) -> Boundary:
        places = places_for(self.one_stage.volume, 4)
        step = 10.0**-places
        shortest = first(
            lambda steps: self.coin_share(steps * step) is not None,
            guess=self.one_stage.volume / step,
            least=math.ceil(self.shortest_volume(0) / step),
        )
        for steps in range(shortest, math.ceil(self.one_stage.volume / step)):
            if boundary := self._split_boundary(round(steps * step, places)):
                return boundary
        return self.fixed_boundary(self.one_stage)

    def _smallest_fixed(self) -> Fixed:
        def fits(failures: int) -> bool:
            volume = self.shortest_volume(failures)
            return self.more_than(failures, volume, self.good) <= self.risks.producer

        mean = self._rough_volume() * self.good
        failures = first(fits, guess=mean + self.deviates[0] * math.sqrt(mean))
        return Fixed(self.shortest_volume(failures), failures)

    def _rough_volume(self) -> float:
        """The square root of a Poisson count has a standard deviation of about a half."""
        apart = max(math.sqrt(self.bad) - math.sqrt(self.good), 1e-12 * math.sqrt(self.bad))
        return (sum(self.deviates) / (2 * apart)) ** 2

    def _last_failure_by(self, failures: int, volume: float, share: float) -> float:
        return round_up(volume * share ** (1 / failures), DIGITS)

    def _steps(self, spans: Floats, width: int, badness: float) -> Floats:
        counts, means = np.arange(width), spans[:, None] * badness
        return np.exp(xlogy(counts, means) - means - gammaln(counts + 1))
