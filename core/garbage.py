"""Holding millions of objects without stopping the process's other threads.

A full garbage collection looks at every object, and a list frees all its items in one go. Neither
lets another thread run, and with a long file either takes seconds.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_NEVER = 2**30
_lock = threading.Lock()
_usual_thresholds: list[int] = []
"""One for each block that is open, in any thread. The first is the interpreter's own."""


@contextmanager
def no_full_collection() -> Iterator[None]:
    """Young objects are still collected, so other requests' garbage does not pile up."""
    with _lock:
        youngest, young, old = gc.get_threshold()
        _usual_thresholds.append(old)
        gc.set_threshold(youngest, young, _NEVER)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(youngest, young, _usual_thresholds.pop())


def free_in_steps(*lists: list[Any]) -> None:
    for items in lists:
        while items:
            items.pop()
