"""Has the database keep a statement's plan: a wide join takes longer to plan than to run.

Both databases plan afresh for every parameter that bears on a partial index. So a statement's
values are written into its text, quoted by the database's own driver. Only ids stay parameters.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django.db import connection

STAND_INS = range(2**31 - 119, 2**31 - 19)
"""Among a statement's values, these stand for its first id, its second, and so on."""

Statement = tuple[str, Sequence[Any]]


class Kept:
    def __init__(self, sql: str, values: Sequence[Any], id_count: int = 0) -> None:
        place_of = {stand_in: place for place, stand_in in enumerate(STAND_INS[:id_count])}
        places = [place_of.get(value) if isinstance(value, int) else None for value in values]
        self._places = [place for place in places if place is not None]
        if len(set(self._places)) != id_count:
            raise ValueError(f"This statement does not take {id_count} ids as they are: {sql}")
        words = (
            _quoted(value).replace("%", "%%") if place is None else "%s"
            for value, place in zip(values, places, strict=True)
        )
        self._sql = sql.replace("%%", "%%%%") % tuple(words)

    def given(self, ids: Sequence[int] = ()) -> Statement:
        return self._sql, tuple(ids[place] for place in self._places)


def _quoted(value: Any) -> str:
    operations: Any = connection.ops
    if connection.vendor == "postgresql":
        return str(operations.compose_sql("%s", [value]))
    connection.ensure_connection()
    return str(operations.last_executed_query(None, "%s", [value]))


def plan_kept(statement: Statement) -> AbstractContextManager[Any]:
    """Within this block, PostgreSQL prepares the statement. SQLite does so unasked."""
    is_pooled = connection.settings_dict.get("DISABLE_SERVER_SIDE_CURSORS")
    if connection.vendor != "postgresql" or is_pooled:
        return nullcontext()
    from psycopg import Cursor  # only a site on PostgreSQL pays for the import
    from psycopg.types.numeric import Int8

    def run(execute: Callable[..., Any], sql: str, ids: Any, many: bool, context: Any) -> Any:
        if sql is statement[0]:
            database = context["connection"].connection
            database.prepare_threshold = 1  # Django's own cursors never prepare
            context["cursor"].cursor, ids = Cursor(database), [*map(Int8, ids)]
        return execute(sql, ids, many, context)

    return connection.execute_wrapper(run)


def first_row(statement: Statement) -> tuple[Any, ...]:
    with plan_kept(statement), connection.cursor() as cursor:
        cursor.execute(*statement)
        return tuple(cursor.fetchone())
