"""Readings against their tolerances, under a decision rule.

All is decimal and exact, from the typed text to the comparison: in binary floating point a reading
that lies on its limit fails about as often as it passes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from decimal import ROUND_CEILING, Context, Decimal, InvalidOperation, localcontext
from enum import StrEnum
from functools import cached_property
from typing import Any

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.engine.text import gettext_noop
from core.engine.written import as_written

MOST_PLACES = 24
"""On either side of the decimal mark."""

_EXACT = Context(prec=8 * MOST_PLACES)
_RATIO = Context(prec=12)
_ZERO = Decimal(0)


class Rule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard_band"
    NON_BINARY = "non_binary"
    DOBBERT = "dobbert"

    @property
    def label(self) -> str:
        return _(_RULES[self][0])

    @property
    def statement(self) -> str:
        return _(_RULES[self][1])


_RULES = {
    Rule.SIMPLE: (
        gettext_noop("Simple acceptance"),
        gettext_noop("A point passes if its error is within the tolerance (ILAC-G8)."),
    ),
    Rule.GUARD_BAND: (
        gettext_noop("Guard band"),
        gettext_noop(
            "A point passes if its error is within the tolerance less the uncertainty (ILAC-G8)."
        ),
    ),
    Rule.NON_BINARY: (
        gettext_noop("Guard band with conditional verdicts"),
        gettext_noop(
            "A point passes if its error is within the tolerance less the uncertainty. Nearer to "
            "the tolerance than that, on either side, its verdict is conditional (ILAC-G8)."
        ),
    ),
    Rule.DOBBERT: (
        gettext_noop("Managed guard band"),
        gettext_noop(
            "A point passes if its error is within the tolerance less Dobbert's guard band, which "
            "keeps false accepts under 2% (handbook to ANSI/NCSL Z540.3, method 6)."
        ),
    ),
}


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional_pass"
    INCOMPLETE = "incomplete"
    CONDITIONAL_FAIL = "conditional_fail"
    FAIL = "fail"

    @property
    def label(self) -> str:
        return _(_VERDICTS[self])

    @property
    def in_tolerance(self) -> bool | None:
        """None if a reading is missing and the others do not settle it."""
        if self is Verdict.INCOMPLETE:
            return None
        return self in (Verdict.PASS, Verdict.CONDITIONAL_PASS)


_VERDICTS = {
    Verdict.PASS: gettext_noop("Pass"),
    Verdict.CONDITIONAL_PASS: gettext_noop("Conditional pass"),
    Verdict.INCOMPLETE: gettext_noop("Incomplete"),
    Verdict.CONDITIONAL_FAIL: gettext_noop("Conditional fail"),
    Verdict.FAIL: gettext_noop("Fail"),
}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index, default=Verdict.INCOMPLETE)


def exact(value: object, field: str) -> Decimal:
    """The number as it was written, trailing zeros included."""
    try:
        number = Decimal(str(as_written(value)))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(field, _("Enter a number."))
    if number.adjusted() >= MOST_PLACES or int(number.as_tuple().exponent) < -MOST_PLACES:
        message = _("Use at most %d digits on either side of the decimal mark.")
        raise InputError(field, message % MOST_PLACES)
    return number


def optional(value: object, field: str) -> Decimal | None:
    return None if value is None or value == "" else exact(value, field)


def text(number: Decimal | None) -> str | None:
    """For JSON, whose numbers would lose digits. Never with an exponent."""
    return None if number is None else f"{number:zf}"


@dataclass(frozen=True)
class Tolerance:
    """A specification such as ±(0.0035% of reading + 2 digits). Its terms are added."""

    percent_of_reading: Decimal | None = None
    percent_of_range: Decimal | None = None
    digits: Decimal | None = None
    absolute: Decimal | None = None

    @classmethod
    def from_json(cls, given: object) -> "Tolerance":
        if not isinstance(given, Mapping) or given.keys() - set(TERMS):
            raise InputError("tolerance", _("Give any of: %s.") % ", ".join(TERMS))
        return cls(**{name: optional(value, name) for name, value in given.items()})

    @property
    def terms(self) -> dict[str, Decimal]:
        return {name: term for name in TERMS if (term := getattr(self, name)) is not None}


TERMS = tuple(field.name for field in fields(Tolerance))


@dataclass(frozen=True)
class Point:
    nominal: Decimal
    """The standard's value."""
    tolerance: Tolerance
    uncertainty: Decimal | None = None
    """Expanded, at about 95%."""
    range: Decimal | None = None
    resolution: Decimal | None = None

    def __post_init__(self) -> None:
        sizes = {name: getattr(self, name) for name in ("uncertainty", "range", "resolution")}
        for name, size in (sizes | self.tolerance.terms).items():
            if size is not None and size < 0:
                raise InputError(name, _("Enter 0 or more."))
        if not self.tolerance.terms:
            raise InputError("tolerance", _("Give a tolerance."))
        if self.tolerance.percent_of_range and not self.range:
            raise InputError("range", _("A tolerance in per cent of the range needs the range."))
        if self.tolerance.digits and not self.resolution:
            raise InputError("resolution", _("A tolerance in digits needs the resolution."))

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> "Point":
        """An error is keyed by the bare name of the value at fault, also for a tolerance's term."""
        return cls(
            exact(given.get("nominal"), "nominal"),
            Tolerance.from_json(given.get("tolerance") or {}),
            *(optional(given.get(name), name) for name in ("uncertainty", "range", "resolution")),
        )

    def to_json(self) -> dict[str, Any]:
        names = ("nominal", "uncertainty", "range", "resolution")
        terms = {name: text(term) for name, term in self.tolerance.terms.items()}
        return {name: text(getattr(self, name)) for name in names} | {"tolerance": terms}

    @cached_property
    def limit(self) -> Decimal:
        """The largest error that is in tolerance."""
        with localcontext(_EXACT):
            worth = {
                "percent_of_reading": abs(self.nominal).scaleb(-2),
                "percent_of_range": (self.range or _ZERO).scaleb(-2),
                "digits": self.resolution or _ZERO,
                "absolute": Decimal(1),
            }
            return sum((term * worth[name] for name, term in self.tolerance.terms.items()), _ZERO)

    @property
    def tur(self) -> Decimal | None:
        """The test uncertainty ratio; None without an uncertainty."""
        return _RATIO.divide(self.limit, self.uncertainty) if self.uncertainty else None

    def acceptance_limit(self, rule: Rule) -> Decimal:
        """The largest error that passes. At 0 or below, none does."""
        if rule is Rule.SIMPLE:
            return self.limit
        if self.uncertainty is None:
            raise InputError("uncertainty", _("This decision rule needs the uncertainty."))
        share = _dobbert_share(self.tur) if rule is Rule.DOBBERT else Decimal(1)
        guard_band = _EXACT.multiply(self.uncertainty, share)
        return _EXACT.subtract(self.limit, guard_band) if guard_band else self.limit

    def obstacle(self, rule: Rule) -> str:
        """Why no reading can pass, if none can."""
        if self.acceptance_limit(rule) > 0:
            return ""
        if not self.limit:
            return _("No reading can pass: the tolerance is 0 at this point.")
        message = _(
            "No reading can pass: with an uncertainty of %(uncertainty)s, the guard band takes "
            "up the whole tolerance of %(limit)s."
        )
        return message % {"uncertainty": text(self.uncertainty), "limit": text(self.limit)}


