"""Triggers that keep `INSERT OR REPLACE` out of SQLite's append-only tables.

That statement deletes whichever row shares the new one's id or another unique key, and fires no
delete trigger. So each table refuses an insert that meets such a row. The triggers follow from the
table's own indexes: `migrate` drops them before its first step and makes them after its last.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import connections, transaction

from core.models.records import AppendOnly

_SUFFIX = "_no_replace"


def drop_guards(using: str, plan: Any = None, **signal: Any) -> None:
    """SQLite would refuse to drop a column that a trigger names."""
    if plan and connections[using].vendor == "sqlite":
        with connections[using].cursor() as cursor:
            for name in _standing(cursor):
                cursor.execute(f'DROP TRIGGER "{name}"')


def make_guards(using: str, **signal: Any) -> None:
    connection = connections[using]
    if connection.vendor != "sqlite":
        return
    tables = {m._meta.db_table for m in apps.get_models() if issubclass(m, AppendOnly)}
    with transaction.atomic(using), connection.cursor() as cursor:
        standing = _standing(cursor)
        for table in sorted(tables.intersection(connection.introspection.table_names(cursor))):
            if standing.get(table + _SUFFIX) != (sql := _guard_sql(cursor, table)):
                cursor.execute(f'DROP TRIGGER IF EXISTS "{table}{_SUFFIX}"')
                cursor.execute(sql)


@contextmanager
def guard_lifted(cursor: Any, table: str) -> Iterator[None]:
    """Spares a plain bulk insert the trigger's cost. Nobody else sees the table without it."""
    with transaction.atomic():
        if sql := _standing(cursor).get(table + _SUFFIX):
            cursor.execute(f'DROP TRIGGER "{table}{_SUFFIX}"')
        yield
        if sql:
            cursor.execute(sql)


def _standing(cursor: Any) -> dict[str, str]:
    cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
    return {name: sql for name, sql in cursor.fetchall() if name.endswith(_SUFFIX)}


def _guard_sql(cursor: Any, table: str) -> str:
    clashes = " OR ".join(_clashes(cursor, table))
    return (
        f'CREATE TRIGGER "{table}{_SUFFIX}" BEFORE INSERT ON "{table}" WHEN {clashes} '
        f"BEGIN SELECT RAISE(ABORT, '{table} is append-only, and has such a row'); END"
    )


def _clashes(cursor: Any, table: str) -> Iterator[str]:
    """A condition per unique key, each answered by that key's index."""
    yield f'EXISTS (SELECT 1 FROM "{table}" WHERE rowid = NEW.rowid)'
    cursor.execute("SELECT name FROM pragma_table_info(%s)", [table])
    new_row = ", ".join(f'NEW."{name}" AS "{name}"' for (name,) in cursor.fetchall())
    cursor.execute(
        "SELECT name, sql FROM pragma_index_list(%s) LEFT JOIN sqlite_master USING (name) "
        'WHERE "unique" ORDER BY name',
        [table],
    )
    for index, sql in cursor.fetchall():
        cursor.execute("SELECT name FROM pragma_index_info(%s)", [index])
        keys = [f'"{name}"' for (name,) in cursor.fetchall()]
        condition = "1"
        if found := re.fullmatch(r'.*? ON "\w+" \((.*?)\)(?: WHERE (.*))?', sql or "", re.DOTALL):
            condition = found[2] or condition
            if '"None"' in keys:  # an index on expressions
                keys = [found[1]]
        key = ", ".join(keys)
        yield (
            f'EXISTS (SELECT 1 FROM "{table}" WHERE ({condition}) AND ({key}) = '
            f"(SELECT {key} FROM (SELECT {new_row}) WHERE {condition}))"
        )
