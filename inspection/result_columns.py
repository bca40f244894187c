"""The columns of a file of results, with the headings that people give them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from core.engine.errors import InputError
from core.tables import kinds
from core.tables.cells import Cell, CellError, Context, Parser, fold, quoted
from core.tables.columns import Column
from core.tables.numbers import Numbers
from core.tables.words import FAIL, PASS, Words
from inspection.engine.judging import Characteristic, Terms
from inspection.engine.judging.readings import ReadingError, check_unit, is_near, same_unit

_LATIN_UNITS = ("V", "A", "W", "Hz", "Ω", "ohm", "Pa", "bar", "N", "m", "g", "s", "F")
_CYRILLIC_UNITS = ("В", "А", "Вт", "Гц", "Ом", "Па", "м", "г", "с")
_UNITS = frozenset(
    fold(prefix + base)
    for prefix in ("", "m", "k", "u", "μ", "n", "c", "м", "к", "мк")
    for base in (*_LATIN_UNITS, *_CYRILLIC_UNITS)
) | {"inch", "psi", "lb", "db", "c", "ppm"}
_ABOUT_LIMITS = frozenset({"min", "max", "to", "nom", "nominal", "measured", "от", "до"})
_WITH_UNIT = re.compile(r"(.*\d) ?([^\d\s.,+-]\D*)")
_SPREADSHEET_DIGITS = 15

# "Yes" or "1" under "Result" could mean either.
_OUTCOME_HEADINGS = {
    **dict.fromkeys(
        ("result", "outcome", "status", "verdict", "pass/fail", "ok/nok", "результат", "оценка"),
        Words.of(PASS, FAIL),
    ),
    **dict.fromkeys(
        ("defective", "failed", "fail", "nonconforming", "rejected", "брак"),
        kinds.PASS_FAIL.opposite(),
    ),
}


@dataclass(frozen=True)
class Readings(Numbers):
    """Decimal numbers in the characteristic's own unit. Any other is refused, never converted."""

    of: Characteristic

    @property
    def unit_words(self) -> frozenset[str]:  # type: ignore[override]
        others = {word for word in _UNITS if len(word) > 1}  # a single letter may be a serial
        return frozenset({fold(self.of.unit), *others} - {"", *fold(self.of.name).split()})

    def in_unit(self, unit: str) -> "Readings | None":
        if not fold(unit):
            return None
        idle = {*_ABOUT_LIMITS, *fold(self.of.name).split()}
        named = " ".join(word for word in unit.split() if word not in idle and not word.isdigit())
        spellings = (named, named.upper(), named.capitalize(), named[:-1] + named[-1:].upper())
        is_own = fold(self.of.unit) in (named, unit) or not (named and self.of.unit)
        if not (is_own or any(same_unit(each, self.of.unit) for each in spellings)):
            raise self._in_other_unit(named)
        return self

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        # The reader folds a unit's case and drops its signs, which loses mΩ against MΩ.
        heading, own = unicodedata.normalize("NFKC", context.heading), self.of.unit
        *name, last = re.split(r"[\s(\[,_]", heading.rstrip(")] "))
        is_recased = fold(last) == fold(own) and not (heading.isupper() or heading.islower())
        if own and name and (is_recased or last == "%") and not same_unit(last, own):
            raise self._in_other_unit(last)
        return super().parser(cells, context)

    def digits(self, text: str) -> str:
        match = _WITH_UNIT.fullmatch(plain := super().digits(text))
        return match[1] if match and self.of.unit else plain

    def read(self, cell: Cell, mark: str) -> Decimal:  # type: ignore[override]
        match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        try:
            check_unit(match[2] if match else "", self.of.unit)
        except ReadingError as error:
            raise CellError(str(error)) from None
        # A formula leaves 0.30000000000000004 in a cell that shows 0.3.
        return Decimal(f"{super().read(cell, mark):.{_SPREADSHEET_DIGITS}g}")

    def usual_mark(self, example: str, texts: Sequence[str], context: Context) -> str | None:
        """Readings such as 74,002 are common. The limits tell whether they have a fraction."""
        near = [
            mark
            for mark in ("point", "comma")
            if is_near(Decimal(self.number(example, mark)), self.of.limits)
        ]
        return near[0] if len(near) == 1 else super().usual_mark(example, texts, context)

    def _in_other_unit(self, unit: str) -> InputError:
        message = _("The readings of %(name)s are in %(given)s, but the plan has them in %(own)s.")
        names = {"name": self.of.name, "given": quoted(unit), "own": self.of.unit}
        return InputError("file", message % names)


