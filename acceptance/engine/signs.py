"""Signs of a poorly kept record (Dzirkal 1981, section 7.2).

None of them proves anything or changes a verdict. Each is a reason to ask how the journal was kept.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean, pstdev

from acceptance.engine.events import Event, Exclusion, Failure, Run, Trials, Void
from acceptance.engine.timeline import counted, standing
from core.engine.numbers import fixed
from core.engine.text import gettext as _

FEWEST_REPAIRS = 5
ROUND_TO_HOURS = 0.5
ALIKE_WITHIN = 0.1
"""Of the mean. Exponential repair times scatter by about their mean."""
FEWEST_SHIFTS = 10
SAME_SHIFT_SHARE = 0.9
LATE_AFTER = timedelta(days=7)
LATE_SHARE = 0.1
FEWEST_RUNS = 3
OUTSIZE = 9
FEWEST_REMOVED = 2
REMOVED_SHARE = 0.25


@dataclass(frozen=True)
class Sign:
    name: str
    text: str


@dataclass(frozen=True)
class _Record:
    journal: Sequence[Event]
    counted: Sequence[Event]
    entered_at: Mapping[int, datetime]

    @property
    def repair_times(self) -> list[float]:
        """Without the zeros of faults that cleared themselves."""
        return [e.repair_hours for e in self.counted if isinstance(e, Failure) and e.repair_hours]


def signs_of(journal: Sequence[Event], entered_at: Mapping[int, datetime]) -> list[Sign]:
    """`entered_at` says when each entry was typed, by its number."""
    record = _Record(journal, counted(journal), entered_at)
    return [Sign(name, text) for name, test in _TESTS.items() if (text := test(record))]


def _round_repairs(record: _Record) -> str:
    times = record.repair_times
    if len(times) < FEWEST_REPAIRS or any(time % ROUND_TO_HOURS for time in times):
        return ""
    text = _("All %(count)s repair times are whole or half hours: were they measured, or guessed?")
    return text % {"count": len(times)}


def _alike_repairs(record: _Record) -> str:
    times = record.repair_times
    if len(times) < FEWEST_REPAIRS or pstdev(times) > ALIKE_WITHIN * fmean(times):
        return ""
    text = _("All %(count)s repairs took about %(hours)s h. Real repair times scatter widely.")
    return text % {"count": len(times), "hours": fixed(fmean(times))}


def _same_shifts(record: _Record) -> str:
    shifts: dict[str, Counter[tuple[float, float]]] = defaultdict(Counter)
    for run in record.counted:
        if isinstance(run, Run) and run.started_at:
            shifts[run.unit][run.started_at.timestamp() % 86_400, run.hours] += 1
    for unit, kinds in shifts.items():
        same = max(kinds.values())
        if same >= max(FEWEST_SHIFTS, SAME_SHIFT_SHARE * kinds.total()):
            text = _(
                "Unit %(unit)s has the same start and the same hours on %(count)s days: "
                "were they read from a meter, or copied from the timetable?"
            )
            return text % {"unit": unit, "count": same}
    return ""


def _late_entries(record: _Record) -> str:
    delays = [
        record.entered_at[event.number] - event.at
        for event in record.counted
        if event.voids is None
    ]
    late = [delay for delay in delays if delay > LATE_AFTER]
    if not late or len(late) < LATE_SHARE * len(delays):
        return ""
    text = _(
        "%(late)s of %(count)s entries were made more than a week after the event, "
        "one of them after %(days)s days."
    )
    return text % {"late": fixed(len(late)), "count": fixed(len(delays)), "days": max(late).days}


def outsize_run(events: Sequence[Event]) -> str:
    runs = sorted((e for e in events if isinstance(e, Run)), key=lambda run: run.hours)
    if len(runs) < FEWEST_RUNS or runs[-1].started_at or not runs[-2].hours:
        return ""
    if runs[-1].hours < OUTSIZE * runs[-2].hours:
        return ""
    text = _(
        "Entry %(number)s has %(hours)s hours for unit %(unit)s, and no other run has more than "
        "%(next)s: is it a slip, or an hour meter's reading?"
    )
    longest = {"number": runs[-1].number, "unit": runs[-1].unit, "hours": fixed(runs[-1].hours)}
    return text % (longest | {"next": fixed(runs[-2].hours)})


def _many_exclusions(record: _Record) -> str:
    events = standing(record.journal)
    numbers = {event.number for event in events}
    excluded = sum(isinstance(event, Exclusion) and event.target in numbers for event in events)
    text = _("%(part)s of %(count)s failures were excluded, which is unusually many.")
    return _if_many(text, excluded, sum(map(_failures_in, events)))


def _many_voided_failures(record: _Record) -> str:
    voided = {event.voids for event in record.journal if isinstance(event, Void)}
    gone = sum(_failures_in(event) for event in record.journal if event.number in voided)
    text = _("%(part)s of %(count)s failures were voided as mistakes, which is unusually many.")
    return _if_many(text, gone, gone + sum(map(_failures_in, standing(record.journal))))


def _failures_in(event: Event) -> int:
    return event.failures if isinstance(event, Trials) else isinstance(event, Failure)


def _if_many(text: str, part: int, count: int) -> str:
    many = part >= FEWEST_REMOVED and part > REMOVED_SHARE * count
    return text % {"part": part, "count": count} if many else ""


_TESTS: dict[str, Callable[[_Record], str]] = {
    "round_repairs": _round_repairs,
    "alike_repairs": _alike_repairs,
    "same_shifts": _same_shifts,
    "late_entries": _late_entries,
    "outsize_run": lambda record: outsize_run(record.counted),
    "many_exclusions": _many_exclusions,
    "many_voided_failures": _many_voided_failures,
}
