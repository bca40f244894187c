"""A station's limits, which its records give only as text. The text is matched, never evaluated."""

import re
from collections.abc import Iterable
from decimal import Decimal

_NUMBER = r"[-+]?\d{1,30}(?:\.\d{1,30})?(?:[eE][-+]?\d{1,3})?"
_RANGE = re.compile(
    rf"(?:({_NUMBER}) <= )?(?:Marginal:{_NUMBER} <= )?x"
    rf"(?: <= Marginal:{_NUMBER})?(?: <= ({_NUMBER}))?",
    re.ASCII,
)
_EQUAL = re.compile(rf"x == ({_NUMBER})", re.ASCII)
_WITHIN = re.compile(rf"'x' is within ({_NUMBER})% of ({_NUMBER})\.(?: Marginal: .*)?", re.ASCII)

Limits = tuple[Decimal | None, Decimal | None]


def limits_of(validators: Iterable[str]) -> Limits:
    """The inclusive lower and upper limit that all of them set. Other forms set none."""
    each = [_limits(text) for text in validators]
    lower = max((low for low, _high in each if low is not None), default=None)
    upper = min((high for _low, high in each if high is not None), default=None)
    return lower, upper


def _limits(text: str) -> Limits:
    if match := _RANGE.fullmatch(text):
        lower, upper = (Decimal(limit) if limit else None for limit in match.groups())
        return lower, upper
    if match := _EQUAL.fullmatch(text):
        return Decimal(match[1]), Decimal(match[1])
    if match := _WITHIN.fullmatch(text):
        percent, expected = map(Decimal, match.groups())
        reach = abs(expected) * percent / 100
        return expected - reach, expected + reach
    return None, None
