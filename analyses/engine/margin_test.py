"""How far a part may drift before the product stops working, over a range of stress.

A boundary test finds, at each of a few stresses, the least and greatest value of the part with
which the product works. Straight lines join them. Source: Kozlov (2018), 1.10 and 3.2.3.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

MAX_SECTIONS = 500


class Section(TypedDict):
    stress: float
    low: float
    high: float


@dataclass(frozen=True)
class Case:
    sections: Sequence[Section]
    stress_low: float
    stress_high: float
    nominal: float
    tolerance: float = 0

    def __post_init__(self) -> None:
        self._check_sections()
        if self.stress_low > self.stress_high:
            raise InputError("stress_high", _("The highest stress cannot be below the lowest."))
        tested = [section["stress"] for section in self.sections]
        message = _(
            "The tests cover only %(least)s to %(most)s. Test at this stress too, or require less."
        ) % {"least": number(min(tested), 10), "most": number(max(tested), 10)}
        required = {"stress_low": self.stress_low, "stress_high": self.stress_high}
        if beyond := [key for key, at in required.items() if not min(tested) <= at <= max(tested)]:
            raise InputError.of({key: [message] for key in beyond})

    def _check_sections(self) -> None:
        if len(self.sections) < 2:
            raise InputError("sections", _("Give tests at two stresses or more."))
        for row, section in enumerate(self.sections, 1):
            if section["low"] > section["high"]:
                message = _("Row %(row)s: the lowest working value is above the highest.")
                raise InputError("sections", message % {"row": row})
        ((stress, times),) = Counter(one["stress"] for one in self.sections).most_common(1)
        if times > 1:
            message = _(
                "The stress %(stress)s is in several rows. Give it once, with the values at which "
                "every unit worked."
            )
            raise InputError("sections", message % {"stress": number(stress, 10)})


@dataclass(frozen=True)
class Result:
    """The window holds the values that work at every required stress. Its ends may cross.

    `best_margin` is the margin at `best_nominal`.
    """

    area: float
    window_low: float
    window_high: float
    best_nominal: float | None
    margin: float
    best_margin: float | None


def solve(case: Case) -> Result:
    ordered = sorted((one["stress"], one["low"], one["high"]) for one in case.sections)
    stresses, lows, highs = np.array(ordered, dtype=float).T
    widths = highs - lows
    # A broken line has its extremes at its corners or at the ends of the range.
    corners = stresses.clip(case.stress_low, case.stress_high)
    low = float(np.interp(corners, stresses, lows).max())
    high = float(np.interp(corners, stresses, highs).min())
    middle = (low + high) / 2 if low <= high else None

    def margin_at(nominal: float) -> float:
        margin = min(nominal - low, high - nominal) - case.tolerance
        is_rounding = abs(margin) <= 4 * math.ulp(abs(nominal) + case.tolerance)
        return 0.0 if is_rounding else margin

    return Result(
        area=float(np.diff(stresses) @ (widths[1:] + widths[:-1]) / 2),
        window_low=low,
        window_high=high,
        best_nominal=middle,
        margin=margin_at(case.nominal),
        best_margin=None if middle is None else margin_at(middle),
    )
