"""A row's digest, by which a change behind the application's back shows."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import Model

from core.engine.digests import plain, row_seal

Seals = dict[str, dict[str, str]]
"""Model label, then row id, to the row's digest."""


def snapshot(row: Model, *names: str) -> dict[str, Any]:
    """The named columns, or all that a seal covers, for an event's `before` and `after`."""
    return {name: plain(getattr(row, name)) for name in names or column_defaults(type(row))}


def sealed_columns(row: Model) -> dict[str, Any]:
    """Columns at their default are left out, so a release can add one without breaking seals.

    A model lists the columns that change without an event, such as caches, in `seal_ignores`.
    """
    return {
        name: value
        for name, default in column_defaults(type(row)).items()
        if (value := getattr(row, name)) != default
    }


def seal_of(row: Model) -> str:
    return row_seal(sealed_columns(row))


def seals_of(rows: Iterable[Model]) -> Seals:
    seals: Seals = {}
    for row in rows:
        seals.setdefault(row._meta.label_lower, {})[str(row.pk)] = seal_of(row)
    return seals


@cache
def column_defaults(model: type[Model]) -> dict[str, Any]:
    """The columns that a seal covers, each with the value at which it is left out."""
    ignored = getattr(model, "seal_ignores", ())
    return {
        field.attname: None if _varies(field.default) else field.get_default()
        for field in model._meta.concrete_fields
        if field.name not in ignored
    }


def _varies(default: Any) -> bool:
    """True for defaults such as `timezone.now`; `list`, `dict` and "no default" are classes."""
    return callable(default) and not isinstance(default, type)
