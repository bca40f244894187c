"""The judge of tests that count failures against total operating hours."""

from collections.abc import Sequence

from scipy.optimize import brentq

from acceptance.engine.events import Deadline, EntryKind, Event, Failure
from acceptance.engine.judgement import Crossing, Missing, Pending, Point, Totals
from acceptance.engine.judges import counts
from acceptance.engine.terms import Terms
from acceptance.engine.walk import Share, Walk, tidy, time_of
from plans.engine.boundary import TIE, Verdict
from plans.engine.rule import Rule


class HoursWalk(Walk):
    kinds = frozenset({EntryKind.RUN, EntryKind.FAILURE})

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms)
        self.volume = 0.0
        self.hours = 0.0
        self.failures = 0
        self.repair_hours = 0.0
        self.weighs_age = bool(terms.rule and terms.rule.requirement.weibull_shape != 1)
        self.ages: dict[str, float] = {}
        self.ages_logged: dict[str, float] = {}
        self.marks: list[list[float]] = []  # volume and time of each of the first failures
        self.last_to_fail = ""

    def operate(self, shares: Sequence[Share], begin: float, end: float) -> None:
        gain = self._gain(shares, 1.0)
        stop = None if self.ending else counts.stopping_volume(self.terms, self.failures)
        if stop is not None and self.volume + gain >= stop * (1 - TIE):
            self._stop_within(shares, begin, end, stop)
        self.volume += gain
        for share in shares:
            self.hours += share.hours
            if self.weighs_age:
                age = self.ages.get(share.unit, 0.0) + share.hours
                self.ages[share.unit] = self.ages_logged[share.unit] = age

    def observe(self, event: Event) -> None:
        if not isinstance(event, Failure):
            return
        self.failures += 1
        self.repair_hours += event.repair_hours or 0.0
        self.ages.pop(event.unit, None)
        if len(self.marks) < self.most_marks:
            self.marks.append([tidy(self.volume), self.moment])
        rule = self.terms.rule
        if rule and not rule.decides_once and not self.ending:
            verdict = counts.after_failure(rule, self.failures, self.volume)
            if verdict is not Verdict.CONTINUE:
                self.last_to_fail = event.unit
                self.end(verdict, event.at, event.number, self.totals())

    def conclude(self, deadline: Deadline) -> None:
        verdict, observed = counts.at_stop(self._rule, self.volume, self.failures)
        self.end(verdict, deadline.at, deadline.number, self.totals(), observed)

    def totals(self) -> Totals:
        return self._totals(tidy(self.volume), self.hours)

    def path(self, until: Totals) -> list[Point]:
        corners = (
            (volume, before + rise)
            for before, (volume, _) in enumerate(self.marks)
            for rise in (0, 1)
        )
        return counts.staircase(corners, until)

    def prospect(self) -> tuple[str, float]:
        return counts.prospect(self.terms, tidy(self.volume), self.failures)

    def awaited(self, crossing: Crossing) -> Pending | None:
        """More hours only ever favour the product. So a verdict is settled if it would stand even
        had every unit whose log is behind been running ever since."""
        if crossing.verdict is Verdict.ACCEPT or crossing.closed_early or not self.terms.rule:
            return None
        behind = self.unlogged(crossing.at.timestamp(), self.last_to_fail)
        if not behind or self._verdict_at_best(crossing) is crossing.verdict:
            return None
        return Pending(
            verdict=crossing.verdict, missing=Missing.HOURS, at=crossing.at, units=tuple(behind)
        )

    @property
    def _rule(self) -> Rule:
        assert self.terms.rule is not None
        return self.terms.rule

    def _totals(self, volume: float, hours: float) -> Totals:
        point = volume / self.failures if self.failures else None
        if point is not None and self.terms.rule:
            point = self.terms.rule.mtbf_of(point)
        return Totals(
            volume=volume,
            failures=self.failures,
            hours=tidy(hours),
            repair_hours=tidy(self.repair_hours),
            point=point,
        )

    def _gain(self, shares: Sequence[Share], fraction: float) -> float:
        """The volume that this fraction of the shares adds."""
        if not self.weighs_age:
            return fraction * sum(share.hours for share in shares)
        return sum(
            self._ageing(self.ages.get(share.unit, 0.0), fraction * share.hours) for share in shares
        )

    def _ageing(self, age: float, hours: float) -> float:
        return self._rule.volume_of_life(age + hours) - self._rule.volume_of_life(age)

    def _stop_within(self, shares: Sequence[Share], begin: float, end: float, stop: float) -> None:
        def beyond(fraction: float) -> float:
            return self.volume + self._gain(shares, fraction) - stop

        fraction = brentq(beyond, 0.0, 1.0) if beyond(0.0) < 0 < beyond(1.0) else 1.0
        hours = self.hours + fraction * sum(share.hours for share in shares)
        verdict, observed = counts.at_stop(self._rule, stop, self.failures)
        at = time_of(begin + fraction * (end - begin))
        self.end(verdict, at, shares[-1].entry, self._totals(stop, hours), observed)

    def _unlogged_volume(self, moment: float) -> float:
        behind = self.unlogged(moment, self.last_to_fail)
        return sum(self._ageing(self.ages_logged.get(u, 0.0), hours) for u, hours in behind.items())

    def _verdict_at_best(self, crossing: Crossing) -> Verdict:
        rule, totals = self._rule, crossing.totals
        if self.terms.waits_for_date:
            volume = totals.volume + self._unlogged_volume(crossing.at.timestamp())
            return counts.at_stop(rule, volume, totals.failures)[0]
        volumes = (volume + self._unlogged_volume(moment) for volume, moment in self.marks)
        if rule.decides_once:
            in_time = sum(volume < rule.max_volume for volume in volumes)
            return counts.at_stop(rule, rule.max_volume, min(in_time, totals.failures))[0]
        for before, volume in enumerate(volumes):
            if rule.count_row(before).accepts(volume):
                return Verdict.ACCEPT
            if (verdict := counts.after_failure(rule, before + 1, volume)) is not Verdict.CONTINUE:
                return verdict
        return Verdict.CONTINUE
