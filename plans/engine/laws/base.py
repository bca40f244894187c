"""What the plan methods need to know about the probability law of a test."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from scipy.special import ndtri

from plans.engine.boundary import Row, Verdict
from plans.engine.indicators import Kind
from plans.engine.limits import SizeLimit
from plans.engine.numerics import Floats
from plans.engine.requirement import Levels, Requirement, Risks

Boundary = tuple[Row, ...]


@dataclass(frozen=True)
class State:
    """Where a test stands. In a test by repairs `volume` counts them, and `estimate` is needed."""

    volume: float = 0
    failures: int = 0
    estimate: float | None = None


START = State()


@dataclass(frozen=True, eq=False)
class Outcomes:
    """How a test ends. Index k is the chance of that verdict at k failures, or after k repairs."""

    accepted: Floats
    rejected: Floats
    expected_volume: float
    inconclusive: float = 0.0

    @property
    def accept(self) -> float:
        return min(1.0, float(self.accepted.sum()))

    @property
    def reject(self) -> float:
        return min(1.0, float(self.rejected.sum()))


class Tails(NamedTuple):
    """The chances of a result at least as good, and at least as bad, as a given one."""

    as_good: float
    as_bad: float


class Summary(NamedTuple):
    """What the operating characteristic shows of the outcomes."""

    accept: float
    expected_volume: float
    inconclusive: float


class Fixed(NamedTuple):
    """A plan of fixed volume, which accepts when its statistic is at most `limit`."""

    volume: float
    limit: float


class Law(ABC):
    """The law of a test between two levels.

    Inside, a level is its *badness*: failures per unit of volume, down time per hour up, or hours
    per repair. A result is its *statistic*: the number of failures, or the estimated badness. Both
    grow as the product gets worse, so no method needs to know an indicator's direction.
    """

    kind: ClassVar[Kind]
    sequential_limit: ClassVar[SizeLimit]
    whole_volume: ClassVar[bool] = True
    worst_badness: ClassVar[float] = math.inf

    def __init__(self, requirement: Requirement, levels: Levels) -> None:
        self.requirement = requirement
        self.levels = levels
        self.risks = requirement.risks
        self.good = self.badness(levels.acceptable)
        self.bad = self.badness(levels.rejectable)

    @classmethod
    @abstractmethod
    def to_badness(cls, requirement: Requirement, level: float) -> float: ...

    @classmethod
    @abstractmethod
    def to_level(cls, requirement: Requirement, badness: float) -> float: ...

    def badness(self, level: float) -> float:
        return self.to_badness(self.requirement, level)

    def level(self, badness: float) -> float:
        return self.to_level(self.requirement, badness)

    @property
    def level_field(self) -> str:
        """The field to blame when the levels are too close or too far apart."""
        return "rejectable" if self.requirement.required is None else "discrimination_ratio"

    @property
    def largest_volume(self) -> float:
        return math.inf

    @cached_property
    def deviates(self) -> tuple[float, float]:
        """The normal deviates of the producer's and the consumer's risk, for first guesses."""
        return -float(ndtri(self.risks.producer)), -float(ndtri(self.risks.consumer))

    @abstractmethod
    def check_size(self, limit: SizeLimit) -> None:
        """Refuse, at once, levels whose one-stage plan is beyond the limit."""

    @abstractmethod
    def failures_within(self, volume: float) -> float:
        """About how many failures or repairs a plan of this volume must provide for."""

    @cached_property
    def one_stage(self) -> Fixed:
        """The smallest plan of fixed volume that keeps both risks."""
        return self._smallest_fixed()

    def fixed_volume_for(self, share: float) -> float:
        """The one-stage volume if only this share of each risk were allowed."""
        stricter = type(self)(self.requirement, self.levels)
        stricter.risks = Risks(share * self.risks.producer, share * self.risks.consumer)
        return stricter.one_stage.volume

    @abstractmethod
    def _smallest_fixed(self) -> Fixed: ...

    @abstractmethod
    def fixed_at(self, volume: float) -> Fixed:
        """The plan for a given volume. If that is too short, the producer's risk gives way."""

    @abstractmethod
    def fixed_risks(self, plan: Fixed) -> Risks: ...

    @abstractmethod
    def fixed_boundary(self, plan: Fixed) -> Boundary: ...

    @abstractmethod
    def dividing_badness(self, plan: Fixed) -> float:
        """The estimate that divides the plan's accepted results from its rejected ones."""

    @abstractmethod
    def tails(self, state: State, badness: float) -> Tails:
        """The tails of a result whose volume was fixed beforehand."""

    @abstractmethod
    def bound_boundary(self, volume: float) -> Boundary:
        """What the confidence-bound rule decides at this volume, as a table."""

    @abstractmethod
    def wald_boundary(self, accept: float, reject: float, cap: float) -> Boundary:
        """Stop when the log likelihood ratio of bad to good reaches `accept` or `reject`.

        At the cap the nearer of the two decides.
        """

    @abstractmethod
    def tightest(self) -> Boundary:
        """The plan with the shortest cap that keeps both risks."""

    @abstractmethod
    def longest_volume(self, boundary: Boundary) -> float: ...

    @abstractmethod
    def outcomes(
        self, boundary: Boundary, badnesses: Sequence[float], start: State = START
    ) -> list[Outcomes]:
        """The exact outcomes of a test under this boundary, for each badness."""

    def summaries(self, boundary: Boundary, badnesses: Sequence[float]) -> list[Summary]:
        return [
            Summary(ends.accept, ends.expected_volume, ends.inconclusive)
            for ends in self.outcomes(boundary, badnesses)
        ]

    @abstractmethod
    def stagewise_tails(
        self, boundary: Boundary, badness: float, verdict: Verdict, stop: State
    ) -> Tails:
        """The tails of a sequential stop: early acceptance is best, early rejection worst."""

    def observed_risks(self, state: State) -> Risks:
        return Risks(self.tails(state, self.good).as_bad, self.tails(state, self.bad).as_good)

    def bound_verdict(self, observed: Risks) -> Verdict:
        """The verdict whose observed risk is within its limit; if both are, the further within.

        Dzirkal (1981), section 4.3: an observed risk within its limit is the same as a one-sided
        confidence bound clearing its level.
        """
        accepting = observed.consumer / self.risks.consumer
        rejecting = observed.producer / self.risks.producer
        if min(accepting, rejecting) > 1:
            return Verdict.INCONCLUSIVE
        return Verdict.ACCEPT if accepting <= rejecting else Verdict.REJECT
