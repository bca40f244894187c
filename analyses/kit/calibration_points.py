"""Calibration points as an input. Their numbers stay text, so that no digit is lost or added."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit.rows import RecordField, Row, RowsEditor, RowsField
from analyses.kit.spreadsheets import headed
from calibration.engine.measurement.points import TERMS, Point, optional, text
from core.engine.errors import NO_FIELD, InputError
from core.engine.written import as_written
from core.tables.cells import Cell, quoted
from core.tables.numbers import DECIMAL_MARKS, Numbers
from core.tables.reader import Table

MOST_POINTS = 1000
_UNIT = re.compile(r"(?:[(\[]|, ?)[± ]*(°?[^\W\d]{1,4})[)\]]?$")
_RELATIVE = re.compile(r"%|\bpp[mb]\b|\bper ?cent", re.I)
_PERCENTAGES = ("percent_of_reading", "percent_of_range")


@dataclass(frozen=True)
class Digits(Numbers):
    def digits(self, text: str) -> str:
        """Without the apostrophe by which a spreadsheet keeps a number as text."""
        return super().digits(text.removeprefix("'"))

    def read(self, cell: Cell, mark: str) -> Any:
        value = super().read(cell, mark)
        if not isinstance(cell, str) or self.scale != 1:
            return text(Decimal(f"{value:.15g}"))
        return re.sub(rf"[^-+\deE{DECIMAL_MARKS[mark]}]", "", self.digits(cell)).replace(",", ".")


@dataclass(frozen=True)
class PerCent(Digits):
    takes_percent_sign = True

    def digits(self, text: str) -> str:
        return super().digits(text.removesuffix("%").rstrip())


def _exact(label: Any, *synonyms: str, required: bool = False, **reading: Any) -> forms.CharField:
    box = forms.TextInput({"inputmode": "decimal"})
    field = forms.CharField(label=label, required=required, widget=box)
    return headed(field, *synonyms, **{"kind": Digits()} | reading)


class _Values(forms.Form):
    nominal = _exact(
        lazy("Nominal"), "standard", "reference", "applied", "test point", "setpoint", required=True
    )
    reading = _exact(lazy("Reading"), "measured", "indicated", "indication", "as found", usual=True)
    uncertainty = _exact(lazy("Uncertainty"), "u", "u95", "expanded uncertainty")
    range = _exact(lazy("Range"), "full scale", "span")
    resolution = _exact(lazy("Resolution"))


class _Terms(forms.Form):
    percent_of_reading = _exact(lazy("± % of reading"), "of rdg", "ppm of reading", kind=PerCent())
    percent_of_range = _exact(
        lazy("± % of range"), "of full scale", "of fs", "ppm of range", kind=PerCent()
    )
    digits = _exact(lazy("± digits"), "counts")
    absolute = _exact(lazy("± absolute"), "tolerance", "tol", "mpe")


class PointForm(_Values):
    tolerance = RecordField(_Terms, label=lazy("Tolerance"))


class PointRow(_Terms, _Values):
    pass


class PointsEditor(RowsEditor):
    def to_rows(self, items: Any) -> list[Row]:
        return [item | item["tolerance"] for item in items]

    def from_rows(self, rows: list[Row]) -> list[Row]:
        return [
            {name: row[name] for name in _Values.base_fields}
            | {"tolerance": {name: row[name] for name in TERMS}}
            for row in rows
        ]


class PointsField(RowsField):
    takes_json = True

    def __init__(self, **options: Any) -> None:
        editor = PointsEditor(PointRow, lazy("Point"))
        super().__init__(PointForm, MOST_POINTS, widget=editor, **options)

    def clean_item(self, item: Any) -> Row:
        if not isinstance(item, dict) or item.keys() - PointForm.base_fields.keys():
            names = ", ".join(PointForm.base_fields)
            raise InputError(NO_FIELD, _("A point is an object of: %s.") % names)
        try:
            return _cleaned(item)
        except InputError as error:
            labels = {name: str(field.label) for name, field in _Terms.base_fields.items()}
            named = {labels.get(key, key): texts for key, texts in error.messages.items()}
            raise InputError.of(named) from None

    def check_row(self, row: Row) -> None:
        _cleaned(*self.widget.from_rows([row]))

    def items_from(self, table: Table) -> Any:
        _check_units(dict(table.columns))
        return super().items_from(table)


def _cleaned(item: Row) -> Row:
    given = _as_written(item)
    reading = optional(given.get("reading"), "reading")
    return Point.from_json(given).to_json() | {"reading": text(reading)}


def _as_written(item: Row) -> Row:
    return {k: _as_written(v) if isinstance(v, dict) else as_written(v) for k, v in item.items()}


def _check_units(headings: dict[str, str]) -> None:
    """An uncertainty in µV or ppm, taken for volts, would give a wrong verdict without a sign."""
    units: dict[str, str] = {}
    for name, heading in headings.items():
        if name in _PERCENTAGES:
            if re.search(r"\bpp[mb]\b", heading, re.I):
                raise InputError("file", _("Give the column %s in per cent.") % quoted(heading))
        elif name != "digits" and (found := _RELATIVE.search(heading.replace("95%", ""))):
            units.setdefault(found[0], heading)
        elif name != "digits":
            found = _UNIT.search(heading)
            units.setdefault(found[1] if found else "", heading)
    named = [unit for unit in units if unit]
    if len(named) > 1 or (len(units) > 1 and _RELATIVE.match(named[0])):
        first, second = (quoted(units[unit]) for unit in (*named, "")[:2])
        message = _(
            "The columns %(first)s and %(second)s are in different units. Put all values in one "
            "unit, and a relative tolerance under “%% of reading” or “%% of range”."
        )
        raise InputError("file", message % {"first": first, "second": second})
