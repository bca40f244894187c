"""Intervals as registers give them: 12, "6 months", "90d", "Annual"."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calibration.engine.months import DAYS_IN_MONTH, add_months
from calibration.sheets.words import is_not_scheduled
from core.tables.cells import Cell, CellError, Context, Kind, Parser, fold, quoted
from core.tables.words import as_text

LEEWAY = timedelta(3)
"""A due date this near the interval's end is the same date, counted in another way."""


class Months(int):
    def __str__(self) -> str:
        return ngettext("%d month", "%d months", self) % self


class Days(int):
    def __str__(self) -> str:
        return ngettext("%d day", "%d days", self) % self


Interval = Months | Days

_UNITS = {
    word: unit
    for unit, words in {
        "days": "d day days дн дня дней день дни сут",
        "weeks": "w wk wks week weeks нед недель недели",
        "months": "m mo mos mon mth mths month months мес месяц месяца месяцев месяцы",
        "years": "y yr yrs year years г год года годы лет",
    }.items()
    for word in words.split()
}
_NAMED: dict[str, Interval] = {
    word: interval
    for interval, words in (
        (Days(1), "daily, ежедневно"),
        (Days(7), "weekly, еженедельно"),
        (Months(1), "monthly, ежемесячно"),
        (Months(3), "quarterly, ежеквартально"),
        (Months(6), "semi annual, semiannual, semi annually, semiannually, half yearly"),
        (Months(12), "annual, annually, yearly, every year, once a year, ежегодно, раз в год"),
        (Months(24), "biennial, biennially"),
        (Months(36), "triennial, triennially"),
    )
    for word in words.split(", ")
}
_COUNTED = re.compile(
    r"(?:every |(?:1 )?раз в )?(\d{1,5}(?:[.,]\d{1,2}0*)?)[ -]?(?:([^\W\d]+?)(?:ly|\(s\))?\.?)?"
)
_USUAL_MONTHS = frozenset({1, 2, 3, 4, 6, 9, 12, 15, 18, 24, 36, 48, 60})
_USUAL_DAYS = frozenset({90, 91, 180, 182, 183, 360, 365, 730, 1095})


@dataclass(frozen=True)
class Intervals(Kind):
    """A bare number under a heading without a unit stays a float, for the importer to settle."""

    unit: str = ""

    unit_words = frozenset(_UNITS)

    def is_blank(self, cell: Cell) -> bool:
        return is_not_scheduled(cell)

    def in_unit(self, unit: str) -> "Intervals | None":
        units = {_UNITS[word] for word in unit.split() if word in _UNITS}
        return replace(self, unit=units.pop()) if len(units) == 1 else None

    def unit_choices(self) -> Mapping[str, str]:
        return {"months": _("Months"), "days": _("Days"), "weeks": _("Weeks"), "years": _("Years")}

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        return self.read

    def read(self, cell: Cell) -> Interval | float:
        text = " ".join(as_text(cell)[:60].casefold().split())
        if named := _NAMED.get(fold(text)):
            return named
        match = _COUNTED.fullmatch(text)
        # "1,000" may be a thousand days or one year.
        if not match or (match[2] and match[2] not in _UNITS) or re.search(r"[.,]\d{3}", text):
            message = _("%s is not an interval like 12 months, 90 days or annual.")
            raise CellError(message % quoted(cell))
        count, unit = float(match[1].replace(",", ".")), _UNITS.get(match[2], self.unit)
        return counted_in(unit, count) if unit else count


def counted_in(unit: str, count: float) -> Interval:
    whole = count * {"weeks": 7, "years": 12}.get(unit, 1)
    if not whole.is_integer():
        raise CellError(_("%g is not a whole number of days or months.") % count)
    return Days(whole) if unit in ("days", "weeks") else Months(whole)


def end_of(interval: Interval, start: date) -> date:
    return (
        start + timedelta(interval) if isinstance(interval, Days) else add_months(start, interval)
    )


def between(start: date, end: date) -> Interval:
    """In months if the two days are about whole months apart, or the later one ends a month."""
    months = round((end - start).days / DAYS_IN_MONTH)
    if months and abs(add_months(start, months) - end) <= LEEWAY:
        return Months(months)
    months = 12 * (end.year - start.year) + end.month - start.month
    return Months(months) if months and (end + timedelta(1)).day == 1 else Days((end - start).days)


def unit_shown_by_dates(rows: Iterable[tuple[float, int]]) -> str | None:
    """From each bare number and its days until due: the unit that most of them bear out."""
    ratios = [days / count for count, days in rows if count and days > 0]
    lengths = {"days": 1, "weeks": 7, "months": DAYS_IN_MONTH, "years": 365}
    for unit, length in lengths.items():
        if 2 * sum(abs(ratio / length - 1) < 0.15 for ratio in ratios) > len(ratios):
            return unit
    return None


def unit_shown_by_custom(counts: set[float]) -> str | None:
    """Nobody calibrates every 365 months; but 1, 2 or 30 could be in any unit."""
    if 12 in counts and counts <= _USUAL_MONTHS:
        return "months"
    return "days" if counts & _USUAL_DAYS and min(counts) >= 28 else None
