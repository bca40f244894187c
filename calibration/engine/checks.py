"""Checks of inputs that several methods share. Each names the input at fault."""

import math

from core.engine.errors import InputError
from core.engine.text import gettext as _

_LARGEST = 1e15


def require_positive(**inputs: float | None) -> None:
    for name, value in inputs.items():
        if value is not None and not value > 0:
            raise InputError(name, _("Enter a number above 0."))
        if value is not None and value > _LARGEST:
            raise InputError(name, _("This number is too large. Check its unit."))


def require_not_negative(**inputs: float) -> None:
    for name, value in inputs.items():
        if not 0 <= value < math.inf:
            raise InputError(name, _("Enter 0 or more."))


def require_probability(**inputs: float | None) -> None:
    for name, value in inputs.items():
        if value is not None and not 0 < value < 1:
            raise InputError(
                name, _("It must be above 0% and below 100%. As a fraction, 90% is 0.9.")
            )


def require_share(**inputs: float) -> None:
    for name, value in inputs.items():
        if not 0 < value <= 1:
            raise InputError(
                name, _("It must be above 0% and up to 100%. As a fraction, half is 0.5.")
            )


def tolerance(lower_limit: float | None, upper_limit: float | None) -> tuple[float, float]:
    """Both limits, with a missing one at infinity."""
    if lower_limit is None and upper_limit is None:
        raise InputError("upper_limit", _("Give a lower limit, an upper limit or both."))
    lower = -math.inf if lower_limit is None else lower_limit
    upper = math.inf if upper_limit is None else upper_limit
    if not lower < upper:
        raise InputError("upper_limit", _("The upper limit must be above the lower limit."))
    return lower, upper
