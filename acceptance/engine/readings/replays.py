"""The judges of hours, repairs and systems, stepping from one observation to the next.

Between two observations nothing but hours accrues, and a course knows those at any moment. So a
replay costs a step for each failure, however many runs the journal has.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scipy import special
from scipy.optimize import brentq

from acceptance.engine.course.ageing import Lives
from acceptance.engine.course.placing import Course
from acceptance.engine.events import Deadline
from acceptance.engine.judges import counts
from acceptance.engine.judges.hours import HoursWalk
from acceptance.engine.judges.repairs import RepairsWalk
from acceptance.engine.judges.system import SystemWalk
from acceptance.engine.terms import Terms
from acceptance.engine.walk import tidy
from plans.engine.boundary import TIE, Verdict
from plans.engine.laws.registry import law_of
from plans.engine.requirement import Risks

Courses = Mapping[str, Course]
"""By part. A plan that is not a system's has one course, under the empty name."""


class HoursReplay(HoursWalk):
    """`crossed` is the moment of a crossing that came between two observations."""

    def __init__(self, terms: Terms, courses: Courses) -> None:
        super().__init__(terms)
        self.course = courses[""]
        self.lives: Lives | None = None
        self.crossed: float | None = None

    def reach(self, moment: float) -> float:
        """Let the hours accrue up to a moment, and give the volume."""
        hours = float(self.course.exposure.at(moment))
        volume = self._weighted(moment) if self.lives else hours
        stop = None if self.ending else counts.stopping_volume(self.terms, self.failures)
        if stop is not None and volume >= stop * (1 - TIE):
            self._stop(stop, moment)
        self.volume, self.hours = volume, hours
        return volume

    def _weighted(self, moment: float) -> float:
        assert self.lives is not None
        ages: Any = self.lives.ages(moment)
        return float(sum(self._rule.volume_of_life(ages[ages > 0]).tolist()))  # type: ignore[attr-defined]

    def _stop(self, stop: float, by: float) -> None:
        exposure, hours = self.course.exposure, stop
        if self.lives:

            def beyond(hours: float) -> float:
                return self._weighted(exposure.reaches(hours)) - stop

            hours = float(exposure.at(by))
            hours = brentq(beyond, 0.0, hours) if beyond(hours) > 0 else hours
        self.crossed = exposure.reaches(hours)
        verdict, observed = counts.at_stop(self._rule, stop, self.failures)
        self.end(verdict, *self.course.run_at(self.crossed), self._totals(stop, hours), observed)


class RepairsReplay(RepairsWalk):
    def __init__(self, terms: Terms, courses: Courses) -> None:
        super().__init__(terms)
        self.course = courses[""]
        self.crossed: float | None = None

    def reach(self, moment: float) -> float:
        self.hours = float(self.course.exposure.at(moment))
        return self.hours

    def conclude(self, deadline: Deadline) -> None:
        """A test that ends on a date has the hours since its last failure to its credit."""
        if not (self._is_availability and self.repairs):
            return super().conclude(deadline)
        verdict, observed = self._verdict(self.repairs, self.hours, self.down)
        totals = replace(
            self.totals(),
            hours=tidy(self.hours),
            point=self._estimate(self.repairs, self.hours, self.down),
            extra={"ends_on_time": True},
        )
        return self.end(verdict, deadline.at, deadline.number, totals, observed)

    def _verdict(self, repairs: int, up: float, down: float) -> tuple[Verdict, Risks | None]:
        verdict, observed = super()._verdict(repairs, up, down)
        if not (observed and up and self.terms.waits_for_date and self._is_availability):
            return verdict, observed
        # The next failure may have been just ahead, so an acceptance allows for one more.
        rule, level = self._rule, self._rule.levels.rejectable
        phases, expected_down = rule.requirement.erlang_order, up * (1 - level) / level
        share = expected_down / (expected_down + phases * down)
        consumer = float(special.betaincc(repairs + 1, phases * repairs, share))
        observed = Risks(observed.producer, consumer)
        return law_of(rule).bound_verdict(observed), observed


class SystemReplay(SystemWalk):
    def __init__(self, terms: Terms, courses: Courses) -> None:
        super().__init__(terms)
        self.courses = courses
        self.crossed: float | None = None

    def reach(self, moment: float) -> float:
        self.clocks = {part: float(self.courses[part].exposure.at(moment)) for part in self.clocks}
        while not self.ending and not self.terms.waits_for_date and self._look_is_due():
            volume = self.scheme.looks[self.looks_taken].volume
            looked, part = max((self.courses[p].exposure.reaches(volume), p) for p in self._tested)
            at, entry = self.courses[part].run_at(looked)
            self._look(at.timestamp(), entry)
            self.crossed = looked if self.ending else None
        return self._volume


Replay = HoursReplay | RepairsReplay | SystemReplay
