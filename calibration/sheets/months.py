"""Dates as a sticker gives them: 03/2026, Mar-26."""

import re
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from calibration.sheets.words import RegisterDates
from core.tables.cells import Cell, Context, Parser, quoted
from core.tables.dates import MONTHS

_MONTH_FIRST = re.compile(r"(?P<month>\d\d?(?![.]\d\d$)|[^\W\d]+)[-/.,' ]+(?P<year>(?:20)?\d\d)")
_YEAR_FIRST = re.compile(r"(?P<year>20\d\d)[-/ ](?P<month>\d\d?|[^\W\d]+)")


@dataclass(frozen=True)
class DueDates(RegisterDates):
    """What is due in a month is good until that month ends."""

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        ends = {cell: end for cell in cells if (end := _end_of_month(cell))}
        read = super().parser([cell for cell in cells if cell not in ends], context)
        if ends:
            cell, end = next(iter(ends.items()))
            text = _("In %(heading)s, a month was read as its last day: %(cell)s as %(day)s.")
            said = {"heading": quoted(context.heading), "cell": quoted(cell), "day": end}
            context.notes.append(text % said)
        return lambda cell: ends.get(cell) or read(cell)


def _end_of_month(cell: Cell) -> date | None:
    text = cell[:30].lower() if isinstance(cell, str) else ""
    if not (match := _MONTH_FIRST.fullmatch(text) or _YEAR_FIRST.fullmatch(text)):
        return None
    year, name = 2000 + int(match["year"]) % 100, match["month"]
    month = int(name) if name.isdecimal() else MONTHS.get(name, 0)
    return date(year, month, monthrange(year, month)[1]) if 1 <= month <= 12 else None
