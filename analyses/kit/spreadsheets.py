"""A list input as the table reader sees it: a column for each field of a row."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from django import forms

from core.tables import kinds
from core.tables.cells import Cell, Kind
from core.tables.columns import Column
from core.tables.numbers import Numbers

Field = TypeVar("Field", bound=forms.Field)


@dataclass(frozen=True)
class Measured(Numbers):
    """Numbers whose heading may name a unit, such as "Rate (FIT)". An unknown one is refused.

    `units` gives the factor and the offset that convert each, by its folded spelling.
    """

    units: Mapping[str, tuple[float, float]]
    factor: float = 1.0
    offset: float = 0.0

    def in_unit(self, unit: str) -> "Measured | None":
        if unit not in self.units:
            return None
        return replace(self, factor=self.units[unit][0], offset=self.units[unit][1])

    def read(self, cell: Cell, mark: str) -> float:
        value = super().read(cell, mark)
        if (self.factor, self.offset) == (1, 0):
            return value
        return float(f"{value * self.factor + self.offset:.12g}")


PER_HOUR = Measured(
    {
        **dict.fromkeys(("per hour", "per h", "1 h", "h 1", "h", "1 ч", "в час"), (1.0, 0.0)),
        **dict.fromkeys(("fpmh", "per million hours", "1e 6 h", "10 6 h", "10 6 1 ч"), (1e-6, 0.0)),
        **dict.fromkeys(("fit", "fits", "1e 9 h", "10 9 h"), (1e-9, 0.0)),
    }
)
FRACTION = Measured({"fraction": (1.0, 0.0), **dict.fromkeys(("percent", "per cent"), (0.01, 0.0))})


def headed(
    field: Field,
    *synonyms: str,
    kind: Kind | None = None,
    other_kinds: Mapping[str, Kind] | None = None,
) -> Field:
    """The field, with further headings for its column or its own way to read the cells."""
    known = getattr(field, "column", None) or Column("", _kind_of(field))
    field.column = Column(  # type: ignore[attr-defined]
        "", kind or known.kind, synonyms=(*known.synonyms, *synonyms), other_kinds=other_kinds or {}
    )
    return field


def column_of(name: str, field: forms.Field) -> Column:
    column = getattr(field, "column", None) or Column("", _kind_of(field))
    label, unit = str(field.label or name), getattr(field, "unit", "")
    return replace(
        column,
        name=name,
        required=field.required and field.initial is None,
        synonyms=(label, *column.synonyms),
        help=" ".join(filter(None, [f"{label}, {unit}." if unit else label, str(field.help_text)])),
    )


def _kind_of(field: forms.Field) -> Kind:
    if isinstance(field, forms.FloatField):
        return kinds.NUMBER
    if isinstance(field, forms.IntegerField):
        return kinds.INTEGER
    return kinds.YES_NO if isinstance(field, forms.BooleanField) else kinds.TEXT
