"""Units of measure and scales: in a heading, in a row below it, or in a column of their own."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables.cells import Cell, Kind, fold, quoted
from core.tables.columns import Column
from core.tables.numbers import HOURS_IN, Hours, Numbers
from core.tables.questions import Options, Question

RUNNING_TOTAL = re.compile(
    r"\b(?:cumulative|cumul|cum|accumulated|running total|total to date|to date|odometer"
    r"|(?:hour ?)?meter(?: readings?)?|counter(?: readings?)?|since new|since start"
    r"|нарастающим итогом|накопленн\w+|суммарн\w+|(?:показани\w+ )?счетчик\w*)\b"
)
"""Words of a folded heading which say that each value includes those before it."""

_BRACKET = re.compile(r"([^(\[,]+)[(\[,](.*)", re.S)
_MINUTES_AFTER_POINT = re.compile(r"\b(?:hh?\.mm|чч?\.мм)\b", re.I)
_NAMED_SCALES = (
    (re.compile(r"\b(?:hundreds|сотни)\b"), 1e2),
    (re.compile(r"\b(?:thousands?|тыс|тысяч\w*)\b"), 1e3),
    (re.compile(r"\b(?:millions?|mln|млн)\b"), 1e6),
)
# Only for amounts: in "Reading (1000 V)" the figure is no scale.
_SHORT_SCALES = (
    (re.compile(r"\b(?:x ?)?(?:1 ?000 ?000|10 ?6|1e6)\b"), 1e6),
    (re.compile(r"\b(?:(?:x ?)?(?:1 ?000s?|000s?|10 ?3|1e3)|k|kilo)\b|\bk(?:ilo)?(?=cycles)"), 1e3),
    (re.compile(r"\b(?:x ?)?100s?\b"), 1e2),
)
_IDLE_WORDS = frozenset(
    {"in", "of", "actual", "net", "total", "optional", "decimal", "approx", "в"}
)
# No importer converts these to hours, so a column in one of them is never taken as it stands.
_OTHER_UNITS = frozenset(
    {"km", "kilometers", "kilometres", "mi", "miles", "mileage", "cycles", "revolutions", "km h"}
    | {"month", "months", "year", "years", "ms", "км", "циклы", "циклов", "мес", "лет"}
)
_UNITS_HEADING = re.compile(r"|(?:\w+ )*(?:units?|единиц\w+|ед)(?: of \w+| изм\w*)?|uom|u o m")
_SURELY_UNITS = re.compile(r"units? of \w+|uom|u o m|ед\w* изм\w*|(?:time|duration) units?")
_ALSO_SHIFTS = frozenset({"day", "days", "second"})


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit in a heading like "Repair time (min)" or "Наработка, ч"."""
    match = _BRACKET.fullmatch(unicodedata.normalize("NFKC", heading))
    return (fold(match[1]), fold(match[2])) if match else (fold(heading), "")


def bare_names(name: str, column: Column) -> list[str]:
    """A folded name without its scale, and then without its unit: "run time" for "run time min"."""
    if not isinstance(column.kind, Numbers):
        return []
    words = _without_scale(name, column)[0].split()
    return [" ".join(words), " ".join(w for w in words if w not in column.kind.unit_words)]


def kind_under(column: Column, heading: str, unit: str, options: Options) -> Kind:
    """How cells read under this heading, and in the `unit` if that stands elsewhere."""
    name, bracket = split_unit(heading)
    kind = _kind_for_heading(column, fold(heading), name)
    scale = 1.0
    if not column.adds_up and bracket and not unit and _is_one_unit(bracket, kind):
        unit = bracket
    elif isinstance(kind, Numbers):
        parts = [_without_scale(text, column) for text in (unit, bracket, name)]
        scale = max(factor for _text, factor in parts)
        unit = parts[0][0] or parts[1][0] or _unit_among(parts[2][0].split(), kind)
    else:
        unit = bracket or unit or _unit_among(name.split(), kind)
    converted = kind.in_unit(unit) if unit else kind
    if converted is None:
        converted = _asked_unit(column, kind, heading, unit, options)
    if isinstance(converted, Hours) and _MINUTES_AFTER_POINT.search(heading):
        return replace(converted, minutes_after_point=True)
    if scale != 1 and isinstance(converted, Numbers):
        return replace(converted, scale=converted.scale * scale)
    return converted


