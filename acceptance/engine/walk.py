"""What every judge shares: following a timeline, spreading runs, and knowing who is behind."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, ClassVar, NamedTuple, Self

from acceptance.engine import wording
from acceptance.engine.events import (
    Closure,
    Deadline,
    Enrolment,
    EntryKind,
    Event,
    Idle,
    Run,
    Withdrawal,
)
from acceptance.engine.judgement import Crossing, Judgement, Pending, Point, Totals
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import Step
from core.engine.errors import InputError
from core.engine.text import gettext as _
from plans.engine.boundary import Verdict
from plans.engine.requirement import Risks

HOUR = 3600.0
GRACE = 60.0
"""Seconds that a unit's log may trail by: entries typed one after another are simultaneous."""

SPARE_MARKS = 200


class Share(NamedTuple):
    """The hours that run number `entry` adds within one stretch of time."""

    entry: int
    unit: str
    part: str
    hours: float


class Walk(ABC):
    """A judge on its way along a timeline; times are POSIX seconds.

    A subclass implements the abstract methods and calls `end` at the first crossing. It must keep
    all its attributes as plain JSON, of a size that does not grow with the journal, because a
    walk is stored between entries and resumed.
    """

    kinds: ClassVar[frozenset[EntryKind]]
    """The observations that this judge reads."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.most_marks = SPARE_MARKS + (len(terms.rule.boundary) if terms.rule else 0)
        self.now: float | None = None
        self.running: list[list[Any]] = []
        self.logged_until: dict[str, float] = {}
        self.idle: dict[str, bool] = {}
        self.closed = False
        self.ending: dict[str, Any] | None = None

    @abstractmethod
    def operate(self, shares: Sequence[Share], begin: float, end: float) -> None:
        """Take in hours that accrued evenly from `begin` to `end`, which may be one moment."""

    @abstractmethod
    def observe(self, event: Event) -> None:
        """Take in a failure, a batch of trials or a switch-over, or ignore it."""

    @abstractmethod
    def conclude(self, deadline: Deadline) -> None:
        """The closing date of a confidence-bound test has come: decide on what there is."""

    @abstractmethod
    def totals(self) -> Totals: ...

    @abstractmethod
    def path(self, until: Totals) -> list[Point]: ...

    @abstractmethod
    def prospect(self) -> tuple[str, float]:
        """For a test that goes on under a rule: what would end it, and its closeness."""

    @classmethod
    def check(cls, terms: Terms, event: Event) -> None:
        """Raise InputError if these terms have no place for a new event."""
        if getattr(event, "part", ""):
            raise InputError("part", _("Only the campaign of a system names parts."))

    def awaited(self, crossing: Crossing) -> Pending | None:
        """What is still to be logged that could change this crossing's verdict."""
        return None

    def follow(self, steps: Iterable[Step]) -> Self:
        for step in steps:
            self._pass_time(step.moment)
            event = step.event
            if isinstance(event, Run):
                self._take_run(event, step)
            elif isinstance(event, Idle | Withdrawal):
                self.idle[event.unit] = True
            elif isinstance(event, Enrolment):
                self.logged_until.setdefault(event.unit, step.moment)
            else:
                self.take(event)
        return self

    def take(self, event: Event) -> None:
        """Take in an observation, or the end of the test, at the present moment."""
        if isinstance(event, Closure):
            self.close(event)
        elif not isinstance(event, Deadline):
            self.observe(event)
        elif self.terms.rule is None:
            self.end(Verdict.INCONCLUSIVE, event.at, event.number, self.totals())
        elif self.terms.waits_for_date:
            self.conclude(event)

    def close(self, closure: Closure) -> None:
        self.closed = True
        self.end(Verdict.INCONCLUSIVE, closure.at, closure.number, self.totals(), closed_early=True)

    def end(
        self,
        verdict: Verdict,
        at: datetime,
        entry: int,
        totals: Totals,
        observed: Risks | None = None,
        *,
        closed_early: bool = False,
    ) -> None:
        """Record a crossing. Only the first counts."""
        if self.ending is None:
            self.ending = Crossing(
                verdict=verdict,
                at=at.astimezone(UTC),
                entry=entry,
                totals=totals,
                observed=observed,
                closed_early=closed_early,
            ).to_json()

    def unlogged(self, moment: float, besides: str = "") -> dict[str, float]:
        """The most hours that each unit could have run before `moment` without having logged."""
        if self.closed:
            return {}
        return {
            unit: (moment - since) / HOUR
            for unit, since in self.logged_until.items()
            if moment - since > GRACE and unit != besides and unit not in self.idle
        }

    def judgement(self) -> Judgement:
        totals = self.totals()
        crossing = Crossing.from_json(self.ending) if self.ending else None
        path = tuple(self.path(crossing.totals if crossing else totals))
        if crossing is None:
            outlook, closeness = self.going_on()
            return Judgement(totals=totals, path=path, outlook=outlook, closeness=closeness)
        if pending := self.awaited(crossing):
            outlook = wording.awaited(pending)
            return Judgement(
                totals=totals, path=path, outlook=outlook, pending=pending, closeness=1.0
            )
        outlook = wording.ended(self.terms, crossing)
        return Judgement(totals=totals, path=path, outlook=outlook, crossing=crossing)

    @property
    def moment(self) -> float:
        return self.now or 0.0

    def snapshot(self) -> str:
        return json.dumps({name: value for name, value in vars(self).items() if name != "terms"})

    def restore(self, snapshot: str) -> Self:
        vars(self).update(json.loads(snapshot))
        return self

    def going_on(self) -> tuple[str, float]:
        if self.terms.rule is None:
            return wording.only_estimating(), 0.0
        if self.terms.waits_for_date:
            return wording.until_closing_date(), 0.0
        return self.prospect()

    def _pass_time(self, moment: float) -> None:
        begin, self.now = self.now, moment
        if begin is None:
            self.logged_until = dict.fromkeys(self.terms.units, moment)
        elif self.running and moment > begin:
            shares = []
            for run in self.running:
                entry, unit, part, left, ends = run
                hours = left * ((moment - begin) / (ends - begin))
                run[3] = left - hours
                shares.append(Share(entry, unit, part, hours))
            self.running = [run for run in self.running if run[4] > moment]
            self.operate(shares, begin, moment)

    def _take_run(self, run: Run, step: Step) -> None:
        if step.begins:
            self.running.append([run.number, run.unit, run.part, run.hours, run.at.timestamp()])
            return
        if run.started_at is None or run.started_at >= run.at:
            share = Share(run.number, run.unit, run.part, run.hours)
            self.operate([share], step.moment, step.moment)
        self.logged_until[run.unit] = step.moment
        self.idle.pop(run.unit, None)


def time_of(moment: float) -> datetime:
    return datetime.fromtimestamp(moment, UTC)


def tidy(total: float) -> float:
    """A sum of logged hours without its rounding dust."""
    return float(f"{total:.12g}")
