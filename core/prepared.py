"""Queries that are built and compiled once, and run many times.

Django takes one to three milliseconds to turn a wide QuerySet into SQL, often ten times what the
database takes to answer. That matters only on a page of dozens of queries. No result is kept.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from functools import lru_cache, wraps
from itertools import chain
from typing import Any, Generic, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections
from django.db.models import BigIntegerField, F, Model, QuerySet, prefetch_related_objects
from django.utils import timezone

from core.db.kept_plans import STAND_INS, Kept, Statement, first_row, plan_kept

Row = TypeVar("Row")


class Prepared(Generic[Row]):
    def __init__(self, rows: QuerySet[Any, Row]) -> None:
        self._prefetched = rows._prefetch_related_lookups  # type: ignore[attr-defined]
        self._rows = rows.prefetch_related(None) if self._prefetched else rows
        self._compiled: dict[int | None, _Compiled] = {}
        self._counts: dict[int | None, Kept] = {}
        self._ids: tuple[int, ...] = ()

    def fetch(self, most: int | None = None) -> list[Row]:
        """The rows as they are now; or the first few."""
        if most not in self._compiled:
            try:
                self._compiled[most] = _Compiled(self._rows.all()[:most], len(self._ids))
            except EmptyResultSet:
                return []
        rows = self._compiled[most].run(self._ids)
        for lookup in self._prefetched if rows else ():
            _prefetch(rows, lookup)
        return rows

    def count(self, most: int | None = None) -> int:
        return int(first_row(self.count_statement(most))[0])

    def count_statement(self, most: int | None = None) -> Statement:
        if most not in self._counts:
            keys = self._rows.order_by().values("pk")[:most]
            try:
                sql, values = keys.query.sql_with_params()
            except EmptyResultSet:
                return "SELECT 0", ()
            count = f"SELECT COUNT(*) FROM ({sql}) AS counted"
            self._counts[most] = Kept(count, values, len(self._ids))
        return self._counts[most].given(self._ids)


class _Compiled:
    """A query with its SQL, and with what turns the database's values into Python's."""

    def __init__(self, rows: QuerySet[Any, Any], id_count: int) -> None:
        self._rows = rows
        self._compiler = compiler = rows.query.clone().get_compiler(rows.db)
        sql, values = compiler.as_sql()
        self._statement = Kept(sql, values, id_count)
        columns = [column for column, *_ in compiler.select[: compiler.col_count]]
        self._converters = compiler.get_converters(columns)

    def run(self, ids: tuple[int, ...]) -> list[Any]:
        statement = self._statement.given(ids)
        compiler: Any = copy(self._compiler)
        compiler.connection = connections[self._rows.db]  # each thread has its own
        compiler.as_sql = lambda: statement
        compiler.get_converters = lambda columns: self._converters
        rows: Any = self._rows.all()
        rows.query.get_compiler = lambda *args, **kwargs: compiler
        with plan_kept(statement):
            return list(rows)


def counts(queries: Sequence[Prepared[Any]]) -> list[int]:
    """How many rows each has, in one trip to the database."""
    if not queries:
        return []
    parts, ids = zip(*(query.count_statement() for query in queries), strict=True)
    return list(first_row((f"SELECT ({'), ('.join(parts)})", tuple(chain.from_iterable(ids)))))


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
        zone = timezone.get_current_timezone()
        place = kept(timezone.localdate(timezone=zone), zone, *arguments)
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


def prepared_by_id(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., Prepared[Row]]:
    """Like `prepared`, with one query for any ids. `build` may only filter by them."""
    for_any = prepared(build)

    @wraps(build)
    def get(*ids: int) -> Prepared[Row]:
        if len(ids) > len(STAND_INS) or not all(0 <= pk < STAND_INS[0] for pk in ids):
            return Prepared(build(*ids))
        query = copy(for_any(*STAND_INS[: len(ids)]))
        query._ids = ids
        return query

    return get


def picked(rows: QuerySet[Any], ids: Sequence[int]) -> list[Any]:
    """Those with these ids, in that order. `rows` must be a constant, since it is compiled once."""
    possible = (pk for pk in ids if 0 <= pk <= BigIntegerField.MAX_BIGINT)
    found = {row.pk: row for row in _among(rows)(*possible).fetch()}
    return [found[pk] for pk in ids if pk in found]


@lru_cache(maxsize=512)
def _among(rows: QuerySet[Any]) -> Callable[..., Prepared[Any]]:
    return prepared_by_id(lambda *ids: rows.filter(pk__in=ids).order_by())


def _prefetch(owners: list[Any], lookup: Any) -> None:
    """As `prefetch_related` does. The name of a relation to many is read by a prepared query."""
    model: type[Model] = type(owners[0])
    relation = _to_many(model).get(lookup) if isinstance(lookup, str) else None
    if relation is None:
        prefetch_related_objects(owners, lookup)
        return
    found = defaultdict(list)
    for row in _related(relation)(*(owner.pk for owner in owners)).fetch():
        found[row._owner_id].append(row)
    for owner in owners:
        related = getattr(owner, lookup).get_queryset()
        related._result_cache, related._prefetch_done = found[owner.pk], True
        vars(owner).setdefault("_prefetched_objects_cache", {})[lookup] = related
        for row in found[owner.pk] if relation.one_to_many else ():
            relation.field.set_cached_value(row, owner)


@lru_cache(maxsize=128)
def _to_many(model: type[Model]) -> dict[str, Any]:
    backward = (each for each in model._meta.related_objects if each.one_to_many)
    return {each.cache_name: each for each in (*backward, *model._meta.many_to_many)}


@lru_cache(maxsize=128)
def _related(relation: Any) -> Callable[..., Prepared[Any]]:
    rows, owner = relation.related_model._default_manager, relation.remote_field.name
    return prepared_by_id(
        lambda *ids: rows.filter(**{f"{owner}__in": ids}).annotate(_owner_id=F(owner))
    )
