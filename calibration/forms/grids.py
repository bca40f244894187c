"""Grids of points and of readings: what was typed, as the services take it, and with its errors."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.engine.measurement.points import TERMS
from core.engine.errors import InputError

POINT_COLUMNS = {
    "name": _("Point"),
    "nominal": _("Nominal"),
    "unit": _("Unit"),
    "uncertainty": _("Uncertainty"),
    "absolute": _("Absolute"),
    "percent_of_reading": _("% of reading"),
    "percent_of_range": _("% of range"),
    "digits": _("Digits"),
    "range": _("Range"),
    "resolution": _("Resolution"),
}
_BUDGET = re.compile(r"A-?([0-9]{1,18})", re.IGNORECASE)
_WITH_K = re.compile(r"(.+?)\s+k\s*=?\s*(.+)")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


@dataclass
class GridRow:
    cells: dict[str, str]
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def is_filled(self) -> bool:
        return any(self.cells.values())

    @property
    def labelled(self) -> list[tuple[str, Any, str]]:
        return [(name, POINT_COLUMNS[name], typed) for name, typed in self.cells.items()]


def rows_in(data: QueryDict, prefix: str, columns: Sequence[str]) -> list[GridRow]:
    typed = zip_longest(*(data.getlist(f"{prefix}.{name}") for name in columns), fillvalue="")
    return [GridRow(dict(zip(columns, map(str.strip, row), strict=True))) for row in typed]


def place_errors(rows: Sequence[GridRow], prefix: str, error: InputError) -> InputError:
    """Put `prefix.INDEX.COLUMN` on its row. What is left is for the form."""
    rest: dict[str, list[str]] = {}
    for path, messages in error.messages.items():
        if found := re.fullmatch(rf"{prefix}\.([0-9]+)\.(\w+)", path):
            column = {"tolerance": "absolute", "budget": "uncertainty", "k": "uncertainty"}
            rows[int(found[1])].errors[column.get(found[2], found[2])] = " ".join(messages)
        else:
            rest[path] = messages
    if count := sum(bool(row.errors) for row in rows):
        rest[prefix] = [gettext("Nothing was saved. Rows to put right, marked below: %d.") % count]
    return InputError.of(rest)


def number_text(typed: str) -> str:
    """A comma is a decimal mark. The grid's script reads it alike, and shows the error at once."""
    return typed.replace("\N{MINUS SIGN}", "-").replace(",", ".")


def points_from(rows: Sequence[GridRow]) -> list[dict[str, Any]]:
    doubt = gettext("Is this comma a decimal mark? Write a point instead, or leave it out.")
    if unclear := {
        f"points.{index}.{name}": [doubt]
        for index, row in enumerate(rows)
        for name, typed in row.cells.items()
        if name != "name" and _MAYBE_THOUSANDS.fullmatch(typed)
    }:
        raise InputError.of(unclear)
    return [_point(row.cells) for row in rows]


def _point(cells: Mapping[str, str]) -> dict[str, Any]:
    point: dict[str, Any] = {name: number_text(typed).lstrip("±") for name, typed in cells.items()}
    point |= {"name": cells["name"], "unit": cells["unit"]}
    point["tolerance"] = {name: point.pop(name) for name in TERMS}
    for name in ("percent_of_reading", "percent_of_range"):
        point["tolerance"][name] = point["tolerance"][name].rstrip("% ")
    if budget := _BUDGET.fullmatch(point["uncertainty"]):
        point["budget"] = int(budget[1])
    elif with_k := _WITH_K.fullmatch(point["uncertainty"]):
        point["uncertainty"], point["k"] = with_k.groups()
    return point


def row_of(point: Mapping[str, Any]) -> GridRow:
    """A stored point, as it would be typed."""
    values = {**point, **point["tolerance"]}
    if point["budget"]:
        values["uncertainty"] = f"A-{point['budget']}"
    elif point["k"] != "2":
        values["uncertainty"] += f" k={point['k']}"
    return GridRow({name: values.get(name) or "" for name in POINT_COLUMNS})
