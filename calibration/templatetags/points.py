"""Points and their verdicts on pages."""

import math
from decimal import Decimal

from django import template

from calibration.engine.measurement.points import Verdict, text
from calibration.wording import limit_text, share_text
from core.engine.numbers import DASH, number
from core.templatetags.proofhouse import badge

register = template.Library()
register.filter("limit", limit_text)

_TONES = {Verdict.PASS: "good", Verdict.CONDITIONAL_PASS: "warn", Verdict.INCOMPLETE: "plain"}
_SMALLEST_RISK = 1e-5


@register.filter
def exact(value: Decimal | None) -> str:
    return text(value) or DASH


@register.filter
def share(value: Decimal | None) -> str:
    return share_text(value) or DASH


@register.filter
def verdict(value: Verdict) -> str:
    return badge(_TONES.get(value, "bad"), value.label)


@register.filter
def ratio(value: Decimal) -> str:
    """Rounded down: 3.99 is not 4."""
    return f"{math.floor(10 * value) / 10:,.1f}"


@register.filter
def risk(chance: float) -> str:
    """In per cent, rounded up to two digits."""
    if chance < _SMALLEST_RISK:
        return f"< {number(100 * _SMALLEST_RISK)}%"
    step = 10 ** (math.floor(math.log10(chance)) - 1)
    return f"{number(100 * step * math.ceil(chance / step), 2)}%"
