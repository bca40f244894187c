"""Success probability: independent trials, each failing with the same chance."""

import math

import numpy as np
from scipy.special import betainc, gammaln, xlog1py, xlogy

from plans.engine import limits
from plans.engine.indicators import Kind
from plans.engine.laws.base import Boundary, Fixed
from plans.engine.laws.counts import CountLaw
from plans.engine.numerics import Floats, first, significant
from plans.engine.requirement import Requirement

DIGITS = 11
"""Chances are rounded to these digits, so that one exactly equal to a risk counts as within it."""


class Binomial(CountLaw):
    kind = Kind.TRIALS
    sequential_limit = limits.SEQUENTIAL
    worst_badness = 1.0

    @classmethod
    def to_badness(cls, requirement: Requirement, level: float) -> float:
        return 1 - level

    @classmethod
    def to_level(cls, requirement: Requirement, badness: float) -> float:
        return 1 - badness

    def at_most(self, failures: int, volume: float, badness: float) -> float:
        if not 0 <= failures < volume:
            return float(failures >= 0)
        return significant(betainc(volume - failures, failures + 1.0, 1 - badness), DIGITS)

    def more_than(self, failures: int, volume: float, badness: float) -> float:
        if not 0 <= failures < volume:
            return float(failures < 0)
        return significant(betainc(failures + 1.0, volume - failures, badness), DIGITS)

    def shortest_volume(self, failures: int) -> float:
        def enough(trials: int) -> bool:
            at_most = self.at_most(failures, trials, self.bad)
            return trials > self.largest_volume or at_most <= self.risks.consumer

        spread = self.deviates[1] * math.sqrt(1 - self.bad) / 2
        return first(enough, guess=(spread + math.sqrt(spread**2 + failures + 0.5)) ** 2 / self.bad)

    def greatest_volume(self, failures: int) -> float:
        def too_many(trials: int) -> bool:
            more = self.more_than(failures, trials, self.good)
            return trials > self.largest_volume or more > self.risks.producer

        return first(too_many) - 1

    def log_path(self, failures: int, volume: float, badness: float) -> float:
        return float(xlogy(failures, badness) + xlog1py(volume - failures, -badness))

    def log_paths(self, failures: np.ndarray, volumes: np.ndarray, badness: float) -> Floats:
        return xlogy(failures, badness) + xlog1py(volumes - failures, -badness)

    def volume_of_evidence(self, failures: int, evidence: float) -> float:
        def fallen(trials: int) -> bool:
            return trials > self.largest_volume or self.evidence(failures, trials) <= evidence

        return first(fallen, guess=failures / self.bad, least=failures)

    def tightest(self) -> Boundary:
        shortest = max(self._fewest_with_coin(), int(self.shortest_volume(0)))
        for trials in range(shortest, int(self.one_stage.volume)):
            if boundary := self._split_boundary(trials):
                return boundary
        return self.fixed_boundary(self.one_stage)

    def _smallest_fixed(self) -> Fixed:
        """Raise the trials and the accept number in turn, from a size that no plan can beat.

        A larger plan may miss the risks that a smaller one keeps, so bisection would not do.
        """
        failures = self.fewest_accepted(self._fewest_with_coin())
        while (needed := self.fewest_accepted(trials := self.shortest_volume(failures))) > failures:
            failures = needed
        return Fixed(trials, failures)

    def _fewest_with_coin(self) -> int:
        def fits(trials: int) -> bool:
            return trials >= self.largest_volume or self.coin_share(trials) is not None

        return first(fits, guess=min(self._rough_volume(), self.largest_volume), least=1)

    def _rough_volume(self) -> float:
        """The arcsine of the root of a share has a standard deviation of about 1 / (2 √n)."""
        apart = math.asin(math.sqrt(self.bad)) - math.asin(math.sqrt(self.good))
        return (sum(self.deviates) / (2 * max(apart, 1e-18))) ** 2

    def _last_failure_by(self, failures: int, volume: float, share: float) -> float:
        def covers(trials: int) -> bool:
            within = log_falling(trials, failures) - log_falling(volume, failures)
            return trials >= volume or math.exp(within) >= share

        return first(covers, guess=volume * share ** (1 / failures), least=failures)

    def _steps(self, spans: Floats, width: int, badness: float) -> Floats:
        counts, trials = np.arange(width), spans[:, None]
        with np.errstate(divide="ignore"):
            # Factor by factor: a difference of log gammas loses digits at millions of trials.
            ways = np.log(np.maximum(trials - counts[:-1], 0) / counts[1:]).cumsum(axis=1)
        chances = xlogy(counts, badness) + xlog1py(np.maximum(trials - counts, 0), -badness)
        chances[:, 1:] += ways
        return np.exp(chances)


def log_falling(top: float | Floats, factors: float | Floats) -> Floats:
    """log(top (top - 1) ... (top - factors + 1)); minus infinity if the factors run out."""
    return gammaln(top + 1) - gammaln(np.maximum(top - factors + 1, 0))
