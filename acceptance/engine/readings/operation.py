"""Reading a journal of runs and failures.

A later failure is never worse for the product. So where the record leaves failures room to move,
every order lies between two, all at their earliest and all at their latest, and there is a verdict
only if those agree.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property, reduce

import numpy as np

from acceptance.engine import caveats
from acceptance.engine.course import groups
from acceptance.engine.course.ageing import Lives, renewals
from acceptance.engine.course.completeness import Logs
from acceptance.engine.course.doubts import Doubts, doubts_about
from acceptance.engine.course.groups import Flags, Floats
from acceptance.engine.course.placing import Course, place
from acceptance.engine.events import Deadline, Event, Failure, Layout
from acceptance.engine.judgement import Caveat, Crossing, Missing
from acceptance.engine.ledger import Facts, Ledger, Role
from acceptance.engine.readings.reading import Reading, end_of
from acceptance.engine.readings.replays import HoursReplay, RepairsReplay, Replay, SystemReplay
from acceptance.engine.terms import Terms
from acceptance.engine.walk import GRACE, tidy, time_of
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind
from plans.engine.systems.scheme import Scheme

MOST_ENTRIES_NAMED = 50
_LAST_MOMENT = 2.5e11  # that a datetime can hold
_REPLAYS: dict[Kind, type[Replay]] = {
    Kind.HOURS: HoursReplay,
    Kind.REPAIRS: RepairsReplay,
    Kind.SYSTEM: SystemReplay,
}


class Order(Enum):
    LATEST = auto()
    EARLIEST = auto()
    MIDWAY = auto()


def read_operation(terms: Terms, ledger: Ledger, facts: Facts, is_complete: bool) -> Reading:
    record = Operation(terms, ledger, facts, is_complete)
    reading = record.read(Order.LATEST)
    if any(record.doubts.values()):
        # Ages restart at a failure, so with a Weibull shape the extremes do not cover all.
        orders = [Order.EARLIEST, Order.MIDWAY] if record.shape != 1 else [Order.EARLIEST]
        reading = record.agreed(reading, [record.read(order) for order in orders])
    return reading.noting(*record.caveats())


class Operation:
    def __init__(
        self,
        terms: Terms,
        ledger: Ledger,
        facts: Facts,
        is_complete: bool = False,
    ) -> None:
        self.terms, self.ledger, self.events, self.is_complete = (
            terms,
            ledger,
            facts.events,
            is_complete,
        )
        self.rows = facts.where(facts.rows["role"] != Role.TRIALS).rows
        self.end = end_of(terms, ledger)
        self.hours_count = terms.indicator != "mttr"
        weighs_age = terms.rule and terms.kind is Kind.HOURS
        self.shape = terms.rule.requirement.weibull_shape if terms.rule and weighs_age else 1

    @cached_property
    def courses(self) -> dict[str, Course]:
        layout = self.ledger.layout
        if self.terms.rule is None or self.terms.kind is not Kind.SYSTEM:
            return {"": place(self.rows, layout, repairs_tick=not self.hours_count)}
        system = Scheme.of(self.terms.rule).measure.system
        return {
            part: place(self.rows.compress(self._concerning(part)), layout)
            for part in system.copies
        }

    @cached_property
    def doubts(self) -> dict[str, Doubts]:
        if self.terms.rule is None or self.ledger.as_listed:
            return {part: Doubts.none(course) for part, course in self.courses.items()}
        counts = {"hours_count": self.hours_count, "repairs_count": self.terms.kind is Kind.REPAIRS}
        return {
            p: doubts_about(course, self.events, **counts) for p, course in self.courses.items()
        }

    def read(self, order: Order) -> Reading:
        moments = {part: self._moments(part, order) for part in self.courses}
        walk = _REPLAYS[self.terms.kind](self.terms, self.courses)
        if isinstance(walk, HoursReplay) and self.shape != 1:
            course = self.courses[""]
            # Where the entry does not say, an excluded failure does what gives the fewer hours.
            renews = renewals(course, self.ledger.details, excluded_renew=self.shape > 1)
            walk.lives = Lives(course, moments[""], renews)
        failures, crossed = [], 0.0
        for moment, event in self._observations(moments, order):
            volume, walk.now = walk.reach(moment), moment
            was_open = walk.ending is None
            walk.take(event)
            if was_open and walk.ending:
                crossed = moment
            if isinstance(event, Failure):
                failures.append((event.number, tidy(volume)))
        walk.reach(np.inf)
        crossing = Crossing.from_json(walk.ending) if walk.ending else None
        reading = Reading(walk, walk.totals(), failures, crossing)
        if crossing is None or crossing.closed_early or self.terms.rule is None:
            return reading
        moment = crossed if walk.crossed is None else walk.crossed
        return self._awaiting(reading, walk, crossing, moment)

    def agreed(self, best: Reading, others: list[Reading]) -> Reading:
        """A verdict is dated at the point by which every order has reached it."""
        readings = [best, *others]
        ended = [reading for reading in readings if reading.crossing]
        verdicts = {reading.crossing and reading.crossing.verdict for reading in readings}
        if len(verdicts) == 1:
            if verdicts != {Verdict.ACCEPT}:
                return best
            last = max(
                reversed(ended), key=lambda r: r.crossing.totals.failures if r.crossing else 0
            )
            return replace(last, totals=best.totals)
        if best.pending:  # what it lacks may also give the failures their place
            return best
        entries = self._numbers_where(lambda doubts: doubts.unplaced | doubts.sorted)
        return replace(best, crossing=ended[0].crossing).waiting(
            Missing.ORDER, entries=entries[:MOST_ENTRIES_NAMED]
        )

    def caveats(self) -> Iterator[Caveat]:
        course = next(iter(self.courses.values()))
        undated = course.on_own_clock & (course.rows["role"] < Role.IDLE)
        has_several = groups.changes(course.rows["unit"][course.rows["role"] < Role.IDLE]).sum() > 1
        if undated.any() and (has_several or course.layout is Layout.SEPARATE_ITEMS):
            yield caveats.layout(self.ledger)
        if unplaced := self._numbers_where(lambda doubts: doubts.unplaced):
            yield caveats.unplaced(unplaced)
        if self._numbers_where(lambda doubts: doubts.sorted):
            yield caveats.sorted_rows()
        if self.shape != 1 and (unsaid := self._renewals_assumed(course)):
            yield caveats.renewals_assumed(unsaid)

    def _concerning(self, part: str) -> Flags:
        """The rows of one part of a system, with the checks of the blocks that it leads."""
        assert self.terms.rule is not None
        system, rows = Scheme.of(self.terms.rule).measure.system, self.rows

        def named(names: list[str]) -> Flags:
            return np.isin(rows["part"], [self.ledger.names.get(name, -1) for name in names])

        first_parts = {block.name: block.parts[0].name for block in reversed(system.redundant)}
        first_parts[""] = system.redundant[0].parts[0].name if system.redundant else ""
        checked = named([block for block, first in first_parts.items() if first == part])
        failed = named([part, ""] if part == system.parts[0].name else [part])
        roles = rows["role"]
        is_failure = (roles == Role.FAILURE) | (roles == Role.EXCLUDED_FAILURE)
        return np.select(
            [roles == Role.STANDBY_CHECK, is_failure], [checked, failed], named([part, ""])
        ).astype(bool)

    def _moments(self, part: str, order: Order) -> Floats:
        doubts = self.doubts[part]
        if order is Order.MIDWAY:
            opens, moves = self.courses[part].opens_unit, doubts.unplaced
            opens = opens | groups.changes(doubts.earliest, doubts.latest)
            shares = groups.running_totals(opens, moves) / (groups.totals(opens, moves) + 1)
            return doubts.earliest + shares * (doubts.latest - doubts.earliest)
        return doubts.latest if order is Order.LATEST else doubts.earliest

    def _observations(self, moments: dict[str, Floats], order: Order) -> list[tuple[float, Event]]:
        """In the order of time. Units that fail in one instant take turns, by name."""
        found: list[tuple[float, float, int, bool]] = []
        for part, course in self.courses.items():
            roles = course.rows["role"]
            index = np.flatnonzero((roles == Role.FAILURE) | (roles == Role.STANDBY_CHECK))
            at = moments[part][index]
            opens = groups.changes(course.rows["unit"][index], at)
            columns = (
                at,
                groups.running_totals(opens, np.ones(len(at))),
                course.rows["number"][index],
                self.doubts[part].sorted[index],
            )
            found += zip(*(column.tolist() for column in columns), strict=True)
        found.sort(key=lambda observation: observation[:2])
        events = [self.events[number] for _moment, _turn, number, _sorted in found]
        if self.terms.kind is Kind.REPAIRS:
            lost = [index for index, observation in enumerate(found) if observation[3]]
            _order_repairs(events, lost, longest_first=order is not Order.LATEST)
        observations = [(each[0], event) for each, event in zip(found, events, strict=True)]
        if self.end:
            moment = max(course.moment_of(self.end.at) for course in self.courses.values())
            observations.insert(sum(each[0] <= moment for each in found), (moment, self.end))
        return observations

    def _awaiting(
        self, reading: Reading, walk: Replay, crossing: Crossing, moment: float
    ) -> Reading:
        """An acceptance waits for every unit, since hours that are not logged can hold failures.
        Any other verdict waits for those whose hours could change it."""
        on_date = isinstance(self.end, Deadline) and crossing.entry == self.end.number
        logs, start = self._logs(on_date), min(course.start for course in self.courses.values())
        if on_date:
            moment, start = crossing.at.timestamp(), self.rows["at"].min(initial=moment)
        walk.closed = self.is_complete
        walk.logged_until = logs.until | {
            unit: joined.timestamp() if joined and start else start
            for unit, joined in logs.no_entry.items()
        }
        if isinstance(walk, HoursReplay) and walk.lives:
            names = list(self.ledger.names)
            walk.ages_logged = dict(
                zip((names[u] for u in walk.lives.unit), walk.lives.ages(), strict=True)
            )
        last = self.events.get(crossing.entry)
        failed = last.unit if isinstance(last, Failure) else ""
        if not isinstance(walk, SystemReplay):
            walk.last_to_fail = ""  # its own hours are awaited like any other unit's
        awaited = walk.awaited(replace(crossing, at=time_of(min(moment, _LAST_MOMENT))))
        if awaited and awaited.missing is not Missing.HOURS:
            return reading.waiting(awaited.missing, entries=awaited.entries)
        units = awaited.units if awaited else ()
        if crossing.verdict is Verdict.ACCEPT and not self.is_complete:
            units = tuple(u for u in logs.behind(moment - GRACE, crossing.at) if u != failed)
        return reading.waiting(Missing.HOURS, units=units) if units else reading

    def _logs(self, on_calendar: bool) -> Logs:
        def of(course: Course) -> Logs:
            reached = course.rows["at"] if on_calendar else course.end
            if course.layout is Layout.ONE_AFTER_ANOTHER and not on_calendar:
                reached = np.where(course.on_own_clock, np.inf, reached)
            tells = course.is_run if self.hours_count else course.rows["role"] < Role.IDLE
            logs = Logs.of(self.terms, self.ledger, course.rows, np.where(tells, reached, -np.inf))
            in_turn = course.layout is Layout.ONE_AFTER_ANOTHER and course.on_own_clock.all()
            return Logs(logs.until, {}) if in_turn else logs

        parts = list(self.courses)
        if self.terms.rule and self.terms.kind is Kind.SYSTEM:
            parts = [part.name for part in Scheme.of(self.terms.rule).measure.tested_parts]
        return reduce(Logs.with_those_of, (of(self.courses[part]) for part in parts))

    def _numbers_where(self, marked: Callable[[Doubts], Flags]) -> list[int]:
        numbers = (self.courses[p].rows["number"][marked(d)] for p, d in self.doubts.items())
        return np.sort(np.concatenate(list(numbers))).tolist()

    def _renewals_assumed(self, course: Course) -> list[int]:
        """The failures that do not say what became of a unit which then ran on."""
        opens = course.opens_clock if course.layout is Layout.SEPARATE_ITEMS else course.opens_unit
        ran_on = groups.soonest(opens, course.is_run) >= 0
        failed = np.isin(course.rows["role"], (Role.FAILURE, Role.EXCLUDED_FAILURE))
        numbers = sorted(course.rows["number"][failed & ran_on].tolist())
        return [n for n in numbers if getattr(self.ledger.details[n], "replaced", None) is None]


def _order_repairs(events: list[Event], places: list[int], longest_first: bool) -> None:
    """Deal the repair times of these failures out again, by size."""
    timed = {
        p: e for p in places if isinstance(e := events[p], Failure) and e.repair_hours is not None
    }
    times = sorted(
        (failure.repair_hours or 0.0 for failure in timed.values()), reverse=longest_first
    )
    for (index, failure), hours in zip(timed.items(), times, strict=True):
        events[index] = replace(failure, repair_hours=hours)
