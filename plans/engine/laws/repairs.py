"""Tests that are judged after each repair, by an estimate: availability and repair time."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, cast

import numpy as np
from scipy.optimize import brentq

from core.engine.text import gettext as _
from plans.engine import limits
from plans.engine.boundary import AvailabilityRow, EstimateRow, RepairTimeRow, Verdict
from plans.engine.indicators import Kind
from plans.engine.laws.base import START, Boundary, Fixed, Law, Outcomes, State, Summary, Tails
from plans.engine.laws.bridge import FINE, Bridge, Limits
from plans.engine.numerics import Floats, first, places_for
from plans.engine.requirement import Levels, Requirement, Risks

EXACT = 12
"""Digits that keep a threshold as it was computed."""

LONG = 200
"""From so many repairs on, a boundary is smooth enough for a coarser grid."""


class RepairLaw(Law):
    """The estimate of the badness, divided by the true badness, has a known distribution."""

    kind = Kind.REPAIRS
    sequential_limit = limits.SEQUENTIAL_REPAIRS
    row_type: ClassVar[type[AvailabilityRow] | type[RepairTimeRow]]

    def __init__(self, requirement: Requirement, levels: Levels) -> None:
        super().__init__(requirement, levels)
        self.order = requirement.erlang_order
        self._spreads: dict[tuple[int, float], Limits] = {}

    @property
    def coarseness(self) -> float:
        """How many times coarser a grid may be for a sketch or a curve, and stay as accurate."""
        return 1.0

    @abstractmethod
    def ratio_tails(self, repairs: float, ratio: float) -> Tails:
        """The chances that estimate / badness is below, and above, this ratio."""

    @abstractmethod
    def quantile(self, repairs: float, chance: float) -> float:
        """The value of estimate / badness that has this chance below it."""

    def spread(self, repairs: int, chance: float) -> Limits:
        """The values of log(estimate / badness) that have this chance below, and above, them."""
        if (known := self._spreads.get((repairs, chance))) is None:
            low, high = self.quantile(repairs, chance), self.quantile(repairs, 1 - chance)
            known = self._spreads[repairs, chance] = math.log(low), math.log(high)
        return known

    def log_density(self, repairs: int, log_ratios: Floats) -> Floats:
        """The log density of log(estimate / badness)."""
        each, once = self.density_terms(log_ratios + self.drift(repairs))
        return repairs * each + once + self.log_scale(repairs)

    @abstractmethod
    def density_terms(self, positions: Floats) -> tuple[Floats, Floats | float]:
        """At a badness of 1, the log density is repairs × the first + the second + `log_scale`."""

    @abstractmethod
    def log_scale(self, repairs: float | Floats) -> Floats:
        """The part of the log density that is the same at all positions."""

    @abstractmethod
    def drift(self, repairs: int) -> float:
        """What to add to the log estimate to get the position that `step_rates` describes."""

    def step_rates(self, repairs: int) -> list[float]:
        """The position after one more repair, less the position now, is a sum of exponentials.

        Returns their rates, negative for a step down. The sum is independent of the later position
        and of the level: the earlier repairs' share of the total repair time is Beta(rk, k), whose
        negative logarithm is the sum of exponentials with rates rk to rk + k - 1.
        """
        return [repairs * self.order + phase for phase in range(self.order)]

    def rounded(self, badness: float, digits: int) -> float:
        """The level of a badness, with so many digits where they matter."""
        level = self.level(badness)
        return round(level, places_for(level, digits))

    def check_size(self, limit: limits.SizeLimit) -> None:
        least, most = self._thresholds(limit.failures)
        if least > most:
            raise limits.too_large(self.level_field, limit.failures, _("repairs"))

    def failures_within(self, volume: float) -> float:
        return volume

    def fixed_at(self, volume: float) -> Fixed:
        least, most = self._thresholds(volume)
        if least > most:
            return Fixed(volume, self.badness(self.rounded(most * (1 - 1e-5), 6)))
        middle = math.sqrt(least * most)
        for digits in range(3, EXACT):
            limit = self.badness(self.rounded(middle, digits))
            if abs(limit - middle) < (most - least) / 4:
                return Fixed(volume, limit)
        return Fixed(volume, middle)

    def fixed_risks(self, plan: Fixed) -> Risks:
        return Risks(
            self.ratio_tails(plan.volume, plan.limit / self.good).as_bad,
            self.ratio_tails(plan.volume, plan.limit / self.bad).as_good,
        )

    def fixed_boundary(self, plan: Fixed) -> Boundary:
        return self._decided_at(plan.volume, plan.limit, plan.limit)

    def dividing_badness(self, plan: Fixed) -> float:
        return plan.limit

    def tails(self, state: State, badness: float) -> Tails:
        if not state.volume or state.estimate is None:
            return Tails(1.0, 1.0)
        return self.ratio_tails(state.volume, self.badness(state.estimate) / badness)

    def bound_boundary(self, volume: float) -> Boundary:
        reject, accept = self._thresholds(volume)
        if accept <= reject:
            return self._decided_at(volume, accept * (1 - 1e-8), reject * (1 + 1e-8))

        def lean(log_limit: float) -> float:
            risks = self.fixed_risks(Fixed(volume, math.exp(log_limit)))
            return risks.consumer / self.risks.consumer - risks.producer / self.risks.producer

        even = math.exp(brentq(lean, math.log(reject) - 1e-9, math.log(accept) + 1e-9))
        return self._decided_at(volume, even, even)

    def wald_boundary(self, accept: float, reject: float, cap: float) -> Boundary:
        def crossing(repairs: int, evidence: float) -> float:
            def excess(log_estimate: float) -> float:
                ratios = log_estimate - np.log([self.bad, self.good])
                bad, good = self.log_density(repairs, ratios)
                return float(bad - good) - evidence

            least, most = math.log(self.good) - 12, math.log(self.bad) + 12
            if excess(least) >= 0:
                return -math.inf
            return math.inf if excess(most) <= 0 else brentq(excess, least, most)

        last = crossing(int(cap), (accept + reject) / 2)
        rows = [(crossing(n, accept), crossing(n, reject)) for n in range(1, int(cap))]
        last = min(max(last, math.log(self.good) - 12), math.log(self.bad) + 12)
        return self.boundary_of([*rows, (last, last)], digits=5)

    def tightest(self) -> Boundary:
        return self.fixed_boundary(self.one_stage)

    def longest_volume(self, boundary: Boundary) -> float:
        return len(boundary)

    def boundary_of(self, rows: Sequence[Limits], digits: int) -> Boundary:
        """Rows from limits on the log estimate, up to the first row that always decides."""
        boundary = []
        for repairs, row in enumerate(rows, start=1):
            accept, reject = (
                self.rounded(math.exp(limit), digits) if math.isfinite(limit) else None
                for limit in row
            )
            boundary.append(self.row_type(repairs, accept, reject))
            if accept is not None and accept == reject:
                break
        return tuple(boundary)

    def limits_of(self, boundary: Boundary) -> list[Limits]:
        """The inverse of `boundary_of`: accept up to the first limit, reject above the second."""
        return [
            (
                -math.inf if accept is None else self._log_badness(accept),
                math.inf if reject is None else self._log_badness(reject),
            )
            for accept, reject in (cast(EstimateRow, row).thresholds for row in boundary)
        ]

    def outcomes(
        self,
        boundary: Boundary,
        badnesses: Sequence[float],
        start: State = START,
        resolution: float = FINE,
    ) -> list[Outcomes]:
        rows = self.limits_of(boundary)
        bridge = Bridge(self, badnesses, resolution)
        if not start.volume or start.estimate is None:
            return bridge.outcomes(rows)
        repairs = min(int(start.volume), len(rows))
        return bridge.outcomes_from(rows, repairs, self._log_badness(start.estimate))

    def summaries(self, boundary: Boundary, badnesses: Sequence[float]) -> list[Summary]:
        """A curve has dozens of levels, and needs fewer digits than a risk."""
        resolution = FINE / (4 if len(boundary) < LONG else 8) / self.coarseness
        outcomes = self.outcomes(boundary, badnesses, resolution=resolution)
        return [Summary(ends.accept, ends.expected_volume, ends.inconclusive) for ends in outcomes]

    def stagewise_tails(
        self, boundary: Boundary, badness: float, verdict: Verdict, stop: State
    ) -> Tails:
        reached = self._log_badness(cast(float, stop.estimate))
        rows = [*self.limits_of(boundary[: int(stop.volume) - 1]), (reached, reached)]
        (ends,) = Bridge(self, [badness], FINE // 4).outcomes(rows)
        return Tails(ends.accept, ends.reject)

    def _log_badness(self, level: float) -> float:
        return math.log(min(max(self.badness(level), 1e-100), 1e100))

    def _thresholds(self, repairs: float) -> tuple[float, float]:
        """The least threshold that keeps the producer's risk, and the most for the consumer's."""
        return (
            self.good * self.quantile(repairs, 1 - self.risks.producer),
            self.bad * self.quantile(repairs, self.risks.consumer),
        )

    def _smallest_fixed(self) -> Fixed:
        def fits(repairs: int) -> bool:
            least, most = self._thresholds(repairs)
            return least <= most

        guess = (sum(self.deviates) / math.log(self.bad / self.good)) ** 2
        return self.fixed_at(first(fits, guess, least=1))

    def _decided_at(self, volume: float, accept: float, reject: float) -> Boundary:
        waiting = [self.row_type(repairs, None, None) for repairs in range(1, int(volume))]
        last = self.row_type(int(volume), self.rounded(accept, EXACT), self.rounded(reject, EXACT))
        return (*waiting, last)
