"""Queries that are built and compiled once, and run many times.

Django takes one to three milliseconds to turn a wide QuerySet into SQL, often ten times what the
database takes to answer. That matters only on a page of dozens of queries. No result is kept.
"""

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from functools import lru_cache, wraps
from itertools import chain
from typing import Any, Generic, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections
from django.db.models import QuerySet
from django.utils import timezone

from core.db.kept_plans import ANY_ID, Statement, plan_kept

Row = TypeVar("Row")


class Prepared(Generic[Row]):
    def __init__(self, rows: QuerySet[Any, Row]) -> None:
        self._rows = rows
        self._compiled: dict[int | None, tuple[QuerySet[Any, Row], Any, Statement]] = {}
        self._counting: Statement | None = None
        self._id = ANY_ID

    def fetch(self, most: int | None = None) -> list[Row]:
        """The rows as they are now; or the first few."""
        if most not in self._compiled:
            rows = self._rows.all()[:most]
            compiler = rows.query.clone().get_compiler(rows.db)
            try:
                self._compiled[most] = rows, compiler, compiler.as_sql()
            except EmptyResultSet:
                return []
        rows, compiler, statement = self._compiled[most]
        own: Any = copy(compiler)
        own.connection = connections[rows.db]  # each thread has its own
        own.as_sql = lambda: self._with_id(statement)
        fresh: Any = rows.all()
        fresh.query.get_compiler = lambda *args, **kwargs: own
        with plan_kept(statement, self._id):
            return list(fresh)

    def count(self) -> int:
        return counts([self])[0]

    def counting(self) -> Statement:
        """The count, as a subquery."""
        if self._counting is None:
            keys = self._rows.order_by().values("pk")
            try:
                sql, parameters = keys.query.get_compiler(keys.db).as_sql()
                self._counting = f"(SELECT COUNT(*) FROM ({sql}) AS counted)", parameters
            except EmptyResultSet:
                self._counting = "0", ()
        return self._with_id(self._counting)

    def _with_id(self, statement: Statement) -> Statement:
        sql, parameters = statement
        return sql, tuple(self._id if value == ANY_ID else value for value in parameters)


def counts(queries: Sequence[Prepared[Any]]) -> list[int]:
    """How many rows each has, in one trip to the database."""
    if not queries:
        return []
    parts, parameters = zip(*(query.counting() for query in queries), strict=True)
    statement = f"SELECT {', '.join(parts)}", tuple(chain.from_iterable(parameters))
    with plan_kept(statement), connection.cursor() as cursor:
        cursor.execute(*statement)
        return list(cursor.fetchone())


def prepared_by_id(build: Callable[[int], QuerySet[Any, Row]]) -> Callable[[int], Prepared[Row]]:
    """Like `prepared`, with one query for all ids. `build` may only filter by the id."""
    for_any = prepared(build)

    @wraps(build)
    def get(pk: int) -> Prepared[Row]:
        if not 0 <= pk < ANY_ID:
            return Prepared(build(pk))
        query = copy(for_any(ANY_ID))
        query._id = pk
        return query

    return get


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
