"""Points and their verdicts on pages."""

from decimal import Decimal

from django import template

from calibration.engine.measurement.points import Verdict, text
from calibration.wording import limit_text, share_text
from core.engine.numbers import DASH, DOWN, fixed
from core.templatetags.proofhouse import badge

register = template.Library()
register.filter("limit", limit_text)

_TONES = {Verdict.PASS: "good", Verdict.CONDITIONAL_PASS: "warn", Verdict.INCOMPLETE: "plain"}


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
    return fixed(float(value), 1, DOWN)
