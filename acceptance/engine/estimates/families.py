"""For each tested indicator, how a journal's totals are distributed and which bounds apply."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acceptance.engine.estimates import anytime, fixed
from acceptance.engine.estimates.result import Estimate
from acceptance.engine.judgement import Totals
from plans.engine.evaluation import State
from plans.engine.rule import Rule

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Family(ABC):
    """Searches run on the log of a level's *badness*, which grows as the product gets worse and
    takes every positive value: the failure rate, the odds of failure or of being down, the MTTR.
    """

    rule: Rule | None = None

    @abstractmethod
    def fixed(self, totals: Totals, confidence: float, on_failure: bool = False) -> Estimate:
        """Bounds for a volume, or a number of failures, that was set beforehand."""

    @abstractmethod
    def anytime(self, totals: Totals, confidence: float) -> Estimate:
        """Bounds for any other moment."""

    @abstractmethod
    def log_likelihood(self, totals: Totals, log_badness: Floats) -> Floats: ...

    def log_badness(self, level: float) -> float:
        return math.log((1 - level) / level)

    def level(self, log_badness: float) -> float:
        return 1 / (1 + math.exp(log_badness))

    def state(self, totals: Totals) -> State:
        """Where the totals stand against a boundary."""
        return State(totals.volume, totals.failures)

    @property
    def phases(self) -> int:
        return self.rule.requirement.erlang_order if self.rule else 1


class Mtbf(Family):
    def fixed(self, totals: Totals, confidence: float, on_failure: bool = False) -> Estimate:
        on_test = fixed.mtbf(
            totals.volume, totals.failures, confidence, stopped_on_failure=on_failure
        )
        return on_test.converted(self._in_use)

    def anytime(self, totals: Totals, confidence: float) -> Estimate:
        return anytime.mtbf(totals.volume, totals.failures, confidence).converted(self._in_use)

    def log_likelihood(self, totals: Totals, log_badness: Floats) -> Floats:
        return totals.failures * log_badness - totals.volume * np.exp(log_badness)

    def log_badness(self, level: float) -> float:
        return -math.log(self.rule.volume_per_failure(level) if self.rule else level)

    def level(self, log_badness: float) -> float:
        return self._in_use(math.exp(-log_badness))

    def _in_use(self, volume_per_failure: float) -> float:
        return self.rule.mtbf_of(volume_per_failure) if self.rule else volume_per_failure


class SuccessProbability(Family):
    @property
    def lot_size(self) -> int | None:
        return self.rule.requirement.lot_size if self.rule else None

    def fixed(self, totals: Totals, confidence: float, on_failure: bool = False) -> Estimate:
        trials = round(totals.volume)
        if self.lot_size and trials <= self.lot_size:
            return fixed.lot_quality(trials, totals.failures, self.lot_size, confidence)
        return fixed.success_probability(trials, totals.failures, confidence)

    def anytime(self, totals: Totals, confidence: float) -> Estimate:
        trials = round(totals.volume)
        if self.lot_size and trials <= self.lot_size:
            return anytime.lot_quality(trials, totals.failures, self.lot_size, confidence)
        return anytime.success_probability(trials, totals.failures, confidence)

    def log_likelihood(self, totals: Totals, log_badness: Floats) -> Floats:
        return totals.failures * log_badness - totals.volume * np.logaddexp(0, log_badness)


class OnRepairs(Family):
    def state(self, totals: Totals) -> State:
        return State(totals.volume, round(totals.volume), self.fixed(totals, 0.5).point)


class Availability(OnRepairs):
    def fixed(self, totals: Totals, confidence: float, on_failure: bool = False) -> Estimate:
        return fixed.availability(
            totals.hours,
            totals.repair_hours,
            round(totals.volume),
            confidence,
            phases=self.phases,
            ends_on_time="ends_on_time" in totals.extra,
        )

    def anytime(self, totals: Totals, confidence: float) -> Estimate:
        return anytime.availability(
            totals.hours, totals.repair_hours, round(totals.volume), confidence, phases=self.phases
        )

    def log_likelihood(self, totals: Totals, log_badness: Floats) -> Floats:
        if not totals.hours + totals.repair_hours:
            return np.zeros_like(log_badness)
        spread = np.log(self.phases * totals.repair_hours + np.exp(log_badness) * totals.hours)
        return totals.volume * (log_badness - (self.phases + 1) * spread)


class Mttr(OnRepairs):
    def fixed(self, totals: Totals, confidence: float, on_failure: bool = False) -> Estimate:
        return fixed.mttr(totals.repair_hours, round(totals.volume), confidence, phases=self.phases)

    def anytime(self, totals: Totals, confidence: float) -> Estimate:
        return anytime.mttr(
            totals.repair_hours, round(totals.volume), confidence, phases=self.phases
        )

    def log_likelihood(self, totals: Totals, log_badness: Floats) -> Floats:
        return -self.phases * (
            totals.volume * log_badness + totals.repair_hours * np.exp(-log_badness)
        )

    def log_badness(self, level: float) -> float:
        return math.log(level)

    def level(self, log_badness: float) -> float:
        return math.exp(log_badness)


FAMILIES: dict[str, type[Family]] = {
    "mtbf": Mtbf,
    "success_probability": SuccessProbability,
    "availability": Availability,
    "mttr": Mttr,
}


def family_of(rule: Rule) -> Family:
    return FAMILIES[rule.indicator.name](rule)
