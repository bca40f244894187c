"""The schema of every method's inputs, from its form."""

from typing import Any

from django import forms
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analyses.catalogue import methods
from analyses.kit.fields import mean_times
from analyses.kit.rows import RecordField, RowsField, ValuesField
from core.forms.per_cent import ShareField

_JSON_TYPES = (
    (forms.FloatField, "number"),
    (forms.IntegerField, "integer"),
    (forms.BooleanField, "boolean"),
    (RowsField, "array"),
    (RecordField, "object"),
    (forms.Field, "string"),
)


def _form_schema(form: type[forms.Form]) -> dict[str, Any]:
    fields = form.base_fields
    conditional = {*getattr(form, "shown_when", {}), *mean_times(fields).values()}
    needed = [
        name
        for name, field in fields.items()
        if field.required and field.initial is None and name not in conditional
    ]
    properties = {
        name: _field_schema(field) | ({} if name in needed else {"nullable": True})
        for name, field in fields.items()
    }
    return {"type": "object", "properties": properties} | ({"required": needed} if needed else {})


def _description(field: forms.Field) -> str:
    unit = "as a fraction" if isinstance(field, ShareField) else getattr(field, "unit", "")
    label = ", ".join(str(part) for part in (field.label, unit) if part)
    stop = "." if label and not label.endswith("?") else ""
    return f"{label}{stop} {field.help_text}".strip()


def _field_schema(field: forms.Field) -> dict[str, Any]:
    schema = {
        "type": next(name for kind, name in _JSON_TYPES if isinstance(field, kind)),
        "description": _description(field) or None,
        "default": field.initial,
        "minimum": getattr(field, "min_value", None),
        "maximum": getattr(field, "max_value", None),
        "enum": [value for value, _label in getattr(field, "choices", ())] or None,
    }
    if isinstance(field, RecordField):
        schema |= _form_schema(field.row_form)
    if isinstance(field, RowsField):
        row = _form_schema(field.row_form)
        item = next(iter(row["properties"].values())) if isinstance(field, ValuesField) else row
        item = getattr(field, "item_schema", item)
        schema |= {"items": item, "maxItems": field.most}
    return {key: value for key, value in schema.items() if value is not None}


@extend_schema_field(
    {"anyOf": [{"title": name, **_form_schema(method.form)} for name, method in methods().items()]}
)
class InputsField(serializers.JSONField):
    """Documented from the methods' own forms."""
