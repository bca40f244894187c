import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.backends.sqlite3 import base

from core.db.matching import SQLITE_FOLD, fold_stored
from core.db.turns import Turns, turns_at

_WRITES = re.compile(r"\s*(BEGIN|INSERT|UPDATE|DELETE|REPLACE)\b", re.IGNORECASE)


class DatabaseWrapper(base.DatabaseWrapper):
    """Holds a turn from the start of each transaction, or lone write, to its end."""

    _held: Turns | None = None
    _patience: float | None = None

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        database = super().get_new_connection(conn_params)
        database.create_function(SQLITE_FOLD, 1, fold_stored, deterministic=True)
        return database

    def create_cursor(self, name: Any = None) -> Any:
        cursor = self.connection.cursor(factory=_Cursor)
        cursor.owner = self
        return cursor

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Keeps other writers out. A transaction begun inside keeps the turn until it ends."""
        if self._held or self.is_in_memory_db():
            yield
            return
        turns = turns_at(str(self.settings_dict["NAME"]))
        if not turns.take(self._patience or self._usual_patience):
            raise sqlite3.OperationalError("database is locked")
        self._held = turns
        try:
            yield
        finally:
            self._pass_turn_on()

    @contextmanager
    def patience(self, seconds: float) -> Iterator[None]:
        """Inside, wait only so long for other writers."""
        self._wait_for(seconds)
        try:
            yield
        finally:
            self._wait_for(None)

    @property
    def _usual_patience(self) -> float:
        return self.settings_dict["OPTIONS"].get("timeout", 5)

    def _wait_for(self, seconds: float | None) -> None:
        with self.cursor() as cursor:
            cursor.execute(f"PRAGMA busy_timeout={1000 * (seconds or self._usual_patience):.0f}")
        self._patience = seconds

    def _pass_turn_on(self, closed: bool = False) -> None:
        if self._held and (closed or not self.connection.in_transaction):
            turns, self._held = self._held, None
            turns.end()

    def _commit(self) -> None:
        try:
            super()._commit()  # type: ignore[misc]
        finally:
            self._pass_turn_on()

    def _rollback(self) -> None:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self._pass_turn_on()

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._pass_turn_on(closed=True)


class _Cursor(base.SQLiteCursorWrapper):
    owner: DatabaseWrapper

    def execute(self, query: str, params: Any = None) -> Any:
        if self.connection.in_transaction or not _WRITES.match(query):
            return super().execute(query, params)
        with self.owner.turn():
            return super().execute(query, params)
