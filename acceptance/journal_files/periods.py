"""Weekly and monthly sheets, whose one date may begin a row's period or end it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.journal_files.log import Log
from core.tables.questions import Question

_BEGINS = re.compile(r"\b(?:commencing|beginning|starting|start|w ?c|week of)\b")
_ENDS = re.compile(r"\b(?:end\w*|finish\w*|stop\w*|to|until|w ?e|failure|окончани\w+|конец)\b")
_WEEK, _SHORTEST_MONTH = 7, 28

Series = Sequence[Sequence[tuple[date, float]]]
"""For each unit, its days in order, with their hours."""


def settle_periods(log: Log) -> None:
    """If the dates begin their periods, they move to `started_at`, and `at` takes the ends."""
    if "started_at" in log or "number" in log or not any(log["at"]):
        return
    runs = [i for i, hours in enumerate(log["hours"]) if hours and i not in log.skipped]
    if not runs or not all(log["at"][i] and log["at"][i].time() == time() for i in runs):
        return
    series = _series(log, runs)
    choices = {"starts": _("The first day of its period"), "ends": _("The end of its period")}
    answer = log.table.options.choice("dates", choices)
    if answer is None and _BEGINS.search(log.words("at")):
        answer = "starts"
    elif answer is None and not _ENDS.search(log.words("at")) and _may_begin(log, runs, series):
        text = _("The dates in %(heading)s may begin the rows' periods. What does a date mark?")
        answer = log.table.ask(Question("dates", text % log.named("at"), choices))
    if answer == "starts":
        _move_to_ends(log, runs, series)


def _series(log: Log, runs: Iterable[int]) -> Series:
    hours: dict[object, dict[date, float]] = defaultdict(lambda: defaultdict(float))
    at, units, parts, amounts = log["at"], log["unit"], log["part"], log["hours"]
    for index in runs:
        hours[units[index], parts[index]][at[index].date()] += amounts[index]
    return [sorted(days.items()) for days in hours.values()]


def _gaps(series: Series) -> list[int]:
    return [(b - a).days for days in series for (a, _x), (b, _y) in pairwise(days)]


def _is_monthly(series: Series) -> bool:
    return all(day.day == 1 for days in series for day, _hours in days)


def _may_begin(log: Log, runs: Sequence[int], series: Series) -> bool:
    if not (gaps := _gaps(series)) or min(gaps) < _WEEK - 1:
        return False
    if _is_monthly(series):
        return True
    steps = [(x, y, 24 * (b - a).days) for days in series for (a, x), (b, y) in pairwise(days)]
    fits_the_next = all(before <= room for before, _after, room in steps)
    if fits_the_next and any(after > room for _before, after, room in steps):
        return True
    return fits_the_next and _fails_after_its_hours(log, runs, max(gaps))


def _fails_after_its_hours(log: Log, runs: Sequence[int], days: int) -> bool:
    at, units = log["at"], log["unit"]
    last = {units[index]: at[index] for index in sorted(runs, key=at.__getitem__)}
    return any(
        (failed or kind == EntryKind.FAILURE) and 1 <= (moment - last[unit]).days <= days
        for moment, unit, failed, kind in zip(at, units, log["failed"], log["kind"], strict=True)
        if moment and unit in last
    )


def _move_to_ends(log: Log, runs: Sequence[int], series: Series) -> None:
    gaps, words = _gaps(series), log.words("at")
    is_weekly = "week" in words or words.replace(" ", "") == "wc"
    shortest = _WEEK if is_weekly else min(gaps, default=_SHORTEST_MONTH)
    by_months = _is_monthly(series) and not is_weekly
    starts, ends, now = list(log["started_at"]), list(log["at"]), timezone.now()
    keys = list(zip(log["unit"], log["part"], ends, strict=True))
    sharing = Counter(keys[index] for index in runs)
    following = dict(pairwise(sorted({day for days in series for day, _hours in days})))
    for index in runs:
        start: datetime = ends[index]
        end = start + timedelta(shortest)
        if by_months:
            end = (start + timedelta(31 * max(1, shortest // _SHORTEST_MONTH))).replace(day=1)
        elif not is_weekly and (later := following.get(start.date())):
            end = max(end, start + (later - start.date()))
        starts[index] = start if sharing[keys[index]] == 1 else None
        ends[index] = max(start, min(end, now))
    log["started_at"], log["at"] = starts, ends
    log.has_periods = True
    text = _("Each date in %(heading)s was read as the first day of its row's period.")
    log.notes.append(text % log.named("at"))
