"""Columns of numbers. The decimal mark is settled by all the cells of a column together."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta

from core.engine.text import gettext as _
from core.tables.cells import NOT_GIVEN, Cell, CellError, Context, Kind, Parser, fold, quoted
from core.tables.questions import Question, UnsettledError

DECIMAL_MARKS = {"point": ".", "comma": ","}
HOURS_IN = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "ч", "час", "часа", "часы", "часов"), 1.0),
    **dict.fromkeys(("h mm", "hh mm", "h min", "ч мм", "чч мм", "ч мин", "optional"), 1.0),
    **dict.fromkeys(
        ("min", "mins", "minute", "minutes", "мин", "минут", "минуты", "минутах"), 1 / 60
    ),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "с", "сек", "секунд"), 1 / 3600),
    **dict.fromkeys(("d", "day", "days", "сут", "сутки", "суток", "дн", "дни", "дней"), 24.0),
    **dict.fromkeys(("wk", "week", "weeks"), 168.0),
    **dict.fromkeys(("hh mm ss", "h mm ss", "часах"), 1.0),
    **dict.fromkeys(("kh", "khr", "khours", "kilohours"), 1000.0),
}

_LONGEST = 64
_DURATION = re.compile(r"([0-9]{1,7}):([0-5][0-9])(?::([0-5][0-9]))?")
_SPELT_DURATION = re.compile(
    r"(?:([0-9]{1,5}) ?(?:d|days?|сут)[., ]*)?(?:([0-9]{1,7}) ?(?:h|hrs?|hours?|ч|час)[., ]*)?"
    r"(?:([0-9]{1,2}) ?(?:m|mins?|minutes?|м|мин)[., ]*)?(?:([0-9]{1,2}) ?(?:s|secs?|с|сек)\.?)?",
    re.I,
)
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)\.?")


def _spelling(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '’])\d{{3}}(?:(?P=gap)\d{{3}})*|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.A)


_SPELLINGS = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}


def parse_number(text: str, mark: str) -> float | None:
    """The value of the text if `mark` is its decimal mark, or None if it cannot be."""
    match = _SPELLINGS[mark].fullmatch(text)
    if not match:
        return None
    return float((text.replace(match["gap"], "") if match["gap"] else text).replace(",", "."))


@dataclass(frozen=True)
class Numbers(Kind):
    scale: float = field(default=1.0, kw_only=True)
    """What one of the column's own units is worth: 1000 under "Cycles (thousands)"."""

    blanks = NOT_GIVEN

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        mark = context.options.choice("decimal_mark", DECIMAL_MARKS, context.name)
        mark = mark or self._settle([self.digits(c) for c in cells if isinstance(c, str)], context)
        return lambda cell: self.read(cell, mark)

    def digits(self, text: str) -> str:
        """The part of the text that spells the number, in plain characters."""
        if len(text) > _LONGEST:
            return ""
        if text.isascii():
            return text
        # Compatibility folding would turn 10² into 102.
        plain = (
            unicodedata.normalize("NFKC", c) if c.isdecimal() or not c.isnumeric() else c
            for c in text
        )
        return "".join(plain).replace("−", "-").replace("–", "-")

    def read(self, cell: Cell, mark: str) -> float:
        return self.number(cell, mark) * self.scale

    def number(self, cell: Cell, mark: str) -> float:
        """The number as it is written, before any scale."""
        value = None
        if isinstance(cell, str):
            value = parse_number(self.digits(cell), mark)
            if value is None and any(
                parse_number(self.digits(cell), other) is not None for other in DECIMAL_MARKS
            ):
                raise CellError(
                    _("%(cell)s does not fit this column, whose decimal mark is %(mark)s.")
                    % {"cell": quoted(cell), "mark": quoted(DECIMAL_MARKS[mark])}
                )
        elif isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
            value = float(cell)
        if value is None or not abs(value) < 1e300:
            raise CellError(_("%(cell)s is not a number.") % {"cell": quoted(cell)})
        return value

    def usual_mark(self, example: str, texts: Sequence[str], context: Context) -> str | None:
        """The mark to take when every cell can be read both ways, if convention gives one."""
        return "point" if context.sheet.separator == "," and "." in example else None

    def _settle(self, texts: Sequence[str], context: Context) -> str:
        only_point = only_comma = 0
        example = ""
        for text in texts:
            if "." in text or "," in text:
                point, comma = parse_number(text, "point"), parse_number(text, "comma")
                only_point += comma is None and point is not None
                only_comma += point is None and comma is not None
                if None not in (point, comma) and "," not in example:
                    example = text
        if only_point or only_comma or not example:
            proved = "comma" if only_comma > only_point else "point"
            context.decimal_marks.update([proved] if only_point or only_comma else [])
            return proved
        if mark := self.usual_mark(example, texts, context):
            return mark
        question = _(
            "The decimal mark in the column %(heading)s is ambiguous: what does %(cell)s mean?"
        ) % {"heading": quoted(context.heading), "cell": quoted(example)}
        meanings = {mark: _meaning(parse_number(example, mark) or 0) for mark in DECIMAL_MARKS}
        raise UnsettledError([Question(f"decimal_mark.{context.name}", question, meanings)])


