"""The judge of tests that count failures against trials.

Within a batch the order may be unknown. A failure that comes later is never worse for the
product, so every order lies between two: all of a batch's failures first, and all of them last.
The journal settles the verdict when those two agree.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from acceptance.engine.events import Closure, Deadline, EntryKind, Event, Trials
from acceptance.engine.judgement import Crossing, Missing, Pending, Point, Totals
from acceptance.engine.judges import counts
from acceptance.engine.terms import Terms
from acceptance.engine.walk import Share, Walk
from plans.engine.boundary import Verdict


class TrialsWalk(Walk):
    kinds = frozenset({EntryKind.TRIALS})

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms)
        self.trials = 0
        self.failures = 0
        self.corners: list[list[int]] = []
        self.at_worst: dict[str, Any] | None = None
        self.at_best: dict[str, Any] | None = None
        self.first_ending: dict[str, Any] | None = None

    def operate(self, shares: Sequence[Share], begin: float, end: float) -> None:
        """Hours do not bear on trials."""

    def observe(self, event: Event) -> None:
        if not isinstance(event, Trials):
            return
        if self.terms.rule and not (self.at_worst and self.at_best):
            first, last = self.extremes(event)
            self._record(self._crossing_in(event, first), self._crossing_in(event, last))
        self._trace(event)
        self.trials += event.trials
        self.failures += event.failures

    @staticmethod
    def extremes(batch: Trials) -> tuple[Sequence[int], Sequence[int]]:
        """The earliest and the latest positions that the batch's failures can have."""
        if batch.positions:
            return batch.positions, batch.positions
        first = range(1, batch.failures + 1)
        return first, range(batch.trials - batch.failures + 1, batch.trials + 1)

    def conclude(self, deadline: Deadline) -> None:
        crossing = self._stop(deadline, self.trials, self.failures)
        self._record(crossing, crossing)

    def close(self, closure: Closure) -> None:
        crossing = _crossing(Verdict.INCONCLUSIVE, closure, self.trials, self.failures)
        crossing = replace(crossing, closed_early=True)
        if self.terms.rule or not self.ending:
            self._record(crossing, crossing)

    def totals(self) -> Totals:
        return _totals(self.trials, self.failures)

    def path(self, until: Totals) -> list[Point]:
        return counts.staircase(self.corners, until)

    def prospect(self) -> tuple[str, float]:
        return counts.prospect(self.terms, self.trials, self.failures)

    def awaited(self, crossing: Crossing) -> Pending | None:
        if self._orders_agree or self.terms.rule is None:
            return None
        return Pending(
            verdict=crossing.verdict,
            missing=Missing.POSITIONS,
            at=crossing.at,
            entries=(crossing.entry,),
        )

    @property
    def _orders_agree(self) -> bool:
        worst, best = self.at_worst, self.at_best
        return bool(worst and best and worst["verdict"] == best["verdict"])

    def _record(self, worst: Crossing | None, best: Crossing | None) -> None:
        """A settled verdict is dated at the point by which every order has reached it."""
        self.at_worst = self.at_worst or (worst.to_json() if worst else None)
        self.at_best = self.at_best or (best.to_json() if best else None)
        self.ending = self.first_ending = self.first_ending or self.at_worst or self.at_best
        if self.at_best and self._orders_agree:
            rejected = self.at_best["verdict"] == Verdict.REJECT
            self.ending = self.at_best if rejected else self.at_worst

    def _crossing_in(self, batch: Trials, positions: Sequence[int]) -> Crossing | None:
        rule, failures = self.terms.rule, self.failures
        if rule is None or self.terms.waits_for_date:
            return None
        for position in positions:
            volume, stop = self.trials + position, counts.stopping_volume(self.terms, failures)
            if stop is not None and stop < volume:
                return self._stop(batch, stop, failures)
            failures += 1
            if not rule.decides_once:
                verdict = counts.after_failure(rule, failures, volume)
                if verdict is not Verdict.CONTINUE:
                    return _crossing(verdict, batch, volume, failures)
        stop = counts.stopping_volume(self.terms, failures)
        if stop is not None and stop <= self.trials + batch.trials:
            return self._stop(batch, stop, failures)
        return None

    def _stop(self, event: Event, volume: float, failures: int) -> Crossing:
        assert self.terms.rule is not None
        verdict, observed = counts.at_stop(self.terms.rule, volume, failures)
        return replace(_crossing(verdict, event, volume, failures), observed=observed)

    def _trace(self, batch: Trials) -> None:
        """Known positions make stairs; a batch in unknown order makes a slope."""
        room = self.most_marks - len(self.corners) // 2
        for before, position in enumerate(batch.positions[:room], self.failures):
            self.corners += [[self.trials + position, before], [self.trials + position, before + 1]]
        if batch.failures and not batch.positions and room:
            after = [self.trials + batch.trials, self.failures + batch.failures]
            self.corners += [[self.trials, self.failures], after]


def _totals(trials: float, failures: int) -> Totals:
    point = 1 - failures / trials if trials else None
    return Totals(volume=round(trials), failures=failures, point=point)


def _crossing(verdict: Verdict, event: Event, trials: float, failures: int) -> Crossing:
    totals = _totals(trials, failures)
    return Crossing(verdict=verdict, at=event.at, entry=event.number, totals=totals)
