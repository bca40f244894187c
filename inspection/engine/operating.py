"""What a sample plan does with lots of every quality: its exact operating characteristic.

A level is a fraction defective, or defects per unit. Outgoing quality and total inspection assume
that a rejected lot is sorted in full, and that every defective found is replaced.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtri, pdtr

from inspection.engine.sample import SamplePlan
from inspection.engine.variables import VariablesPlan
from plans.engine.boundary import CountRow
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.registry import law_at_required
from plans.engine.numerics import first
from plans.engine.requirement import Requirement, Risks


@dataclass(frozen=True)
class Point:
    """A plan at one level.

    accept, accept_least: the chance of acceptance. They differ only for two limits by variables,
        where they are the most and the least over the ways that defectives split between tails.
    mean_sample: the mean units inspected, if inspection stops at the verdict.
    outgoing: the average outgoing quality (AOQ).
    total_inspected: the average total inspection (ATI).
    """

    level: float
    accept: float
    accept_least: float
    mean_sample: float | None
    outgoing: float
    total_inspected: float

    @property
    def reject(self) -> float:
        return 1 - self.accept_least


class Characteristic(ABC):
    law: ClassVar[str]
    worst_level = 1.0

    def __init__(self, plan: SamplePlan, lot_size: int) -> None:
        self.plan, self.lot_size = plan, lot_size
        self._known: dict[float, Point] = {}

    def at(self, level: float) -> Point:
        if level not in self._known:
            self._known[level] = self._evaluate(level)
        return self._known[level]

    @abstractmethod
    def _evaluate(self, level: float) -> Point: ...

    def at_levels(self, acceptable: float, rejectable: float) -> tuple[Point, Point]:
        return self.at(acceptable), self.at(rejectable)

    def risks(self, acceptable: float, rejectable: float) -> Risks:
        good, bad = self.at_levels(acceptable, rejectable)
        return Risks(good.reject, bad.accept)

    def level_accepted(self, chance: float, within: float = 1e-14) -> float | None:
        """The level that is accepted with this chance; `None` if even the worst passes oftener."""
        if self.at(self.worst_level).accept > chance:
            return None

        def excess(level: float) -> float:
            """In normal scores the curve is nearly straight, so few points find the root."""
            return float(ndtri(np.clip(self.at(level).accept, 1e-15, 1 - 1e-15)) - ndtri(chance))

        high = min(level for level in self._known if excess(level) <= 0)
        low = max((level for level in self._known if level < high), default=0)
        while (step := max(4 * low, 1 / self.plan.sample_size)) < high:
            low, high = (step, high) if excess(step) > 0 else (low, step)
        return brentq(excess, low, high, xtol=within, rtol=1e-9)

    def worst_outgoing(self) -> Point:
        """The point whose outgoing quality is the limit (AOQL)."""
        top = self.level_accepted(0.01) or self.worst_level
        best = minimize_scalar(
            lambda level: -self.at(level).outgoing, bounds=(0, top), options={"xatol": top * 1e-4}
        )
        return self.at(float(best.x))

    def _point(self, level: float, accept: float, least: float, sample: float | None) -> Point:
        """For a fixed sample from a process, where the rest of the lot is independent of it."""
        unseen = max(0, self.lot_size - self.plan.sample_size)
        outgoing = level * accept * unseen / self.lot_size
        return Point(level, accept, least, sample, outgoing, self.lot_size - least * unseen)


class Process(Characteristic):
    """Binomial: lots from a process that makes this fraction defective."""

    law = "binomial"

    def __init__(self, plan: SamplePlan, lot_size: int) -> None:
        super().__init__(plan, lot_size)
        size, reject = plan.sample_size, plan.reject or 0
        self._boundary = plan.boundary or (
            *(CountRow(found, size, None) for found in range(reject)),
            CountRow(reject, None, size),
        )
        self._unseen = np.array([lot_size - (row.accept_at or 0) for row in self._boundary])
        any_level = Requirement(
            indicator="success_probability",
            required=0.5,
            producer_risk=0.1,
            consumer_risk=0.1,
            lot_size=lot_size if isinstance(self, OneLot) else None,
        )
        self._law = cast(CountLaw, law_at_required(any_level))

    def _evaluate(self, level: float) -> Point:
        (ends,) = self._law.outcomes(self._boundary, [level])
        unseen = float(ends.accepted @ self._unseen)
        outgoing = self._passed(level, ends.accepted, unseen) / self.lot_size
        sample = float(ends.expected_volume)
        return Point(level, ends.accept, ends.accept, sample, outgoing, self.lot_size - unseen)

    def _passed(self, level: float, accepted: np.ndarray, unseen: float) -> float:
        """The mean defectives that stay in a lot."""
        return level * unseen


class OneLot(Process):
    """Hypergeometric: one lot that holds this fraction, to the nearest whole defective."""

    law = "hypergeometric"

    def at(self, level: float) -> Point:
        return super().at(round(level * self.lot_size) / self.lot_size)

    def at_levels(self, acceptable: float, rejectable: float) -> tuple[Point, Point]:
        """The worst lot that is acceptable, and the best that is rejectable."""
        good, bad = (round(level * self.lot_size, 6) for level in (acceptable, rejectable))
        return super().at_levels(math.floor(good) / self.lot_size, math.ceil(bad) / self.lot_size)

    def level_accepted(self, chance: float, within: float = 1e-14) -> float | None:
        """The best lot that is accepted with at most this chance."""
        if (near := super().level_accepted(chance, max(within, 0.5 / self.lot_size))) is None:
            return None
        size = self.lot_size
        return first(lambda held: self.at(held / size).accept <= chance, near * size) / size

    def worst_outgoing(self) -> Point:
        size = self.lot_size
        if size * (self.level_accepted(0.5) or 0) > 1000:  # the steps are too fine to matter
            return super().worst_outgoing()

        def outgoing(held: int) -> float:
            return self.at(min(held, size) / size).outgoing

        return self.at(first(lambda held: outgoing(held + 1) <= outgoing(held)) / size)

    def _passed(self, level: float, accepted: np.ndarray, unseen: float) -> float:
        return float(accepted @ (round(level * self.lot_size) - np.arange(len(accepted))))


class Defects(Characteristic):
    """Poisson: the level is the mean number of defects in a unit."""

    law = "poisson"
    worst_level = 1e5

    def _evaluate(self, level: float) -> Point:
        accept = float(pdtr((self.plan.reject or 1) - 1, self.plan.sample_size * level))
        return self._point(level, accept, accept, None)


class Readings(Characteristic):
    """Normal readings of one characteristic."""

    law = "normal"

    def __init__(self, plan: SamplePlan, lot_size: int, variables: VariablesPlan) -> None:
        super().__init__(plan, lot_size)
        self._variables = variables

    def _evaluate(self, level: float) -> Point:
        chances = np.clip(self._variables.acceptance(level), 0, 1)
        return self._point(level, float(chances.max()), float(chances.min()), self.plan.sample_size)


def by_attributes(plan: SamplePlan, lot_size: int, one_lot: bool = False) -> Characteristic:
    if plan.counts_defects:
        return Defects(plan, lot_size)
    return OneLot(plan, lot_size) if one_lot else Process(plan, lot_size)
