"""How many failures or repairs it takes to pin down a mean time.

The sum of n gamma times of shape k is a gamma time of shape kn, so the bounds stand in a ratio to
the estimate that depends on n alone. Source: Kozlov (2018), 2.2.1 and problem 2.5.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.engine.errors import InputError
from core.engine.text import gettext as _

MAX_FAILURES = 10**9
_OPTIONS = 40


@dataclass(frozen=True)
class Case:
    """`confidence` is that of each bound by itself."""

    ratio: float
    confidence: float
    shape: float = 1
    mean_hours: float | None = None

    def __post_init__(self) -> None:
        if self.ratio <= 1:
            raise InputError("ratio", _("Enter a number above 1, such as 1.5 for 50 per cent."))
        if not 0.5 < self.confidence < 1:
            raise InputError(
                "confidence",
                _("It must be above 50% and below 100%: as a fraction, above 0.5 and below 1."),
            )
        if _precision(self, MAX_FAILURES).upper_ratio > self.ratio:
            message = _("That would take more than a billion failures. Allow a larger ratio.")
            raise InputError("ratio", message)


@dataclass(frozen=True)
class Precision:
    """Each ratio is a bound over the estimate."""

    failures: int
    upper_ratio: float
    lower_ratio: float
    expected_hours: float | None


@dataclass(frozen=True)
class Result(Precision):
    """`alternatives` run from a quarter of the failures to four times as many."""

    alternatives: tuple[Precision, ...]


def solve(case: Case) -> Result:
    counts = range(1, MAX_FAILURES + 1)
    needed = counts[
        bisect_left(counts, True, key=lambda n: _precision(case, n).upper_ratio <= case.ratio)
    ]
    around = np.geomspace(max(1, needed // 4), 4 * needed, _OPTIONS).round().astype(int).tolist()
    others = sorted({*around, max(1, needed // 2), needed, 2 * needed})
    return Result(
        **vars(_precision(case, needed)), alternatives=tuple(_precision(case, n) for n in others)
    )


def _precision(case: Case, failures: int) -> Precision:
    shape = case.shape * failures
    return Precision(
        failures,
        shape / float(special.gammainccinv(shape, case.confidence)),
        shape / float(special.gammaincinv(shape, case.confidence)),
        None if case.mean_hours is None else failures * case.mean_hours,
    )
