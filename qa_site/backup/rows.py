"""Tables to JSON lines and back, as a given set of migrations defines them."""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

# Named by what is left out, so that a new app is backed up without a word here.
APPS = tuple(
    app.label for app in apps.get_app_configs() if not app.name.startswith(("django.", "axes"))
)
_BATCH = 2000

Migration = tuple[str, str]


def models_at(migrations: list[Migration]) -> list[type[Model]]:
    state = MigrationLoader(None).project_state(migrations)
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.app_label in APPS]


def dump(model: type[Model], database: str) -> Iterator[bytes]:
    """The column names, then a line per row."""
    names = [field.attname for field in model._meta.concrete_fields]
    yield _line(names)
    rows = model._base_manager.using(database).order_by("pk").values_list(*names)
    yield from map(_line, rows.iterator(_BATCH))


def load(model: type[Model], lines: Iterable[bytes]) -> None:
    """Plain INSERTs: saving through the model would stamp the rows with today's time."""
    rows = map(json.loads, lines)
    by_name: dict[str, Any] = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in next(rows)]
    quote = connection.ops.quote_name
    insert = "INSERT INTO {} ({}) VALUES ({})".format(
        quote(model._meta.db_table),
        ", ".join(quote(field.column) for field in fields),
        ", ".join(["%s"] * len(fields)),
    )
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(insert, [list(map(_stored, fields, row)) for row in batch])


def _stored(field: Any, value: Any) -> Any:
    return field.get_db_prep_save(field.to_python(value), connection)


def _line(values: Iterable[Any]) -> bytes:
    return json.dumps(values, default=_as_text).encode() + b"\n"


def _as_text(value: Any) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)
