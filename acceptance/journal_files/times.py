"""When each row began and ended, from whichever dates and times of day the file has."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import chain

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.checks import MOST_HOURS
from acceptance.journal_files.log import Log
from core.tables.cells import CellError
from core.tables.dates import localise

Moment = datetime | time | None
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_NO_DATE = date(2000, 1, 1)


def settle_times(log: Log) -> None:
    """Leaves full times or None in `at` and `started_at`, and hours where only these give them."""
    if "time" in log:
        _add_times_of_day(log)
    if "meter_start" in log and "meter_end" in log:
        _hours_from_readings(log)
    if "started_at" not in log and time not in map(type, log["at"]):
        return
    _include_last_days(log)
    starts: list[datetime | None] = []
    ends: list[datetime | None] = []
    spans: list[float | None] = []
    for index in range(len(log.numbers)):
        try:
            start, end, span = _stretch(log, index)
        except CellError as error:
            log.refuse(index, "at" if "at" in log else "started_at", str(error))
            start, end, span = None, None, None
        starts.append(start)
        ends.append(end)
        spans.append(span)
    if "hours" not in log and any(span is not None for span in spans):
        log["hours"] = spans
        log.notes.append(_("The hours were taken as the time from each start to its end."))
    log["started_at"], log["at"] = starts, ends


def _add_times_of_day(log: Log) -> None:
    moments = list(log["at"])
    for index, (at, clock) in enumerate(zip(moments, log["time"], strict=True)):
        if clock is None:
            continue
        try:
            if not isinstance(at, datetime) or at.time() not in (time(), clock):
                raise CellError(_("A time of day needs a date without a time beside it."))
            moments[index] = _on(at, clock, log.table.options.zone)
        except CellError as error:
            log.refuse(index, "time", str(error))
    log["at"] = moments


def _include_last_days(log: Log) -> None:
    """From the 1st to the 31st is a whole month, if the hours or the next row's start say so."""
    starts, ends, units = log["started_at"], log["at"], log["unit"]
    if not all(isinstance(at, datetime) and at.time() == time() for at in chain(starts, ends)):
        return
    begun = set(zip(units, starts, strict=True))
    rows = list(zip(units, starts, ends, log["hours"], strict=True))
    needs_the_day = any(0 < (h or 0) - (end - start) / _HOUR <= 24 for _u, start, end, h in rows)
    goes_on_next_day = any((unit, end + _DAY) in begun for unit, _start, end, _hours in rows)
    goes_on_that_day = any((unit, end) in begun and start < end for unit, start, end, _h in rows)
    if (needs_the_day or goes_on_next_day) and not goes_on_that_day and "number" not in log:
        now = timezone.now()
        log["at"] = [max(end, min(end + _DAY, now)) for end in ends]
        log.notes.append(_("Each day in %(heading)s was counted to its end.") % log.named("at"))


def _hours_from_readings(log: Log) -> None:
    readings = zip(log["meter_start"], log["meter_end"], strict=True)
    spans = [None if None in pair else round(pair[1] - pair[0], 9) for pair in readings]
    if "hours" not in log:
        log["hours"] = spans
        log.notes.append(_("The hours were taken as each end reading less its start reading."))
    for index, (span, hours) in enumerate(zip(spans, log["hours"], strict=True)):
        if span is not None and span < 0:
            log.refuse(index, "meter_end", _("The reading at the end is below that at the start."))
        elif span is not None and hours is not None and hours > span + 1:
            log.refuse(index, "hours", _("These hours are more than the two readings allow."))


def _stretch(log: Log, index: int) -> tuple[datetime | None, datetime | None, float | None]:
    start: Moment = log["started_at"][index]
    end: Moment = log["at"][index]
    day, start_day, hours = log["day"][index], log["start_day"][index], log["hours"][index]
    zone = log.table.options.zone
    if isinstance(start, time) and isinstance(end, time) and not (day or start_day):
        span = datetime.combine(_NO_DATE, end) - datetime.combine(_NO_DATE, start)
        return None, None, (span % _DAY or _DAY) / _HOUR
    if isinstance(start, time):
        if isinstance(end, datetime) and end.time() == time() and not (day or start_day):
            day, end = end, None  # the only date is that of the start
        start = _start_on(start_day or day, start, end, zone)
    if isinstance(end, time):
        end = _end_on(day if start_day or start is None else None, end, start, zone)
    if start is None:
        return None, end, None
    # In one zone, Python would subtract the clock faces across a change of the clocks.
    start = start.astimezone(UTC)
    if end is None:
        if hours is None or not 0 <= hours <= MOST_HOURS / 100:
            raise CellError(_("A start needs an end, or the hours."))
        return start, start + hours * _HOUR, None
    end = end.astimezone(UTC)
    return start, end, max(0.0, (end - start) / _HOUR)


def _start_on(day: date | None, clock: time, end: Moment, zone: tzinfo) -> datetime:
    if day:
        return _on(day, clock, zone)
    if not isinstance(end, datetime):
        raise CellError(_("A time of day needs a date beside it."))
    end = end.astimezone(zone)
    return _on(end if clock < end.time() else end - _DAY, clock, zone)


def _end_on(day: date | None, clock: time, start: datetime | None, zone: tzinfo) -> datetime:
    """Without a day of its own, the end is the first such time after the start."""
    if day:
        return _on(day, clock, zone)
    if start is None:
        raise CellError(_("A time of day needs a date beside it."))
    start = start.astimezone(zone)
    return _on(start if clock > start.time() else start + _DAY, clock, zone)


def _on(day: date, clock: time, zone: tzinfo) -> datetime:
    return localise(datetime.combine(day, clock), zone)
