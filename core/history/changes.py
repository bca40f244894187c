"""Before and after, under the labels that the forms use."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import DateTimeField, Model
from django.utils import timezone
from django.utils.text import capfirst

from core.history.happenings import Happening
from core.history.phrases import Change, plainly

_BOOKKEEPING = ("id", "revision", "entry_id", "changed", "logo")


def changes_in(
    happening: Happening,
    model: type[Model] | None,
    before: Mapping[str, Any],
    after: Mapping[str, Any],
) -> Iterator[Change]:
    for name, old in before.items():
        if name in after and after[name] != old and name not in _BOOKKEEPING:
            field = _field(model, name)
            label = field.verbose_name if field else name.replace("_", " ")
            shown = (_shown(happening, field, name, value) for value in (old, after[name]))
            yield Change(capfirst(str(label)), *shown)


def _field(model: type[Model] | None, name: str) -> Any:
    try:
        field = model._meta.get_field(name) if model else None
    except FieldDoesNotExist:
        return None
    return field if field and field.concrete else None


def _shown(happening: Happening, field: Any, name: str, value: Any) -> str:
    if field and field.is_relation and isinstance(value, int):
        value = happening.named(field.related_model, name).get(value, value)
    elif field and field.choices and isinstance(value, str):
        value = dict(field.flatchoices).get(value, value)
    elif isinstance(field, DateTimeField) and value:
        value = f"{timezone.localtime(datetime.fromisoformat(value)):%Y-%m-%d %H:%M}"
    return plainly(value)
