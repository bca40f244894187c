"""Columns of dates and times. The order of day and month is settled by the whole column."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from core.engine.text import gettext as _
from core.tables.cells import NOT_GIVEN, Cell, CellError, Context, Kind, Parser, is_number, quoted
from core.tables.numbers import HOURS_IN
from core.tables.questions import Question, UnsettledError

DATE_ORDERS = {"day_first": "dmy", "month_first": "mdy", "year_first": "ymd"}

MONTHS = {
    name[:length]: number
    for names in (
        "january february march april may june july august september october november december",
        "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    )
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, len(name))
}
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)?"
)
_ZONE = r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?)?"
_PART = r"(\d{1,4}|[a-zа-я]{3,9})(?:st|nd|rd|th)?"
_STAMP = re.compile(
    rf"{_PART}([-/., ]{{1,2}}){_PART}[-/., ]{{1,2}}(\d{{1,4}})(?: ?г\.?|\.)?"
    rf"(?:(?:t|,? +){_CLOCK}{_ZONE})?",
    re.A,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?(?:Z|[-+]0\d:[0-5]\d)?)?", re.A)
_WEEKDAY = re.compile(
    r"\(?\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|пн|вт|ср|чт|пт|сб|вс"
    r"|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье)\b[.,)]* ?"
)
_TIME = re.compile(_CLOCK, re.A)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.A)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.A)
# From 1954 to 2118: a smaller number is more likely a year or a count than a date.
_SERIAL_DAYS = (20_000, 80_000)
_OTHER_ZONE = re.compile(r"\b(utc|gmt|msk|мск|[cemp][sde]t|cest|bst|ist)\b")


@dataclass(frozen=True)
class Dates(Kind):
    with_time: bool
    zone: tzinfo | None = None
    years: range = range(1901, 2200)
    """Any other year is a slip or a placeholder. A caller that points those out can widen this."""

    or_clock: bool = False
    """Also take a bare time of day, for a caller that finds its date in another column."""

    blanks = NOT_GIVEN

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        """Dates that cannot be read are still dates: to leave them out would lose the order."""
        texts = [str(cell) for cell in cells if not is_number(cell)]
        if any(char.isdigit() for text in texts if not _time_of_day(text) for char in text):
            return True
        return super().fits(cells, context)

    def in_unit(self, unit: str) -> "Dates | None":
        if unit in ("utc", "gmt"):
            return replace(self, zone=UTC)
        return None if self.with_time and _OTHER_ZONE.search(unit) else self

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        order = context.options.choice("date_order", DATE_ORDERS, context.name)
        order = order or _settle(cells, context)
        zone = self.zone or context.options.zone

        def read(cell: Cell) -> date | time:
            moment = _moment(cell, order, context.sheet.epoch)
            if moment is None and self.or_clock and (clock := _time_of_day(str(cell), True)):
                return clock
            if moment is None or moment.year not in self.years:
                raise CellError(_not_a_date(cell, order, context))
            return localise(moment, zone) if self.with_time else moment.date()

        return read


@dataclass(frozen=True)
class Clock(Kind):
    """The time of day, for files that keep it beside the date."""

    blanks = NOT_GIVEN

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        return self.read

    def in_unit(self, unit: str) -> "Clock | None":
        return None if unit in HOURS_IN and " " not in unit else self

    def read(self, cell: Cell) -> time:
        if clock := _time_of_day(str(cell)):
            return clock
        raise CellError(_("%(cell)s is not a time of day like 16:30.") % {"cell": quoted(cell)})


def localise(moment: datetime, zone: tzinfo) -> datetime:
    """Give a wall-clock time its zone, unless a change of the clocks skips or repeats it."""
    if moment.tzinfo:
        return moment
    local = moment.replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise CellError(
            _("The clocks changed around %(time)s, so it is ambiguous. Add its offset from UTC.")
            % {"time": f"{moment:%Y-%m-%d %H:%M}"}
        )
    return local


def _time_of_day(text: str, to_midnight: bool = False) -> time | None:
    match = _TIME.fullmatch(_plain(text))
    if not match or (clock := _clock(match)) is None or (clock.days and not to_midnight):
        return None
    return (datetime.fromisoformat("2000-01-01") + clock).time()


def _settle(cells: Sequence[Cell], context: Context) -> str:
    """The order that reads the most cells. A tie between different readings is a question."""
    texts = (cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit())
    stamps = (_STAMP.fullmatch(_plain(text)) for text in texts)
    days = list(dict.fromkeys(s.group(1, 3, 2, 4) for s in stamps if s and len(s[1]) != 4))
    readings = {order: [_day(a, b, c, order) for a, b, _gap, c in days] for order in DATE_ORDERS}
    has_dashes = any(gap == "-" and len(last) == 2 for *_parts, gap, last in days)
    if not has_dashes and not _may_start_with_year(days, readings):
        del readings["year_first"]
    fewest = min(reading.count(None) for reading in readings.values())
    best = [order for order, reading in readings.items() if reading.count(None) == fewest]
    open_days = (i for i in range(len(days)) if len({readings[o][i] for o in best} - {None}) > 1)
    if (index := next(open_days, None)) is None:
        return best[0]
    if "day_first" in best and all(day[2] == "." for day in days):
        context.notes.append(
            _("Dates with points in %(heading)s were read as day.month.year.")
            % {"heading": quoted(context.heading)}
        )
        return "day_first"
    first, second, gap, last = days[index]
    question = _(
        "The order of day and month in the column %(heading)s is ambiguous: which date is %(cell)s?"
    ) % {"heading": quoted(context.heading), "cell": quoted(gap.join((first, second, last)))}
    meanings = {o: f"{day.day} {day:%B %Y}" for o in best if (day := readings[o][index])}
    raise UnsettledError([Question(f"date_order.{context.name}", question, meanings)])


def _may_start_with_year(
    days: Sequence[Sequence[str]], readings: Mapping[str, Sequence[date | None]]
) -> bool:
    """Whether dates like 25/03/14 lie closer together, or later, with the year first."""
    if not days or any(len(first) != 2 or len(last) != 2 for first, *_rest, last in days):
        return False
    whole = {order: sorted(filter(None, read)) for order, read in readings.items() if all(read)}
    if not (own := whole.pop("year_first", None)):
        return False
    return all(
        own[-1] - own[0] < other[-1] - other[0]
        or (other[0] < own[0] and own[-1].year <= datetime.now(UTC).year)
        for other in whole.values()
    )


def _plain(text: str) -> str:
    return _WEEKDAY.sub("", unicodedata.normalize("NFKC", text[:80]).lower()).strip(" ,")


def _moment(cell: Cell, order: str, epoch: datetime) -> datetime | None:
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        with suppress(ValueError):  # 24:00 is for the slower way below
            return datetime.fromisoformat(cell)
    text = _plain(str(cell))
    if _SERIAL.fullmatch(text):
        days = float(text.replace(",", "."))
        in_range = _SERIAL_DAYS[0] <= days <= _SERIAL_DAYS[1]
        return epoch + timedelta(seconds=round(days * 86_400)) if in_range else None
    if compact := _COMPACT.fullmatch(text):
        text = "-".join(compact.groups())
    stamp = _STAMP.fullmatch(text)
    if not stamp:
        return None
    day, clock = _day(stamp[1], stamp[3], stamp[4], order), _clock(stamp)
    offset = timedelta(hours=int(stamp["hours"] or 0), minutes=int(stamp["minutes"] or 0))
    if (
        day is None
        or clock is None
        or (clock.days and day == date.max)
        or offset > timedelta(hours=14)
    ):
        return None
    has_zone = stamp["utc"] or stamp["sign"]
    zone = timezone(-offset if stamp["sign"] == "-" else offset) if has_zone else None
    return datetime.combine(day, time(), zone) + clock


def _day(first: str, second: str, last: str, order: str) -> date | None:
    if first.isalpha():
        fields = "mdy"
    elif len(first) == 4:
        fields = "ymd"
    else:
        fields = "dmy" if second.isalpha() else DATE_ORDERS[order]
    parts = dict(zip(fields, (first, second, last), strict=True))
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 2000 if year < 69 else 1900  # as POSIX strptime does
        return date(year, MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _clock(match: re.Match[str]) -> timedelta | None:
    """The time since midnight. 24:00 ends the day, as shift logs write it."""
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    fraction = float(match["fraction"].replace(",", ".")) if match["fraction"] else 0
    clock = timedelta(hours=hour, minutes=minute, seconds=second + fraction)
    return clock if minute < 60 and second < 60 and clock <= timedelta(days=1) else None


def _not_a_date(cell: Cell, order: str, context: Context) -> str:
    swapped = "month_first" if order == "day_first" else "day_first"
    epoch = context.sheet.epoch
    if _moment(cell, swapped, epoch) and not _moment(cell, order, epoch):
        message = _("%(cell)s has day and month in another order than the rest of this column.")
    else:
        message = _("%(cell)s is not a date. Write it like 2026-03-02 or 2026-03-02 16:30.")
    return message % {"cell": quoted(cell)}
