"""The judge of a system that is tested through its parts.

Each part has its own clock, and the volume is the slowest tested part's. A look at volume v uses
what happened in the first v hours of each part and nothing later, because that is the test whose
risks were simulated. The estimate that is shown uses the whole journal.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from acceptance.engine import wording
from acceptance.engine.events import Deadline, Detection, EntryKind, Event, Failure, Run, Switchover
from acceptance.engine.judgement import Crossing, Missing, Pending, Point, Totals
from acceptance.engine.terms import Terms
from acceptance.engine.walk import Share, Walk, tidy, time_of
from core.engine.errors import InputError
from core.engine.text import gettext as _
from plans.engine.boundary import TIE, Verdict
from plans.engine.systems.estimation import counts_of, estimated_loss
from plans.engine.systems.model import Parameter, Quantity, Record
from plans.engine.systems.scheme import Scheme

PATH_POINTS = 40
MOST_OPEN_REPAIRS = 50
ENDLESS_REPAIR = 1e15

Records = dict[str, Record]


class Mark(NamedTuple):
    """An observation, with the hours that its part or block had run by then."""

    clock: float
    name: str
    record: Record
    entry: int
    moment: float


class SystemWalk(Walk):
    kinds = frozenset(
        {
            EntryKind.RUN,
            EntryKind.FAILURE,
            EntryKind.REPAIR,
            EntryKind.SWITCHOVER,
            EntryKind.DETECTION,
        }
    )
    __slots__ = ("scheme",)  # out of the snapshot, which holds the other attributes

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms)
        self.scheme = _scheme(terms)
        self.clocks = dict.fromkeys(self.scheme.measure.system.copies, 0.0)
        self.observed: dict[str, Sequence[Any]] = {}
        self.marks: list[Sequence[Any]] = []  # only those within the plan's volume
        self.looks_taken = 0

    @classmethod
    def check(cls, terms: Terms, event: Event) -> None:
        system = _scheme(terms).measure.system
        if isinstance(event, Switchover | Detection):
            names = list(dict.fromkeys(block.name for block in system.redundant))
            message = _("Name a block with standby: %(names)s.")
        elif isinstance(event, Run | Failure):
            names = list(system.copies)
            message = _("Name one of the system's parts: %(names)s.")
        else:
            return
        understood = not event.part and (isinstance(event, Run) or len(names) == 1)
        if not understood and event.part not in names:
            raise InputError("part", message % {"names": ", ".join(names[:30]) or _("none")})

    def operate(self, shares: Sequence[Share], begin: float, end: float) -> None:
        gains = dict.fromkeys(self.clocks, sum(share.hours for share in shares if not share.part))
        for share in shares:
            if share.part:
                gains[share.part] += share.hours
        before = self.clocks
        self.clocks = {part: hours + gains[part] for part, hours in before.items()}
        while not self.ending and not self.terms.waits_for_date and self._look_is_due():
            volume = self.scheme.looks[self.looks_taken].volume
            behind = (part for part in self._tested if gains[part])
            share_of_stretch = max((volume - before[part]) / gains[part] for part in behind)
            self._look(begin + min(share_of_stretch, 1) * (end - begin), shares[-1].entry)

    def observe(self, event: Event) -> None:
        system = self.scheme.measure.system
        if isinstance(event, Failure):
            name = event.part or system.parts[0].name
            timed = event.repair_hours is not None
            record = Record(failures=1, repairs=int(timed), repair_hours=event.repair_hours or 0.0)
            clock = self.clocks[name]
        elif isinstance(event, Switchover | Detection):
            name, missed = event.part or system.redundant[0].name, int(not event.successful)
            record = Record(switchovers=1, failed_switchovers=missed)
            if isinstance(event, Detection):
                record = Record(standby_failures=1, hidden_failures=missed)
            blocks = (block for block in system.redundant if block.name == name)
            clock = min(self.clocks[part.name] for block in blocks for part in block.parts)
        else:
            return
        self.observed[name] = Record(*self.observed.get(name, ())).plus(record)
        if not self.ending and _before(clock, self.scheme.looks[-1].volume):
            self.marks.append(Mark(clock, name, record, event.number, self.moment))

    def conclude(self, deadline: Deadline) -> None:
        """The thresholds hold at the planned volume alone, so falling short decides nothing."""
        if not self.ending and self._look_is_due():
            self._look(deadline.at.timestamp(), deadline.number)
        self.end(Verdict.INCONCLUSIVE, deadline.at, deadline.number, self.totals())

    def totals(self) -> Totals:
        records = {name: Record(*record) for name, record in self.observed.items()}
        for part, hours in self.clocks.items():
            records[part] = records.get(part, Record())._replace(hours=tidy(hours))
        return self._totals(self._volume, records)

    def path(self, until: Totals) -> list[Point]:
        longest = self.scheme.looks[-1].volume
        reached = min(until.volume, longest)
        steps = {longest * k / PATH_POINTS for k in range(1, PATH_POINTS)}
        steps.update(look.volume for look in self.scheme.looks)
        volumes = sorted({reached, *(step for step in steps if step < reached)} - {0})
        levels = map(self.scheme.measure.level_of, self._losses(self._marks, volumes))
        return [Point(*point) for point in zip(volumes, levels, strict=True) if point[1] < math.inf]

    def prospect(self) -> tuple[str, float]:
        scheme, show = self.scheme, self.scheme.measure.indicator.exactly
        look = scheme.looks[self.looks_taken]
        outcomes = {
            _("accept if the estimate is %s or more"): look.accept_above,
            _("reject if it is below %s"): look.reject_below,
        }
        sentence = _("Continue. After another %(amount)s, %(conditions)s.") % {
            "amount": wording.amount(self.terms, look.volume - self._volume),
            "conditions": "; ".join(
                text % show(v) for text, v in outcomes.items() if v is not None
            ),
        }
        slowest = [part for part in self._tested if tidy(self.clocks[part]) <= self._volume]
        if len(slowest) < len(self._tested):
            names = ", ".join(slowest[: wording.MOST_NAMES])
            sentence += " " + _("The fewest hours are logged for: %(parts)s.") % {"parts": names}
        return sentence, self._volume / scheme.looks[-1].volume

    def awaited(self, crossing: Crossing) -> Pending | None:
        if crossing.closed_early or not self.looks_taken:
            return None
        verdict, at, marks = crossing.verdict, crossing.at, self._marks
        used = [mark for mark in marks if _before(mark.clock, crossing.totals.volume)]
        if untimed := tuple(mark.entry for mark in used if self._lacks_repair_time(mark)):
            extremes = ([self._timed(m, hours) for m in used] for hours in (0, ENDLESS_REPAIR))
            if any(self._first_verdict(filled) is not verdict for filled in extremes):
                entries = untimed[:MOST_OPEN_REPAIRS]
                return Pending(
                    verdict=verdict, missing=Missing.REPAIR_TIMES, at=at, entries=entries
                )
        if behind := self.unlogged(at.timestamp()):
            late = (m._replace(clock=m.clock + sum(self.unlogged(m.moment).values())) for m in used)
            if self._first_verdict(late) is not verdict:
                return Pending(verdict=verdict, missing=Missing.HOURS, at=at, units=tuple(behind))
        return None

    @property
    def _tested(self) -> list[str]:
        return [part.name for part in self.scheme.measure.tested_parts]

    @property
    def _volume(self) -> float:
        return tidy(min(self.clocks[part] for part in self._tested))

    @property
    def _marks(self) -> list[Mark]:
        return [Mark(clock, name, Record(*r), *rest) for clock, name, r, *rest in self.marks]

    def _look_is_due(self) -> bool:
        return not _before(self._volume, self.scheme.looks[self.looks_taken].volume)

    def _look(self, moment: float, entry: int) -> None:
        look, volume = self.looks_taken, self.scheme.looks[self.looks_taken].volume
        self.looks_taken += 1
        (records,) = self._records_at(self._marks, [volume])
        loss = self._loss(records)
        if (verdict := self.scheme.verdict(look, loss)) is not Verdict.CONTINUE:
            totals = self._totals(volume, records)
            self.end(verdict, time_of(moment), entry, totals, self.scheme.observed_risks(loss))

    def _first_verdict(self, marks: Iterable[Mark]) -> Verdict:
        """What the looks taken so far would have said of these observations."""
        volumes = [look.volume for look in self.scheme.looks[: self.looks_taken]]
        verdicts = (self.scheme.verdict(*look) for look in enumerate(self._losses(marks, volumes)))
        return next((v for v in verdicts if v is not Verdict.CONTINUE), Verdict.CONTINUE)

    def _records_at(self, marks: Iterable[Mark], volumes: Sequence[float]) -> list[Records]:
        """The statistics of the first so many hours of each part, for rising volumes."""
        waiting = sorted(marks, key=lambda mark: (mark.clock, mark.entry), reverse=True)
        records, found = dict.fromkeys(self.clocks, Record()), []
        for volume in volumes:
            while waiting and _before(waiting[-1].clock, volume):
                mark = waiting.pop()
                records[mark.name] = records.get(mark.name, Record()).plus(mark.record)
            hours = {part: tidy(min(clock, volume)) for part, clock in self.clocks.items()}
            found.append({n: r._replace(hours=hours.get(n, 0.0)) for n, r in records.items()})
        return found

    def _losses(self, marks: Iterable[Mark], volumes: Sequence[float]) -> list[float]:
        measure, records = self.scheme.measure, self._records_at(marks, volumes)
        return estimated_loss(measure, counts_of(measure, *records)).tolist() if records else []

    def _loss(self, records: Records) -> float:
        measure = self.scheme.measure
        return estimated_loss(measure, counts_of(measure, records)).item()

    def _totals(self, volume: float, records: Records) -> Totals:
        level = self.scheme.measure.level_of(self._loss(records)) if volume else math.inf
        return Totals(
            volume=volume,
            failures=sum(record.failures for record in records.values()),
            hours=volume,
            repair_hours=tidy(math.fsum(record.repair_hours for record in records.values())),
            point=float(f"{level:.12g}") if level < math.inf else None,
            extra={"parts": {name: records[name]._asdict() for name in sorted(records)}},
        )

    def _lacks_repair_time(self, mark: Mark) -> bool:
        needed = Parameter(Quantity.REPAIR_RATE, mark.name) in self.scheme.measure.unknowns
        return needed and mark.record.failures > mark.record.repairs

    def _timed(self, mark: Mark, hours: float) -> Mark:
        if not self._lacks_repair_time(mark):
            return mark
        return mark._replace(record=mark.record._replace(repairs=1, repair_hours=hours))


def records_of(totals: Totals) -> Records:
    """Each part's and block's statistics, as a system's judge leaves them in its totals."""
    return {name: Record(**record) for name, record in totals.extra.get("parts", {}).items()}


def _scheme(terms: Terms) -> Scheme:
    assert terms.rule is not None
    return Scheme.of(terms.rule)


def _before(clock: float, volume: float) -> bool:
    """What comes once a run has reached the volume is too late for it."""
    return clock < volume * (1 - TIE)
