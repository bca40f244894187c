"""An uncertainty budget of independent components, by the GUM (JCGM 100)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property
from typing import Any

from scipy.special import ndtr, ndtri, stdtr, stdtrit

from core.engine.errors import InputError
from core.engine.numbers import percent
from core.engine.text import gettext as _

USUAL_COVERAGE = 0.9545
NORMAL = "normal"
DIVISORS = {
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "u_shaped": math.sqrt(2),
    "resolution": math.sqrt(12),
}
"""They turn a half-width, or for a resolution a whole step, into a standard uncertainty."""

_SURE_DIGITS = 12
"""Beyond these a float holds rounding noise, which must not tip a half or a whole number."""
_TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)
_ANY_LENGTH = Context(prec=200, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class Component:
    """Either `readings`, or a `distribution` and its `value`. No `dof` means infinitely many."""

    name: str
    sensitivity: float = 1.0
    readings: Sequence[float] = ()
    distribution: str = ""
    value: float | None = None
    k: float | None = None
    dof: float | None = None

    def __post_init__(self) -> None:
        if self.readings:
            self._check_readings()
        elif self.distribution not in (NORMAL, *DIVISORS):
            raise InputError("distribution", _("Choose a distribution, or give readings."))
        elif self.value is None or self.value < 0:
            raise InputError("value", _("Enter a size of zero or more."))
        elif self.k and not math.isclose(self.k, self._divisor, rel_tol=0.02):
            own = _("This distribution has its own divisor, %.3f. Leave this empty.")
            raise InputError("k", own % self._divisor)
        elif self.dof is not None and self.dof < 1:
            raise InputError("dof", _("Enter at least 1, or nothing for infinitely many."))

    def _check_readings(self) -> None:
        if len(self.readings) < 2:
            raise InputError("readings", _("Give at least two readings."))
        if self.distribution or (self.value, self.k, self.dof) != (None, None, None):
            both = _("Give readings or a distribution with its figures, not both.")
            raise InputError("readings", both)

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Component":
        return cls(**{key: value for key, value in row.items() if value is not None})

    @property
    def _divisor(self) -> float:
        return DIVISORS.get(self.distribution, self.k or 1)

    @cached_property
    def standard_uncertainty(self) -> float:
        if not self.readings:
            return (self.value or 0) / self._divisor
        count = len(self.readings)
        offsets = [reading - self.readings[0] for reading in self.readings]
        mean = math.fsum(offsets) / count
        return math.hypot(*(offset - mean for offset in offsets)) / math.sqrt(count * (count - 1))

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity) * self.standard_uncertainty

    @property
    def freedom(self) -> float | None:
        return len(self.readings) - 1 if self.readings else self.dof


@dataclass(frozen=True)
class Case:
    """A fixed `k` takes the place of `coverage`. `value` is the result that the budget is for."""

    components: Sequence[Mapping[str, Any]]
    coverage: float = USUAL_COVERAGE
    k: float | None = None
    value: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.coverage < 1:
            raise InputError("coverage", _("Enter a fraction above 0 and below 1, such as 0.95."))
        if not any(part.contribution for part in self.parts):
            nothing = _("Every component is zero. Add at least the resolution of the reading.")
            raise InputError("components", nothing)

    @cached_property
    def parts(self) -> list[Component]:
        return [Component.of(row) for row in self.components]


@dataclass(frozen=True)
class Share:
    """`contribution` is in the result's unit, and `share` is of its variance."""

    name: str
    standard_uncertainty: float
    contribution: float
    dof: float | None
    share: float


@dataclass(frozen=True)
class Result:
    """`dof` is None if infinite. With a fixed `k`, `coverage` is what that achieves."""

    combined: float
    dof: float | None
    k: float
    coverage: float
    expanded: float
    reported: str
    reported_value: str | None
    components: tuple[Share, ...]
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    combined = math.hypot(*(part.contribution for part in case.parts))
    shares = tuple(_share(part, combined) for part in case.parts)
    doubt = math.fsum(one.share**2 / one.dof for one in shares if one.dof)
    dof = float(_denoised(1 / doubt)) if doubt > 1e-300 else None
    k = case.k or _factor(case.coverage, dof)
    coverage = _coverage(k, dof) if case.k else case.coverage
    reported = two_digits(k * combined)
    return Result(
        combined=combined,
        dof=dof,
        k=k,
        coverage=coverage,
        expanded=k * combined,
        reported=f"{reported:f}",
        reported_value=None if case.value is None else _to_place_of(reported, case.value),
        components=shares,
        warnings=tuple(_warnings(case, shares, coverage)),
    )


def two_digits(uncertainty: float) -> Decimal:
    """Rounded half up, with a trailing zero kept: 0.0996 is 0.10."""
    rounded = _TWO_DIGITS.plus(_denoised(uncertainty))
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - 1))


def _to_place_of(uncertainty: Decimal, value: float) -> str:
    return f"{_ANY_LENGTH.quantize(Decimal(repr(value)), uncertainty):zf}"


def _denoised(value: float) -> Decimal:
    return Decimal(f"{value:.{_SURE_DIGITS}g}")


def _share(part: Component, combined: float) -> Share:
    share = (part.contribution / combined) ** 2
    return Share(part.name, part.standard_uncertainty, part.contribution, part.freedom, share)


def _factor(coverage: float, dof: float | None) -> float:
    tail = (1 - coverage) / 2
    return -float(ndtri(tail) if dof is None else stdtrit(dof // 1, tail))


def _coverage(k: float, dof: float | None) -> float:
    return 1 - 2 * float(ndtr(-k) if dof is None else stdtr(dof // 1, -k))


def _warnings(case: Case, shares: Sequence[Share], coverage: float) -> Iterator[str]:
    for part, one in zip(case.parts, shares, strict=True):
        names = {"name": part.name, "share": percent(one.share, 2)}
        if part.distribution in DIVISORS and one.share > 0.5:
            text = _(
                "“%(name)s” dominates, with %(share)s of the variance, and is not normal. The "
                "result is then not normal either, so the stated coverage is approximate."
            )
            yield text % names
        if part.readings and not part.standard_uncertainty:
            text = _(
                "The readings of “%(name)s” are all the same, so they add nothing. See that the "
                "budget includes their resolution."
            )
            yield text % names
    if case.k and coverage < (seeming := _coverage(case.k, None)) - 0.01:
        text = _("With so few degrees of freedom, the fixed k covers %(true)s, not %(seeming)s.")
        yield text % {"true": percent(coverage), "seeming": percent(seeming)}