def holds_units(heading: str, cells: Sequence[Cell], columns: Collection[Column]) -> bool:
    """Whether a column of the file says in which unit another one is, row by row."""
    known = frozenset[str]().union(*(column.kind.unit_words for column in columns))
    words = [fold(cell) if isinstance(cell, str) else "0" for cell in cells if cell != ""]
    if not known or not words:
        return False
    if _SURELY_UNITS.fullmatch(fold(heading)):
        return True
    units = [word for word in words if word in known or word in _OTHER_UNITS or _is_scale(word)]
    is_plain = any(len(unit) > 1 and unit not in _ALSO_SHIFTS for unit in units)
    is_named = bool(_UNITS_HEADING.fullmatch(fold(heading)))
    return 2 * len(units) > len(words) and (is_plain or is_named)


def units_in_row(cells: Sequence[Cell], columns: Collection[Column]) -> dict[int, str]:
    """The units by position, if the row below the column names holds nothing else."""
    known = frozenset(HOURS_IN).union(*(column.kind.unit_words for column in columns))
    filled = {position: str(cell) for position, cell in enumerate(cells) if cell != ""}
    if all(
        (_is_scale(fold(text)) and not fold(text).isdigit())
        or (
            (text[0] + text[-1] in ("()", "[]", "--") or fold(text) in known | _OTHER_UNITS)
            and not any(map(str.isdigit, text))
        )
        for text in filled.values()
    ):
        return {position: fold(text) for position, text in filled.items()}
    return {}


def _is_one_unit(text: str, kind: Kind) -> bool:
    """True of "per million hours", in which the million is no scale."""
    knows_units = kind.in_unit("?") is None
    return "per" in text.split() or (knows_units and kind.in_unit(text) is not None)


def _is_scale(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern, _factor in _NAMED_SCALES) or text == "x1000"


def _kind_for_heading(column: Column, whole: str, name: str) -> Kind:
    kinds = {fold(other): kind for other, kind in column.other_kinds.items()}
    if kind := kinds.get(whole) or kinds.get(name):
        return kind
    if name in map(fold, (column.name, *column.synonyms)):
        return column.kind
    within = [other for other in kinds if f" {other} " in f" {whole} "]
    return kinds[max(within, key=len)] if within else column.kind


def _without_scale(text: str, column: Column) -> tuple[str, float]:
    scale = 1.0
    for pattern, factor in _NAMED_SCALES + (_SHORT_SCALES if column.adds_up else ()):
        text, found = pattern.subn(" ", text, count=1)
        scale *= factor if found else 1
    if column.adds_up:
        text = RUNNING_TOTAL.sub(" ", text)
    return " ".join(word for word in text.split() if word not in _IDLE_WORDS), scale


def _unit_among(words: Sequence[str], kind: Kind) -> str:
    """The units among a heading's words. Two different ones give what cannot be converted."""
    if not kind.unit_words:
        return ""
    last = words[-1:] if len(words) > 1 else []
    units = [
        word
        for word in words
        if (word in kind.unit_words or word in _OTHER_UNITS) and (len(word) > 1 or word in last)
    ]
    return " ".join(dict.fromkeys(units))


def _asked_unit(column: Column, kind: Kind, heading: str, unit: str, options: Options) -> Kind:
    text = _("The column %(heading)s is in %(unit)s, which cannot be converted.") % {
        "heading": quoted(heading),
        "unit": quoted(unit),
    }
    if not (choices := kind.unit_choices()):
        raise InputError("file", text)
    text += " " + _("If it is in one of these units after all, which?")
    return kind.in_unit(options.ask(Question(f"measure.{column.name}", text, choices))) or kind
