"""An estimate with its confidence bounds, and the words that say how far to trust them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from typing import Any

from core.engine.errors import InputError
from core.engine.numbers import percent
from core.engine.text import gettext as _
from core.engine.text import gettext_noop


class Method(StrEnum):
    CHI_SQUARE_TIME = "chi_square_time"
    CHI_SQUARE_FAILURE = "chi_square_failure"
    CLOPPER_PEARSON = "clopper_pearson"
    HYPERGEOMETRIC = "hypergeometric"
    F_RATIO = "f_ratio"
    CHI_SQUARE_REPAIRS = "chi_square_repairs"
    SEQUENTIAL = "sequential"
    ANYTIME = "anytime"
    DEPENDENT_TRIALS = "dependent_trials"
    STUDENT = "student"
    SYSTEM = "system"

    @property
    def label(self) -> str:
        return _(_LABELS[self])


_LABELS = {
    Method.CHI_SQUARE_TIME: gettext_noop("Chi-square bounds for a test stopped on time"),
    Method.CHI_SQUARE_FAILURE: gettext_noop("Chi-square bounds for a test stopped on a failure"),
    Method.CLOPPER_PEARSON: gettext_noop("Clopper-Pearson bounds"),
    Method.HYPERGEOMETRIC: gettext_noop("Hypergeometric bounds for a finite lot"),
    Method.F_RATIO: gettext_noop("F-distribution bounds for a fixed number of repairs"),
    Method.CHI_SQUARE_REPAIRS: gettext_noop("Chi-square bounds for a fixed number of repairs"),
    Method.SEQUENTIAL: gettext_noop("Bounds that allow for the plan's stopping rule"),
    Method.ANYTIME: gettext_noop("Wider bounds, valid however the test is stopped"),
    Method.DEPENDENT_TRIALS: gettext_noop("Approximate bounds for dependent trials"),
    Method.STUDENT: gettext_noop("Student's approximate bounds on the mean"),
    Method.SYSTEM: gettext_noop("Approximate bounds from the statistics of the system's parts"),
}


class Sidedness(StrEnum):
    ONE_SIDED = "one_sided"
    """Each bound, taken alone, has the stated confidence."""
    TWO_SIDED = "two_sided"
    """The interval between the bounds has it."""


@dataclass(frozen=True)
class Estimate:
    """A value that the data cannot give, such as an MTBF before any failure, is None."""

    point: float | None
    lower: float | None
    upper: float | None
    method: Method
    confidence: float
    sidedness: Sidedness = Sidedness.ONE_SIDED

    def __post_init__(self) -> None:
        for name in ("point", "lower", "upper"):
            value = getattr(self, name)
            known = value is not None and math.isfinite(value)
            object.__setattr__(self, name, float(value) if known else None)

    @property
    def description(self) -> str:
        """The method, the confidence and the sidedness in one sentence."""
        return self._described(self.method.label)

    @property
    def recorded_description(self) -> str:
        """As decisions store it and the API answers it, which no rewording may change."""
        if self.method is Method.ANYTIME:
            return self._described(_("Bounds that hold whenever you look"))
        return self.description

    def _described(self, method: str) -> str:
        if self.sidedness is Sidedness.TWO_SIDED:
            sentence = _("%(method)s; two-sided, %(confidence)s confidence for the interval.")
        else:
            sentence = _("%(method)s; one-sided, %(confidence)s confidence for each bound.")
        return sentence % {"method": method, "confidence": percent(self.confidence, 4)}

    def converted(self, convert: Callable[[float], float], *, falling: bool = False) -> "Estimate":
        """The estimate of a monotone function of the indicator, such as P(t) from the MTBF."""
        point, lower, upper = (
            None if value is None else convert(value)
            for value in (self.point, self.lower, self.upper)
        )
        if falling:
            lower, upper = upper, lower
        return replace(self, point=point, lower=lower, upper=upper)

    def as_two_sided(self) -> "Estimate":
        """The same bounds read as an interval: two at 95% each enclose the truth with 90%."""
        if self.sidedness is Sidedness.TWO_SIDED:
            return self
        confidence = round(2 * self.confidence - 1, 12)
        return replace(self, confidence=confidence, sidedness=Sidedness.TWO_SIDED)

    def to_json(self) -> dict[str, Any]:
        words = {"method": self.method.value, "sidedness": self.sidedness.value}
        return asdict(self) | words | {"description": self.recorded_description}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Estimate":
        return cls(
            stored["point"],
            stored["lower"],
            stored["upper"],
            Method(stored["method"]),
            stored["confidence"],
            Sidedness(stored["sidedness"]),
        )


def tail_of(confidence: float) -> float:
    """The chance that one bound misses the truth."""
    if not 0.5 <= confidence < 1:
        raise InputError("confidence", _("Give a confidence from 0.5 to below 1, such as 0.9."))
    return 1 - confidence
