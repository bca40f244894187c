"""Numbers as people read them, the same on pages, in sentences and in PDFs.

A figure goes to the nearest. A bound or a risk goes to the side that flatters it less: a lower
bound `DOWN`, an upper bound and a risk `UP`.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from enum import Enum

DASH = "—"
# A solver's noise, this many places beyond the last one shown, does not move a bound.
_NOISE_PLACES = 5
_ANY_FLOAT = Context(prec=400)


class Side(Enum):
    NEAREST = None
    DOWN = ROUND_FLOOR
    UP = ROUND_CEILING


NEAREST, DOWN, UP = Side.NEAREST, Side.DOWN, Side.UP


def number(value: float | None, digits: int = 4, side: Side = NEAREST) -> str:
    """Round to significant digits, but never inside the whole part: 1,208 or 46.67."""
    if value is None or math.isnan(value):
        return DASH
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 <= magnitude < 15:
        return f"{significant(value, digits, side):.{digits}g}"
    return fixed(value, max(0, digits - 1 - magnitude), side)


def significant(value: float, digits: int, side: Side = NEAREST) -> float:
    if side is NEAREST:
        return float(f"{value:.{digits}g}")
    return float(Context(digits, side.value).create_decimal(f"{value:.{digits + _NOISE_PLACES}g}"))


def fixed(value: float | None, places: int = 2, side: Side = NEAREST) -> str:
    """Round to decimal places and drop trailing zeros: 1,207.68 or 865."""
    if value is None or not math.isfinite(value):
        return number(value)
    shown: float | Decimal = value
    if side is not NEAREST:
        quiet = Decimal(f"{value:.{places + _NOISE_PLACES}f}")
        shown = quiet.quantize(Decimal(1).scaleb(-places), side.value, _ANY_FLOAT)
    text = f"{shown:z,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def probability(value: float | None, digits: int = 3, side: Side = NEAREST) -> str:
    """Keep the digits that matter at either end of the scale: 0.00071 or 0.99973."""
    if value is None or not 0.5 < value < 1:
        return number(value, digits, side)
    return fixed(value, min(15, digits - 1 - math.floor(math.log10(1 - value))), side)


def percent(share: float | None, digits: int = 3, side: Side = NEAREST) -> str:
    """A share that is short of the whole never reads 100%."""
    if share is None:
        return DASH
    text = number(100 * share, digits, side)
    if text == "100" and share < 1 - 1e-12 and side is not UP:
        text = fixed(100 * share, -math.floor(math.log10(100 * (1 - share))), side)
    return f"{text}%"


def risk(chance: float | None, digits: int = 3) -> str:
    """The chance of a wrong decision, in per cent and rounded up: 9.97%."""
    if chance is not None and 0 < chance < 1e-6:
        return "<0.0001%"
    return percent(chance, digits, UP)


def at_least(bound: float | None, digits: int = 4) -> str:
    """A lower bound."""
    return number(bound, digits, DOWN)


def at_most(bound: float | None, digits: int = 4) -> str:
    """An upper bound."""
    return number(bound, digits, UP)
