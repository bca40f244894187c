"""The database at one instant, while the site goes on writing."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

SCRATCH = ".proofhouse-backup-"


@contextmanager
def snapshot() -> Iterator[str]:
    """The alias of a connection that sees no later write."""
    with (_copied_file if connection.vendor == "sqlite" else _repeatable_read)() as alias:
        yield alias


@contextmanager
def _repeatable_read() -> Iterator[str]:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield DEFAULT_DB_ALIAS


@contextmanager
def _copied_file() -> Iterator[str]:
    """A reader blocks SQLite's writers, so only the quick copy reads the live file."""
    alias = "snapshot"
    with TemporaryDirectory(dir=settings.DATA_DIR, prefix=SCRATCH) as folder:
        path = Path(folder) / "snapshot.sqlite3"
        live: Any = connections[DEFAULT_DB_ALIAS]
        live.ensure_connection()
        # As a writer's turn: one that waited at its commit instead would hold up the readers.
        with closing(sqlite3.connect(path)) as copy, live.turn():
            copy.executescript("PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF")
            live.connection.backup(copy)
        connections[alias] = connection.copy(alias)
        connections[alias].settings_dict["NAME"] = path
        try:
            yield alias
        finally:
            connections[alias].close()
            del connections[alias]
