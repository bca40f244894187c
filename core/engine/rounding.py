"""Figures that are never rounded in the flattering direction."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from core.engine.numbers import DASH, number

_NEGLIGIBLE = 1e-8


def risk(chance: float | None) -> str:
    if chance is None:
        return DASH
    if 0 < chance < _NEGLIGIBLE:
        return f"< {risk(_NEGLIGIBLE)}"
    return f"{_rounded(100 * chance, 3, ROUND_CEILING)}%"


def at_most(limit: float, digits: int = 5) -> str:
    return _rounded(limit, digits, ROUND_FLOOR)


def _rounded(value: float, digits: int, rounding: str) -> str:
    return number(float(Context(digits, rounding).plus(Decimal(f"{value:.11g}"))), digits)
