"""Writing 100,000 rows in seconds.

On SQLite every other writer waits meanwhile. The ORM's bulk methods spend most of their time
building a statement for each batch, so these prepare one statement and run it many times.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any

from django.db import connections
from django.db.models import Field, Model

Values = tuple[Any, ...]


def insert(rows: Sequence[Model]) -> None:
    """The rows get rising ids in the database, but do not learn them."""
    if rows:
        fields = [field for field in rows[0]._meta.concrete_fields if not field.primary_key]
        columns = ", ".join(f'"{field.column}"' for field in fields)
        places = ", ".join(["%s"] * len(fields))
        statement = f'INSERT INTO "{rows[0]._meta.db_table}" ({columns}) VALUES ({places})'
        _run(statement, _values(fields, rows))


def update(rows: Sequence[Model], names: Iterable[str]) -> None:
    Update(rows, names).run()


class Update:
    """With the values worked out beforehand, so that `run` holds the lock briefly."""

    def __init__(self, rows: Sequence[Model], names: Iterable[str]) -> None:
        self._statement, self._values = "", []
        if rows:
            known = {field.name: field for field in rows[0]._meta.concrete_fields}
            fields = [known[name] for name in names]
            settings = ", ".join(f'"{field.column}" = %s' for field in fields)
            self._statement = f'UPDATE "{rows[0]._meta.db_table}" SET {settings} WHERE id = %s'
            in_stored_order = sorted(rows, key=attrgetter("pk"))
            self._values = list(_values([*fields, known["id"]], in_stored_order))

    def run(self) -> None:
        if self._values:
            _run(self._statement, self._values)


def _values(fields: Sequence["Field[Any, Any]"], rows: Sequence[Model]) -> Iterator[Values]:
    connection = connections["default"]
    stored = {
        field.attname: lru_cache(4096)(partial(field.get_db_prep_save, connection=connection))
        for field in fields
    }
    return (tuple(convert(getattr(row, name)) for name, convert in stored.items()) for row in rows)


def _run(statement: str, values: Iterable[Values]) -> None:
    with connections["default"].cursor() as cursor:
        cursor.executemany(statement, values)  # type: ignore[arg-type]