def _dobbert_share(tur: Decimal | None) -> Decimal:
    """Of the uncertainty. Rounded up, so that the limit can be printed in full and is no wider."""
    if tur is None:
        return _ZERO
    with localcontext(_RATIO):
        share = Decimal("1.04") - (Decimal("0.38") * tur.ln() - Decimal("0.54")).exp()
        return share.quantize(Decimal("1e-6"), ROUND_CEILING) if share > 0 else _ZERO


@dataclass(frozen=True)
class Judged:
    """One reading, or the lack of one, at its point."""

    point: Point
    reading: Decimal | None
    error: Decimal | None
    acceptance_limit: Decimal
    verdict: Verdict

    @property
    def share(self) -> Decimal | None:
        """The error's size over the tolerance: 1 is on the limit. Never rounded down."""
        if self.error is None or not self.point.limit:
            return None
        return Context(_RATIO.prec, ROUND_CEILING).divide(self.error.copy_abs(), self.point.limit)

    def to_json(self) -> dict[str, Any]:
        """Numbers for programs to compute with; `exact` has them digit for digit."""
        sizes = {
            "error": self.error,
            "limit": self.point.limit,
            "acceptance_limit": self.acceptance_limit,
        }
        numbers = sizes | {"tur": self.point.tur}
        return {name: None if size is None else float(size) for name, size in numbers.items()} | {
            "verdict": self.verdict.value,
            "exact": {name: text(size) for name, size in sizes.items()},
        }


def judge(rule: Rule, point: Point, reading: Decimal | None) -> Judged:
    """A reading on a limit takes the better verdict."""
    accepted = point.acceptance_limit(rule)
    if reading is None:
        return Judged(point, None, None, accepted, Verdict.INCOMPLETE)
    error = _EXACT.subtract(reading, point.nominal)
    verdicts = (verdict for verdict, end in zones(rule, point) if error.copy_abs() <= end)
    return Judged(point, reading, error, accepted, next(verdicts, Verdict.FAIL))


def zones(rule: Rule, point: Point) -> list[tuple[Verdict, Decimal]]:
    """The size of error at which each verdict ends, best first. Past the last, a reading fails."""
    ends = [(Verdict.PASS, point.acceptance_limit(rule))]
    if rule is Rule.NON_BINARY:
        beyond = _EXACT.add(point.limit, point.uncertainty or _ZERO)
        ends += [(Verdict.CONDITIONAL_PASS, point.limit), (Verdict.CONDITIONAL_FAIL, beyond)]
    return [(verdict, end) for verdict, end in ends if end > 0]
