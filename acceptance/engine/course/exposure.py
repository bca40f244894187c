"""Total operating hours as a function of time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from acceptance.engine.course.groups import Floats


@dataclass(frozen=True, eq=False)
class Exposure:
    """A line through `hours` at `moments`."""

    moments: Floats
    hours: Floats

    @classmethod
    def of(cls, begin: Floats, end: Floats, hours: Floats) -> "Exposure":
        """Each run adds its hours evenly from its beginning to its end."""
        lasts = (end > begin) & (hours > 0)
        if not lasts.any():
            return cls(np.zeros(1), np.zeros(1))
        begin, end = begin[lasts], end[lasts]
        rates = hours[lasts].astype(np.longdouble) / (end - begin)
        moments = np.concatenate([begin, end])
        order = np.argsort(moments, kind="stable")
        moments = moments[order]
        rate = np.cumsum(np.concatenate([rates, -rates])[order])
        rate[np.cumsum(np.where(order < len(begin), 1, -1)) == 0] = 0  # no dust while all stand
        gained = np.cumsum(rate[:-1].clip(min=0) * np.diff(moments))
        return cls(moments, np.concatenate([[0], gained]).astype(float))

    @property
    def total(self) -> float:
        return float(self.hours[-1])

    def at(self, moments: Any) -> Any:
        return np.interp(moments, self.moments, self.hours)

    def reaches(self, hours: float) -> float:
        """The first moment with so many hours."""
        hours = min(hours, self.total)
        after = max(1, int(np.searchsorted(self.hours, hours * (1 - 1e-13))))
        around = slice(after - 1, after + 1)
        return float(np.interp(hours, self.hours[around], self.moments[around]))
