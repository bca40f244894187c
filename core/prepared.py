"""Queries that are built and compiled once, and run many times.

Django takes one to three milliseconds to turn a wide QuerySet into SQL, often ten times what the
database takes to answer. That matters only on a page of dozens of queries. No result is kept.
"""

from collections.abc import Callable, Hashable
from copy import copy
from functools import lru_cache, wraps
from typing import Any, Generic, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections
from django.db.models import QuerySet
from django.utils import timezone

Row = TypeVar("Row")


class Prepared(Generic[Row]):
    def __init__(self, rows: QuerySet[Any, Row]) -> None:
        self._rows = rows
        self._compiled: dict[int | None, tuple[QuerySet[Any, Row], Any]] = {}
        self._counting: tuple[str, Any] | None = None

    def fetch(self, most: int | None = None) -> list[Row]:
        """The rows as they are now; or the first few."""
        if most not in self._compiled:
            rows = self._rows.all()[:most]
            compiler: Any = rows.query.clone().get_compiler(rows.db)
            try:
                statement = compiler.as_sql()
            except EmptyResultSet:
                return []
            compiler.as_sql = lambda: statement
            self._compiled[most] = rows, compiler
        rows, compiler = self._compiled[most]
        fresh: Any = rows.all()
        # Each thread has a connection of its own.
        own = copy(compiler)
        own.connection = connections[rows.db]
        fresh.query.get_compiler = lambda *args, **kwargs: own
        return list(fresh)

    def count(self) -> int:
        if self._counting is None:
            keys = self._rows.order_by().values("pk")
            try:
                self._counting = keys.query.get_compiler(keys.db).as_sql()
            except EmptyResultSet:
                return 0
        sql, parameters = self._counting
        with connections[self._rows.db].cursor() as cursor:
            cursor.execute(f"SELECT COUNT(*) FROM ({sql}) AS counted", parameters)
            return int(cursor.fetchone()[0])


def prepared(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., Prepared[Row]]:
    """Keep what `build` returns, for the same arguments and until the day ends.

    So it may ask for today's date, but not for the time. One that reads the database to build its
    query is called afresh every time.
    """

    @lru_cache(maxsize=32)
    def kept(*key: Hashable) -> list[Prepared[Row]]:
        return []

    @wraps(build)
    def get(*arguments: Hashable) -> Prepared[Row]:
        place = kept(timezone.localdate(), timezone.get_current_timezone(), *arguments)
        if place:
            return place[0]
        has_read = False

        def notice(execute: Callable[..., Any], *statement: Any) -> Any:
            nonlocal has_read
            has_read = True
            return execute(*statement)

        with connection.execute_wrapper(notice):
            query = Prepared(build(*arguments))
        if not has_read:
            place.append(query)
        return query

    return get
