"""Has PostgreSQL keep a statement's plan: a wide join takes longer to plan than to run."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django.db import connection

Statement = tuple[str, Any]

ANY_ID = 2**31 - 19
"""Stands for an id among a statement's parameters."""


def plan_kept(statement: Statement, pk: int = ANY_ID) -> AbstractContextManager[Any]:
    """Within this block the statement runs as a prepared one, for the id `pk`.

    Its other parameters are written into its text, so that the plan can use a partial index.
    """
    is_pooled = connection.settings_dict.get("DISABLE_SERVER_SIDE_CURSORS")
    if connection.vendor != "postgresql" or is_pooled:
        return nullcontext()
    from psycopg import RawCursor  # only a site on PostgreSQL pays for the import

    def run(execute: Callable[..., Any], sql: str, given: Any, many: bool, context: Any) -> Any:
        if sql is not statement[0]:
            return execute(sql, given, many, context)
        database, cursor = context["connection"], context["cursor"]
        database.connection.prepare_threshold = 1  # Django's own cursors never prepare
        cursor.cursor = RawCursor(database.connection)
        text = database.ops.compose_sql(*statement)
        if ANY_ID in statement[1]:
            return execute(text.replace(str(ANY_ID), "$1::bigint"), (pk,), many, context)
        return execute(text, None, many, context)

    return connection.execute_wrapper(run)
