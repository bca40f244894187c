"""The judge of tests that count completed repairs: availability, and mean time to repair.

Repairs are taken in the order of their failures. Up time is the total over all units at the last
of those failures, which is what makes the estimate's distribution the same for any number of
units (docs/methods/verdicts.md).
"""

from collections.abc import Sequence

from acceptance.engine import wording
from acceptance.engine.events import Deadline, EntryKind, Event, Failure
from acceptance.engine.judgement import Crossing, Missing, Pending, Point, Totals
from acceptance.engine.terms import Terms
from acceptance.engine.walk import Share, Walk, tidy
from core.engine.text import gettext as _
from plans.engine.boundary import Verdict
from plans.engine.observed import bound_verdict
from plans.engine.requirement import Risks
from plans.engine.rule import Rule

MOST_OPEN_REPAIRS = 50


class RepairsWalk(Walk):
    kinds = frozenset({EntryKind.RUN, EntryKind.FAILURE, EntryKind.REPAIR})

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms)
        self.hours = 0.0
        self.up = 0.0
        self.down = 0.0
        self.failures = 0
        self.repairs = 0
        self.open_repairs: list[int] = []
        self.marks: list[list[float]] = []  # up time, down time and time of the first repairs
        self.last_to_fail = ""

    def operate(self, shares: Sequence[Share], begin: float, end: float) -> None:
        self.hours += sum(share.hours for share in shares)

    def observe(self, event: Event) -> None:
        if not isinstance(event, Failure):
            return
        self.failures += 1
        if event.repair_hours is None:
            if not self.ending and len(self.open_repairs) < MOST_OPEN_REPAIRS:
                self.open_repairs.append(event.number)
            return
        self.repairs += 1
        self.up, self.down = self.hours, self.down + event.repair_hours
        if len(self.marks) < self.most_marks:
            self.marks.append([self.up, self.down, self.moment])
        if self.terms.rule and not self.ending and not self.terms.waits_for_date:
            verdict, observed = self._verdict(self.repairs, self.up, self.down)
            if verdict is not Verdict.CONTINUE:
                self.last_to_fail = event.unit
                self.end(verdict, event.at, event.number, self.totals(), observed)

    def conclude(self, deadline: Deadline) -> None:
        verdict, observed = self._verdict(self.repairs, self.up, self.down)
        self.end(verdict, deadline.at, deadline.number, self.totals(), observed)

    def totals(self) -> Totals:
        return Totals(
            volume=self.repairs,
            failures=self.failures,
            hours=tidy(self.up),
            repair_hours=tidy(self.down),
            point=self._estimate(self.repairs, self.up, self.down) if self.repairs else None,
        )

    def path(self, until: Totals) -> list[Point]:
        path = [
            Point(repairs, self._estimate(repairs, up, down))
            for repairs, (up, down, _moment) in enumerate(self.marks, 1)
            if repairs < until.volume
        ]
        return path if until.point is None else [*path, Point(until.volume, until.point)]

    def prospect(self) -> tuple[str, float]:
        rule = self._rule
        progress = self.repairs / rule.max_volume
        if rule.decides_once:
            return wording.until_planned_volume(
                self.terms, rule.max_volume - self.repairs
            ), progress
        ahead = map(rule.estimate_row, range(self.repairs + 1, len(rule.boundary) + 1))
        row = next(row for row in ahead if row.thresholds != (None, None))
        accepting, rejecting = row.thresholds
        if self._is_availability:
            outcomes = _("accept if the estimate is %s or more"), _("reject if it is below %s")
        else:
            outcomes = _("accept if the mean is %s or less"), _("reject if it is above %s")
        conditions = "; ".join(
            outcome % rule.indicator.exactly(threshold)
            for outcome, threshold in zip(outcomes, row.thresholds, strict=True)
            if threshold is not None
        )
        sentence = _("Continue. After another %(amount)s, %(conditions)s.") % {
            "amount": wording.amount(self.terms, row.failures - self.repairs),
            "conditions": conditions,
        }
        point = self.totals().point
        if point is None or accepting is None or rejecting is None or accepting == rejecting:
            return sentence, progress
        off_centre = abs(2 * point - accepting - rejecting) / abs(accepting - rejecting)
        return sentence, max(progress, min(1.0, off_centre))

    def awaited(self, crossing: Crossing) -> Pending | None:
        if crossing.closed_early or self.terms.rule is None:
            return None
        verdict, at = crossing.verdict, crossing.at
        if self.open_repairs:
            entries = tuple(self.open_repairs)
            return Pending(verdict=verdict, missing=Missing.REPAIR_TIMES, at=at, entries=entries)
        if verdict is Verdict.ACCEPT or not self._is_availability:
            return None
        behind = self.unlogged(at.timestamp(), self.last_to_fail)
        if not behind or self._verdict_at_best(crossing) is verdict:
            return None
        return Pending(verdict=verdict, missing=Missing.HOURS, at=at, units=tuple(behind))

    @property
    def _rule(self) -> Rule:
        assert self.terms.rule is not None
        return self.terms.rule

    @property
    def _is_availability(self) -> bool:
        return self.terms.indicator == "availability"

    def _estimate(self, repairs: int, up: float, down: float) -> float:
        if not self._is_availability:
            return down / repairs
        return up / (up + down) if down else 1.0

    def _verdict(self, repairs: int, up: float, down: float) -> tuple[Verdict, Risks | None]:
        rule = self._rule
        if repairs == 0:
            return Verdict.INCONCLUSIVE, None
        estimate = self._estimate(repairs, up, down)
        if not rule.decides_once:
            return rule.estimate_row(repairs).verdict(estimate), None
        if repairs < rule.max_volume and not self.terms.waits_for_date:
            return Verdict.CONTINUE, None
        outcome = bound_verdict(rule, repairs, repairs, estimate)
        return outcome.verdict, outcome.observed

    def _verdict_at_best(self, crossing: Crossing) -> Verdict:
        """The verdict had every unit whose log is behind been running ever since."""
        if self.terms.waits_for_date:
            totals = crossing.totals
            up = totals.hours + sum(self.unlogged(crossing.at.timestamp()).values())
            return self._verdict(round(totals.volume), up, totals.repair_hours)[0]
        for repairs, (up, down, moment) in enumerate(self.marks, 1):
            unlogged = sum(self.unlogged(moment, self.last_to_fail).values())
            if (verdict := self._verdict(repairs, up + unlogged, down)[0]) is not Verdict.CONTINUE:
                return verdict
        return Verdict.CONTINUE
