"""The readings of a gauge study as an input: one to a row, or a sheet's trials side by side."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from analyses.kit import fields
from analyses.kit.rows import RowsField
from analyses.kit.spreadsheets import headed
from core.engine.numbers import number
from core.tables import kinds
from core.tables.columns import Column
from core.tables.reader import Table

MOST_READINGS = 10_000
_FURTHER_TRIALS = {f"trial_{trial}": trial for trial in range(2, 11)}


def _headings(trial: int) -> tuple[str, ...]:
    words = ("trial", "reading", "measurement", "run", "rep", "replicate")
    return tuple(f"{word}{gap}{trial}" for word in words for gap in (" ", ""))


class ReadingForm(forms.Form):
    part = headed(fields.name(lazy("Part")), "part no", "part number", "sample", "piece", "serial")
    operator = headed(fields.name(lazy("Operator")), "appraiser", "inspector", "technician")
    value = headed(fields.amount(lazy("Reading"), -1e15), "measurement", "result", *_headings(1))


class TrialsField(RowsField):
    def __init__(self, **options: Any) -> None:
        super().__init__(ReadingForm, MOST_READINGS, **options)

    def to_python(self, value: Any) -> list[Any] | None:
        """A name is spelt throughout as it first was, whatever its case."""
        rows = super().to_python(value)
        for key in ("part", "operator"):
            spellings: dict[str, str] = {}
            for row in rows or ():
                row[key] = spellings.setdefault(row[key].casefold(), row[key])
        return rows

    def columns(self, inputs: Mapping[str, Any]) -> list[Column]:
        further = [
            Column(name, kinds.NUMBER, synonyms=_headings(trial), extra=True)
            for name, trial in _FURTHER_TRIALS.items()
        ]
        return [*super().columns(inputs), *further]

    def rows_of(self, table: Table) -> list[dict[str, Any]]:
        return [{key: row.values[key] for key in ReadingForm.base_fields} for row in table.rows]

    def items_from(self, table: Table) -> Any:
        return [
            first | {"value": value}
            for first, row in zip(super().items_from(table), table.rows, strict=True)
            for name in ("value", *_FURTHER_TRIALS)
            if (value := row.values.get(name)) is not None
        ]

    def totals(self, items: list[Any]) -> list[tuple[str, str]]:
        parts, operators = (
            number(len({row[key] for row in items})) for key in ("part", "operator")
        )
        return [*super().totals(items), (_("Parts"), parts), (_("Operators"), operators)]
