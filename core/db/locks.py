"""Locks between processes, which end with their holder, on every platform."""

import sqlite3
from pathlib import Path


class FileLock:
    """An empty SQLite file: its locks are portable, and can be shared as well as exclusive."""

    def __init__(self, path: Path, wait: float = 0) -> None:
        self._file = sqlite3.connect(path, wait, isolation_level=None, check_same_thread=False)

    def acquire(self, shared: bool = False) -> bool:
        """False if another holder is in the way."""
        take = "BEGIN; SELECT count(*) FROM sqlite_master" if shared else "BEGIN EXCLUSIVE"
        try:
            self._file.executescript(f"PRAGMA journal_mode=MEMORY; {take}")
        except sqlite3.OperationalError as error:
            self.release()
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            return False
        return True

    def release(self) -> None:
        self._file.rollback()

    def close(self) -> None:
        self._file.close()
