"""Growing a plant by copying its rows, with their ids and the ids that they refer to shifted."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max

_COPIED = {
    "acceptance": (
        *("Campaign", "Unit", "EquipmentUse", "Entry", "Decision", "Protocol", "Signature"),
        *("FailureCard", "ExclusionProposal"),
    ),
    "calibration": ("Instrument", "Calibration"),
    "core": ("AuditEvent", "Notice"),
}
_NUMBERED = ("acceptance.Campaign.name", "calibration.Instrument.serial")


def multiply(times: int, copied: Mapping[str, Sequence[str]] = _COPIED) -> None:
    models = [apps.get_model(app, name) for app, names in copied.items() for name in names]
    strides = {model: model.objects.aggregate(last=Max("pk"))["last"] or 0 for model in models}
    with transaction.atomic(), connection.cursor() as cursor:
        for copy in range(1, times):
            for model in models:
                cursor.execute(_copying(model, copy, strides))
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have done in two years


def _copying(model: Any, copy: int, strides: dict[Any, int]) -> str:
    def value(field: Any) -> str:
        column = f'"{field.column}"'
        if (owner := model if field.primary_key else field.related_model) in strides:
            return f"{column} + {copy * strides[owner]}"
        if field.unique or str(field) in _NUMBERED:
            return f"substr({column}, 1, 32) || '.{copy}'"
        return column

    fields, table = model._meta.concrete_fields, model._meta.db_table
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(map(value, fields))
    originals = f"{table} WHERE id <= {strides[model]}"
    return f"INSERT INTO {table} ({columns}) SELECT {values} FROM {originals}"
