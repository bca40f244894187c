"""Life data: when units failed, and how long the others are known to have lasted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.engine.errors import InputError
from core.engine.text import gettext as _

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Rows = Sequence[Mapping[str, Any]]

_SAME_TIME = 1e-9
"""Times this close, as a share, differ only by the rounding of a spreadsheet's formula."""


@dataclass(frozen=True)
class Lives:
    """A row stands for `count` units. `time_from` is NaN, or a failure fell between the two."""

    time: Floats
    failed: Flags
    count: Floats
    time_from: Floats

    @classmethod
    def of(
        cls, time: ArrayLike, failed: ArrayLike, count: ArrayLike = 1, time_from: ArrayLike = np.nan
    ) -> "Lives":
        times = np.asarray(time, dtype=float)
        lives = cls(
            times,
            np.broadcast_to(np.asarray(failed, dtype=bool), times.shape),
            np.broadcast_to(np.asarray(count, dtype=float), times.shape),
            np.broadcast_to(np.asarray(time_from, dtype=float), times.shape),
        )
        lives._check()
        return lives

    @classmethod
    def of_rows(cls, rows: Rows) -> "Lives":
        """From `{time, failed, count, time_from}`, where the last two may be left out."""
        counts = [1 if row.get("count") is None else row["count"] for row in rows]
        failed = [bool(row["failed"]) for row in rows]
        return cls.of(column(rows, "time"), failed, counts, column(rows, "time_from"))

    def where(self, chosen: Flags) -> "Lives":
        return Lives(
            self.time[chosen], self.failed[chosen], self.count[chosen], self.time_from[chosen]
        )

    @property
    def is_interval(self) -> Flags:
        return self.failed & (self.time_from >= 0)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count @ self.failed)

    @property
    def failures_differ(self) -> bool:
        """Whether there are two distinct failure times, which is the least that shows a spread."""
        times = self.time[self.failed]
        if not times.size:
            return False
        if np.ptp(times) > _SAME_TIME * times[0]:
            return True
        starts = np.nan_to_num(self.time_from[self.failed] / times, nan=-1)
        return bool(np.ptp(starts) > _SAME_TIME)

    @property
    def failures_at_the_end(self) -> int:
        """The exact failures at the longest time, if no unit is said to have survived it."""
        last = self.where(self.time == self.time.max())
        return last.failures if (last.failed & ~last.is_interval).all() else 0

    def _check(self) -> None:
        if not self.time.size:
            raise InputError("rows", _("Give at least one row."))
        faults = (
            (~(np.isfinite(self.time) & (self.time > 0)), _("the time must be above zero.")),
            (~(np.isfinite(self.count) & (self.count >= 1)), _("the count must be 1 or more.")),
            (
                (self.time_from < 0) | (self.time_from >= self.time),
                _("an interval must start at 0 or later, and before its time."),
            ),
            (~self.failed & (self.time_from > 0), _("only a failure can lie in an interval.")),
        )
        for is_wrong, cause in faults:
            refuse_rows(is_wrong, cause)


def column(rows: Rows, name: str) -> Floats:
    """NaN where a row has no value."""
    return np.array([row.get(name) for row in rows], dtype=float)


def refuse_rows(is_wrong: Flags, cause: str) -> None:
    if is_wrong.any():
        names = {"row": int(is_wrong.argmax()) + 1, "cause": cause}
        raise InputError("rows", _("Row %(row)s: %(cause)s") % names)