def _meaning(value: float) -> str:
    if abs(value) >= 1000:
        return _("%(value).0f, the mark separates thousands") % {"value": value}
    return _("about %(value).0f, the mark starts a fraction") % {"value": value}


@dataclass(frozen=True)
class Integers(Numbers):
    def read(self, cell: Cell, mark: str) -> int:
        value = super().read(cell, mark)
        if self.scale != 1:
            value = round(value, 6)  # 1.1 thousand is 1100.0000000000002
        if not value.is_integer():
            raise CellError(_("%(cell)s is not a whole number.") % {"cell": quoted(cell)})
        if abs(value) > 2**53:
            raise CellError(_("%(cell)s is too large.") % {"cell": quoted(cell)})
        return int(value)

    def usual_mark(self, example: str, texts: Sequence[str], context: Context) -> str | None:
        if (mark := super().usual_mark(example, texts, context)) or self.scale != 1:
            return mark
        # Counts have no fractions, so the mark separates thousands unless all are like 5,000.
        if all(text.endswith((".000", ",000")) for text in texts):
            return next(iter(context.decimal_marks)) if len(context.decimal_marks) == 1 else None
        return "point" if "," in example else "comma"


@dataclass(frozen=True)
class Hours(Numbers):
    scale: float = 1.0
    minutes_after_point: bool = False
    """7.30 is seven and a half hours, as under "hh.mm"."""

    unit_words = frozenset(word for word in HOURS_IN if " " not in word) - {"optional"}

    def unit_choices(self) -> Mapping[str, str]:
        return {
            "hours": _("Hours"),
            "minutes": _("Minutes"),
            "seconds": _("Seconds"),
            "days": _("Days of 24 hours"),
        }

    def in_unit(self, unit: str) -> "Hours | None":
        return replace(self, scale=HOURS_IN[unit]) if unit in HOURS_IN else None

    def digits(self, text: str) -> str:
        return self._split_unit(text)[0]

    def read(self, cell: Cell, mark: str) -> float:
        if (duration := _duration(cell)) is None:
            scale = self._split_unit(cell)[1] if isinstance(cell, str) else self.scale
            if self.minutes_after_point:
                return _with_minutes(self.number(cell, mark), cell)
            return self.number(cell, mark) * scale
        if self.scale != 1 and not (isinstance(cell, str) and ":" not in cell):
            raise CellError(
                _("%(cell)s is not a number in the heading's unit.") % {"cell": quoted(cell)}
            )
        return duration / timedelta(hours=1)

    def _split_unit(self, text: str) -> tuple[str, float]:
        text = super().digits(text)
        match = None if text[-1:].isdigit() else _WITH_UNIT.fullmatch(text)
        if match and fold(match[2]) in HOURS_IN:
            return match[1], HOURS_IN[fold(match[2])]
        return text, self.scale


def _with_minutes(number: float, cell: Cell) -> float:
    if (minutes := round(number % 1 * 100, 6)) >= 60:
        raise CellError(_("%(cell)s is not hours and minutes.") % {"cell": quoted(cell)})
    return number // 1 + minutes / 60


def _duration(cell: Cell) -> timedelta | None:
    if isinstance(cell, str):
        match = _DURATION.fullmatch(cell)
        if match:
            return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=int(match[3] or 0))
        spelt = _SPELT_DURATION.fullmatch(cell)
        if not spelt or not any(spelt.groups()):
            return None
        days, hours, minutes, seconds = (int(part or 0) for part in spelt.groups())
        return timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, datetime) and cell.year == 1900 and cell.month <= 2:
        # A spreadsheet holds 31:00 in a cell formatted h:mm as 07:00 on its first day.
        return cell.replace(tzinfo=None) - datetime.fromisoformat("1899-12-31")
    return cell if isinstance(cell, timedelta) else None