def reading_column(characteristic: Characteristic) -> str:
    return f"reading.{characteristic.name}"


def class_column(name: str) -> str:
    return f"class.{name}" if name else "defectives"


def result_columns(terms: Terms) -> list[Column]:
    """A row is one unit, or one count. A characteristic comes first, so that its name wins."""
    is_sole = len(terms.characteristics) == 1
    readings = [
        Column(
            reading_column(each),
            Readings(of=each),
            label=each.name,
            vague=("reading", "value", "measured", "measurement", "result") if is_sole else (),
            help=_("The reading: %s. An empty one is never a pass.") % each.tolerance,
        )
        for each in terms.characteristics
    ]
    unit = Column(
        "unit",
        kinds.SERIAL,
        label=_("Serial number"),
        synonyms=(
            *("serial", "serial no", "s/n", "unit id", "unit no", "unit number", "dut", "dut id"),
            *("заводской номер", "зав. №", "серийный номер", "номер изделия", "изделие"),
        ),
        vague=("item", "id", "part", "device", "instrument", "sample", "sample no", "образец"),
        help=_("Empty if the units have none."),
    )
    return [
        *readings,
        unit,
        *([] if terms.is_variables else _by_attributes(terms)),
        *_others(terms),
    ]


def _by_attributes(terms: Terms) -> list[Column]:
    names = terms.class_names if len(terms.classes) > 1 else ("",)
    found = ("defects", "defective", "nonconforming", "failures", "failed", "rejects", "дефектов")
    columns = [
        Column(
            "conforming",
            kinds.PASS_FAIL,
            label=_("Conforming"),
            synonyms=("conforms", "passed", "pass", "ok", "годен", "соответствует"),
            other_kinds=_OUTCOME_HEADINGS,
            by_cells=True,
            help=_("Pass or fail. A reading outside its limits fails the unit in any case."),
        ),
        Column(
            "count",
            kinds.INTEGER,
            label=_("Units inspected"),
            synonyms=("inspected", "checked", "tested", "проверено"),
            vague=("sample size", "quantity", "qty", "n"),
            adds_up=True,
            extra=bool(terms.limited),
            help=_("For a row that counts several units."),
        ),
    ]
    for name in names:
        column = Column(
            class_column(name),
            kinds.INTEGER,
            label=name or _("Defectives"),
            synonyms=tuple(f"{name} {word}".strip() for word in ("defectives", *found)),
            adds_up=True,
            extra=bool(terms.limited) and not name,
            help=_("How many of a count, or how many defects of a unit."),
        )
        # Before `conforming`: under "Defective", numbers are counts and words are outcomes.
        columns.insert(-2, column)
    if len(names) > 1:
        help_text = _("Of a unit that fails: %s.") % ", ".join(names)
        label = _("Class of defect")
        columns.append(
            Column("defect_class", kinds.TEXT, label=label, synonyms=("class",), help=help_text)
        )
    return columns


def _others(terms: Terms) -> list[Column]:
    return [
        Column(
            "place",
            kinds.INTEGER,
            label=_("Place in the draw"),
            extra=not terms.order_matters,
            help=_("From 1. The order of the rows says nothing."),
        ),
        Column(
            "at",
            kinds.DATETIME,
            label=_("Inspected at"),
            synonyms=("date", "date and time", "datetime", "timestamp", "дата", "дата и время"),
            extra=True,
            example="2026-03-02 16:00",
        ),
        Column(
            "lot",
            kinds.SERIAL,
            label=_("Lot"),
            synonyms=("lot no", "lot number", "партия", "номер партии"),
            extra=True,
            help=_("If the file has it, every row must be of this lot."),
        ),
        Column(
            "description",
            kinds.TEXT,
            label=_("Note"),
            synonyms=("notes", "comment", "comments", "remark", "remarks", "примечание"),
        ),
    ]
