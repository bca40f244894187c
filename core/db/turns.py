"""Whose turn it is to write to a SQLite file.

Left to SQLite, waiting writers sleep for up to 100 ms between tries, and a busy one can take the
lock again and again while they sleep. Here a process's threads queue in order of arrival. The first
of them takes a gate, and holds it while it waits for the turn. So whoever ends a turn finds the
gate shut, and cannot have another before the waiting process has had one.
"""

import os
import threading
import time
from collections import deque
from pathlib import Path

from core.db.locks import FileLock

_POLL_SECONDS = 0.002


class Turns:
    def __init__(self, database: str) -> None:
        self._gate = FileLock(Path(f"{database}-gate"))
        self._turn = FileLock(Path(f"{database}-turn"))
        self._queue: deque[threading.Event] = deque()
        self._queue_lock = threading.Lock()

    def take(self, patience: float) -> bool:
        """False if the turn has not come within so many seconds."""
        deadline, place, taken = time.monotonic() + patience, threading.Event(), False
        with self._queue_lock:
            self._queue.append(place)
            self._queue[0].set()
        try:
            if place.wait(patience) and _poll(self._gate, deadline):
                try:
                    taken = _poll(self._turn, deadline)
                finally:
                    self._gate.release()
        finally:
            if not taken:
                self._leave(place)
        return taken

    def end(self) -> None:
        self._turn.release()
        self._leave(self._queue[0])

    def _leave(self, place: threading.Event) -> None:
        with self._queue_lock:
            self._queue.remove(place)
            if self._queue:
                self._queue[0].set()


_TURNS: dict[tuple[int, str], Turns] = {}


def turns_at(database: str) -> Turns:
    key = os.getpid(), database  # locks do not pass through a fork
    return _TURNS.get(key) or _TURNS.setdefault(key, Turns(database))


def _poll(lock: FileLock, deadline: float) -> bool:
    while not lock.acquire():
        if time.monotonic() >= deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True
