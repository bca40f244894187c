"""Many sealed rows at once, with nearly all the work done before any lock is taken.

    with audit.BulkRows(Entry, rows, shared=common, counted="number", first=101) as ready:
        with transaction.atomic():
            seals = ready.insert(first=101)
            audit.record(actor, "entries.imported", campaign, sealed=seals)

The rows wait in a temporary table. A seal covers the row's id and its counted column, so each is
prepared as its canonical text with holes for those. On SQLite, whose lock holds up every writer,
ids are then set aside and the seals finished too. That is redone if `first` has changed meanwhile.
"""

import sqlite3
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from datetime import UTC, datetime
from itertools import chain, count, islice
from typing import Any, Self

from django.db import DEFAULT_DB_ALIAS, Error, connections, models, transaction

from core.audit.seals import column_defaults
from core.db.replace_guards import guard_lifted
from core.engine.digests import RowSeals, canonical, seal_of_text

_CHUNK = 5000
_PLACE = "bulk_place"

Row = Mapping[str, Any]


class BulkRows:
    """`rows` and `shared` hold values by attribute name, of the types that the database returns.

    Neither names the id, nor `counted`, an integer column that rises by one from row to row.
    A column that both leave out takes its default. `first` is what `insert` will probably be given.
    """

    def __init__(
        self,
        model: type[models.Model],
        rows: Iterable[Row],
        *,
        shared: Row | None = None,
        counted: str | None = None,
        first: int | None = None,
    ) -> None:
        self._connection: Any = connections[DEFAULT_DB_ALIAS]
        self._model, self._rows, self._counted = model, iter(rows), counted
        self._fields: dict[str, Any] = {f.attname: f for f in model._meta.concrete_fields}
        self._key = model._meta.pk.attname
        self._usual = {
            name: field.get_default()
            for name, field in self._fields.items()
            if name not in (self._key, counted)
        } | dict(shared or {})
        self._varying: set[str] = set()
        self._staging = f"bulk_{uuid.uuid4().hex}"
        self._templates: list[tuple[int, bytes]] = []
        self._expected_first = first
        self._early_seals: RowSeals | None = None
        self.count = 0
        self.ids: Sequence[int] = ()

    def __enter__(self) -> Self:
        self._execute(
            f"CREATE TEMPORARY TABLE {self._staging} AS SELECT 0 AS {_PLACE}, "
            f"{self._columns(self._usual)} FROM {self._table} LIMIT 0"
        )
        try:
            while chunk := list(islice(self._rows, _CHUNK)):
                self._prepare(chunk)
            if self._expected_first is not None and self._is_large_on_sqlite:
                self.ids = self._reserve_ids()
                self._early_seals = self._seals(self._expected_first)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(Error):  # in a failed transaction; its rollback drops the table
            self._execute(f"DROP TABLE {self._staging}")

    def insert(self, first: int = 1) -> dict[str, RowSeals]:
        """Add the rows, inside the caller's transaction. `first` starts the counted column."""
        if not self.count:
            return {}
        early, self._early_seals = self._early_seals, None
        if first != self._expected_first:
            early = None
        self.ids = self._copy_in(first, self.ids[0] if early else None)
        return {self._model._meta.label_lower: early or self._seals(first)}

    @contextmanager
    def inserting(self, first: int = 1) -> Iterator[dict[str, RowSeals]]:
        """As `insert`, for a block that only records the seals.

        Where they are known beforehand, the rows go in last. SQLite makes several copies of a long
        event, and so does not hold those beside the rows' pages.
        """
        if self._early_seals and first == self._expected_first:
            yield {self._model._meta.label_lower: self._early_seals}
            self.insert(first)
        else:
            yield self.insert(first)

    @property
    def _is_large_on_sqlite(self) -> bool:
        return self.count >= _CHUNK and self._connection.vendor == "sqlite"

    def _reserve_ids(self) -> range:
        table = self._model._meta.db_table
        with transaction.atomic(), self._connection.cursor() as cursor:
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
            (last,) = cursor.fetchone() or (0,)
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute(
                "INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last + self.count]
            )
        return range(last + 1, last + self.count + 1)

    def _seals(self, first: int) -> RowSeals:
        numbers: dict[str, Iterable[int]] = {self._key: self.ids}
        if self._counted:
            numbers[self._counted] = count(first)
        holes = zip(*(numbers[name] for name in sorted(numbers)), strict=False)
        texts = chain.from_iterable(
            (zlib.decompress(packed) % tuple(chain(*islice(holes, size)))).split(b"\n")
            for size, packed in self._templates
        )
        return RowSeals(zip(map(str, self.ids), map(seal_of_text, texts), strict=True))

    def _prepare(self, chunk: list[Row]) -> None:
        values = {
            name: [row.get(name, usual) for row in chunk]
            for name in set().union(*chunk)
            for usual in [self._usual[name]]
        }
        template = self._template(values, len(chunk))
        self._templates.append((len(chunk), zlib.compress(template, 1)))
        # Rows staged earlier lack a column that only this chunk names.
        for name in values.keys() - self._varying if self.count else ():
            self._execute(
                f"UPDATE {self._staging} SET {self._columns([name])} = %s", [self._stored(name)]
            )
        self._varying |= values.keys()
        names = sorted(self._varying)
        stored = (
            _each(self._storer(name), values.get(name) or [self._usual[name]] * len(chunk))
            for name in names
        )
        self._stage(names, zip(range(self.count, self.count + len(chunk)), *stored, strict=True))
        self.count += len(chunk)

    def _template(self, values: dict[str, list[Any]], size: int) -> bytes:
        """A line of canonical JSON per row, built column by column."""
        parts: list[list[str]] = []
        for name, default in sorted(column_defaults(self._model).items()):
            member = _member_writer(name, default)
            if name in (self._key, self._counted):
                parts.append([f'"{name}":%d,'] * size)
            elif name in values:
                parts.append(_each(member, values[name]))
            elif text := member(self._usual[name]):
                parts.append([text] * size)
        lines = (f"{{{''.join(members)[:-1]}}}" for members in zip(*parts, strict=True))
        return "\n".join(lines).encode()

    def _stage(self, names: list[str], rows: Iterable[tuple[Any, ...]]) -> None:
        target = f"{self._staging} ({', '.join(filter(None, [_PLACE, self._columns(names)]))})"
        if self._connection.vendor == "postgresql":
            with (
                self._connection.cursor() as cursor,
                cursor.copy(f"COPY {target} FROM STDIN") as to,
            ):
                for row in rows:
                    to.write_row(row)
            return
        # Past Django, since a temporary table needs no turn at the write lock.
        database, width = self._connection.connection, len(names) + 1
        at_once = min(500, database.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // width)
        cells = chain.from_iterable(rows)
        while some := list(islice(cells, at_once * width)):
            marks = ",".join([f"({','.join('?' * width)})"] * (len(some) // width))
            database.execute(f"INSERT INTO {target} VALUES {marks}", some)

    def _copy_in(self, first: int, first_id: int | None) -> Sequence[int]:
        varying, fixed = sorted(self._varying), sorted(self._usual.keys() - self._varying)
        sources = {name: self._columns([name]) for name in varying} | dict.fromkeys(fixed, "%s")
        if self._counted:
            sources[self._counted] = f"{_PLACE} + {first:d}"
        if first_id:
            sources[self._key] = f"{_PLACE} + {first_id:d}"
        insert = (
            f"INSERT INTO {self._table} ({self._columns(sources)}) "
            f"SELECT {', '.join(sources.values())} FROM {self._staging}"
        )
        given = [self._stored(name) for name in fixed]
        with self._connection.cursor() as cursor:
            if self._connection.vendor == "sqlite":
                with (
                    guard_lifted(cursor, self._model._meta.db_table)
                    if self._is_large_on_sqlite
                    else nullcontext()
                ):
                    last = cursor.execute(f"{insert} ORDER BY rowid", given).lastrowid
                return range(last - self.count + 1, last + 1)
            key = self._columns([self._key])
            cursor.execute(f"{insert} ORDER BY {_PLACE} RETURNING {key}", given)
            ids = sorted(row[0] for row in cursor.fetchall())
        # Left to the commit, the foreign keys would be checked with the audit chain locked.
        self._connection.check_constraints()
        return ids

    def _storer(self, name: str) -> Callable[[Any], Any]:
        field, connection = self._fields[name], self._connection
        if isinstance(field, models.DateTimeField) and connection.vendor == "sqlite":
            return lambda at: at and at.astimezone(UTC).isoformat(" ")[:-6]  # as Django, sooner
        return lambda value: field.get_db_prep_save(value, connection)

    def _stored(self, name: str) -> Any:
        return self._storer(name)(self._usual[name])

    @property
    def _table(self) -> str:
        return self._connection.ops.quote_name(self._model._meta.db_table)

    def _columns(self, names: Iterable[str]) -> str:
        quote = self._connection.ops.quote_name
        return ", ".join(quote(self._fields[name].column) for name in names)

    def _execute(self, sql: str, parameters: Sequence[Any] | None = None) -> None:
        with self._connection.cursor() as cursor:
            cursor.execute(sql, parameters)


def columns_of(unsaved: Sequence[models.Model]) -> Iterator[Row]:
    """As `BulkRows` takes them."""
    fields = unsaved[0]._meta.concrete_fields if unsaved else ()
    names = [field.attname for field in fields if not field.primary_key]
    return ({name: getattr(row, name) for name in names} for row in unsaved)


def _member_writer(name: str, default: Any) -> Callable[[Any], str]:
    def member(value: Any) -> str:
        return "" if value == default else f'"{name}":{canonical(value)},'.replace("%", "%%")

    return member


def _each(convert: Callable[[Any], Any], values: list[Any]) -> list[Any]:
    """Convert each distinct value once: most columns repeat themselves."""
    # The two readings of a repeated hour compare equal, so times are told apart by identity.
    by_identity = any(issubclass(kind, datetime | list | dict) for kind in set(map(type, values)))
    keys = list(map(id, values)) if by_identity else values
    converted = {key: convert(v) for key, v in dict(zip(keys, values, strict=True)).items()}
    return list(map(converted.__getitem__, keys))
