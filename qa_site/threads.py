"""What the interpreter needs so that one long request does not hold up the others."""

import functools
import sys
from typing import Any


def keep_from_waiting() -> None:
    # A thread gives up the interpreter at every row that it reads. At the default of 5 ms, it
    # would wait that long each time for a thread that is busy with an import or an export.
    sys.setswitchinterval(0.0002)
    # Before 3.12, a cached property has one lock for all instances: while one request works it
    # out for a long journal, every other campaign's request waits.
    if sys.version_info < (3, 12):
        functools.cached_property.__get__ = _get_without_lock  # type: ignore[method-assign]


def _get_without_lock(self: Any, instance: Any, owner: type | None = None) -> Any:
    if instance is None:
        return self
    if self.attrname not in instance.__dict__:
        instance.__dict__.setdefault(self.attrname, self.func(instance))
    return instance.__dict__[self.attrname]
