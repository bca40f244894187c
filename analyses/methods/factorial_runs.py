"""An experiment's readings: a list for each run in the API, and a row for each in a table."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.engine.factorial import MAX_FACTORS, MAX_READINGS
from analyses.kit import fields
from analyses.kit.rows import Row, RowsEditor, RowsField
from analyses.kit.spreadsheets import headed
from core.engine.errors import NO_FIELD, InputError
from core.forms import validate_json
from core.tables.cells import Cell, CellError, Context, quoted
from core.tables.columns import Column
from core.tables.numbers import Numbers
from core.tables.problems import RowProblems
from core.tables.reader import Table

_BLANK_COLUMNS = 5
_WORDS = ("y", "response", "result", "replicate", "rep", "repeat", "measurement")
_LEVEL = "level_"
_IS_HIGH = {"-": False, "−": False, "–": False, "low": False, "+": True, "high": True}


def _reading(place: int) -> forms.Field:
    label = lazy("Reading %(n)s") % {"n": place}
    field = fields.amount(label, -1e15, required=place == 1)
    numbered = (f"{word} {place}" for word in _WORDS)
    if place == 1:
        return headed(field, "reading", *_WORDS[:3], *numbered, alone=True)
    return headed(field, *numbered, extra=place > _BLANK_COLUMNS)


READINGS = {f"reading_{place}": _reading(place) for place in range(1, MAX_READINGS + 1)}
RunForm: type[forms.Form] = type("RunForm", (forms.Form,), dict(READINGS))


class FactorForm(forms.Form):
    name = headed(fields.name(lazy("Factor")), "parameter")
    low = headed(fields.amount(lazy("Low level"), -1e15), "min", "minimum")
    high = headed(fields.amount(lazy("High level"), -1e15), "max", "maximum")


@dataclass(frozen=True)
class Levels(Numbers):
    """Whether a factor is high: by its own two values, or coded as -1 and 1."""

    low: float
    high: float

    blanks = frozenset({""})  # a dash is the low level

    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        """Under another heading it is asked about, or shuffled runs would pass for ordered ones."""
        return len(set(cells)) == 2 and self.fits(cells, context)

    def read(self, cell: Cell, mark: str) -> bool:
        if (word := str(cell).casefold()) in _IS_HIGH:
            return _IS_HIGH[word]
        known = {-1: False, 1: True, self.low: False, self.high: True}
        if (value := super().read(cell, mark)) not in known:
            message = _("%(cell)s is neither level of this factor: %(low)g or %(high)g.")
            raise CellError(message % {"cell": quoted(cell), "low": self.low, "high": self.high})
        return known[value]


class RunsEditor(RowsEditor):
    def __init__(self) -> None:
        super().__init__(RunForm, lazy("Run"))

    def to_rows(self, items: Sequence[Any]) -> list[Row]:
        return [dict(zip(READINGS, readings, strict=False)) for readings in items]

    def from_rows(self, rows: list[Row]) -> list[Any]:
        return [[row[key] for key in READINGS if row.get(key) not in (None, "")] for row in rows]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        """With only as many columns as the readings need."""
        used = max(map(len, self.format_value(value)), default=0)
        narrow = copy(self)
        narrow.columns = dict(list(self.columns.items())[: max(used + 1, _BLANK_COLUMNS)])
        return RowsEditor.get_context(narrow, name, value, attrs)


class RunsField(RowsField):
    """A spreadsheet with a column for each factor may have its runs in any order, and repeated."""

    item_schema = {"type": "array", "items": {"type": "number"}, "maxItems": MAX_READINGS}

    def __init__(self, **options: Any) -> None:
        super().__init__(RunForm, 2**MAX_FACTORS, widget=RunsEditor(), **options)

    def clean_item(self, item: Any) -> list[float]:
        if not isinstance(item, list) or not 0 < len(item) <= MAX_READINGS or None in item:
            message = _("Give a list of 1 to %(most)s readings.") % {"most": MAX_READINGS}
            raise InputError(NO_FIELD, message)
        (readings,) = self.widget.from_rows([super().clean_item(*self.widget.to_rows([item]))])
        return list(readings)

    def place(self, position: int, item: Any) -> str:
        return _("Run %(run)s") % {"run": position}

    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        factors = _factors_in(inputs)
        levels = [
            Column(
                f"{_LEVEL}{place}",
                Levels(factor["low"], factor["high"]),
                label=factor["name"],
                synonyms=(f"x{place}",),
                by_cells=True,
                help=_("The factor's level in this run."),
            )
            for place, factor in enumerate(factors, 1)
        ]
        first, *others = super().columns(inputs)
        return [*levels, first, *(replace(column, only_with=first.name) for column in others)]

    def items_from(self, table: Table) -> Any:
        readings = super().items_from(table)
        keys = [key for key in table.rows[0].values if key.startswith(_LEVEL)] if readings else []
        if not any(key in table.columns for key in keys):
            return readings
        if not all(key in table.columns for key in keys):
            message = _("Give a column for every factor, headed with its name, or for none.")
            raise InputError("file", message)
        problems, runs = RowProblems(), [list[float]() for _run in range(2 ** len(keys))]
        for row, values in zip(table.rows, readings, strict=True):
            for key in (key for key in keys if row.values[key] is None):
                problems.add(row.number, table.columns[key], _("Give the factor's level."))
            runs[sum(2**bit for bit, key in enumerate(keys) if row.values[key])] += values
        problems.raise_if_any()
        if [] in runs:
            levels = ", ".join(
                f"{table.columns[key]} {_('high') if runs.index([]) >> bit & 1 else _('low')}"
                for bit, key in enumerate(keys)
            )
            raise InputError("file", _("There is no run with %(levels)s.") % {"levels": levels})
        return runs

    def rows_of(self, table: Table) -> list[Row]:
        return [{key: row.values.get(key) for key in READINGS} for row in table.rows]


def _factors_in(inputs: Mapping[str, Any]) -> list[Row]:
    """None unless all are sound. The form reports those that are not."""
    typed = RowsEditor(FactorForm).value_from_datadict(inputs, None, "factors")
    if not isinstance(typed, list) or len(typed) > MAX_FACTORS:
        return []
    try:
        return [validate_json(FactorForm, factor) for factor in typed]
    except InputError:
        return []
