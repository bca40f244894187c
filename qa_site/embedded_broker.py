"""A Celery broker in a SQLite file, for a site without Redis.

Kombu's own needs SQLAlchemy, which costs every process 20 MB. It also takes the write lock on
every poll, and keeps what it has delivered.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads

_PATIENCE_SECONDS = 20
# Ids are never used again, so that two workers cannot take the same message.
_TABLE = """CREATE TABLE IF NOT EXISTS message
    (id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT NOT NULL, payload TEXT NOT NULL)"""


class Channel(virtual.Channel):
    def _put(self, queue: str, message: Any, **options: Any) -> None:
        with self._file() as file:
            file.execute("INSERT INTO message VALUES (NULL, ?, ?)", [queue, dumps(message)])

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        oldest = "SELECT id, payload FROM message WHERE queue = ? ORDER BY id LIMIT 1"
        with self._file() as file:
            for key, payload in file.execute(oldest, [queue]).fetchall():
                if file.execute("DELETE FROM message WHERE id = ?", [key]).rowcount:
                    return loads(payload)
        raise Empty

    def _size(self, queue: str) -> int:
        with self._file() as file:
            return file.execute("SELECT COUNT() FROM message WHERE queue = ?", [queue]).fetchone()[
                0
            ]

    def _purge(self, queue: str) -> int:
        with self._file() as file:
            return file.execute("DELETE FROM message WHERE queue = ?", [queue]).rowcount

    @contextmanager
    def _file(self) -> Iterator[sqlite3.Connection]:
        """Opened for each call, since a channel passes from thread to thread."""
        path = self.connection.client.transport_options["path"]
        with closing(sqlite3.connect(path, _PATIENCE_SECONDS, isolation_level=None)) as file:
            file.execute(_TABLE)
            yield file


class Transport(virtual.Transport):
    Channel = Channel
    driver_type, driver_name = "sql", "sqlite3"
    polling_interval = 0.1
    connection_errors: Any = (*virtual.Transport.connection_errors, sqlite3.OperationalError)
