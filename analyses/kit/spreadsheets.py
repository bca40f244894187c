"""A list input as the table reader sees it: a column for each field of a row."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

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


_SPANS = {
    1.0: ("h", "hr", "hour", "ч", "час"),
    1e-6: ("million hours", "10 6 h", "1e6 h"),
    1e-9: ("billion hours", "10 9 h", "1e9 h"),
}
PER_HOUR = Measured(
    {
        f"{per}{span}": (factor, 0.0)
        for factor, spans in _SPANS.items()
        for span in spans
        for per in ("", "1 ", "per ", "failures per ", "в ")
    }
    | {"h 1": (1.0, 0.0)}
    | dict.fromkeys(("fpmh", "1e 6 h", "x10 6 h", "10 6 1 ч"), (1e-6, 0.0))
    | dict.fromkeys(("fit", "fits", "1e 9 h"), (1e-9, 0.0))
)
FRACTION = Measured({"fraction": (1.0, 0.0), **dict.fromkeys(("percent", "per cent"), (0.01, 0.0))})


def headed(field: Field, *synonyms: str, **reading: Any) -> Field:
    """The field, with further headings for its column. `reading` takes fields of `Column`."""
    known = _declared(field)
    field.column = replace(known, synonyms=(*known.synonyms, *synonyms), **reading)  # type: ignore[attr-defined]
    return field


def column_of(name: str, field: forms.Field) -> Column:
    unit = getattr(field, "unit", "")
    return replace(
        _declared(field),
        name=name,
        label=str(field.label or ""),
        required=field.required and field.initial is None,
        help=" ".join(filter(None, [f"({unit})" if unit else "", str(field.help_text)])),
    )


def _declared(field: forms.Field) -> Column:
    return getattr(field, "column", None) or Column("", _kind_of(field))


def _kind_of(field: forms.Field) -> Kind:
    if isinstance(field, forms.FloatField):
        return kinds.NUMBER
    if isinstance(field, forms.IntegerField):
        return kinds.INTEGER
    return kinds.YES_NO if isinstance(field, forms.BooleanField) else kinds.TEXT
