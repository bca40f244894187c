"""Readings as people type them, kept in decimal so that a value on a limit is on it."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from core.engine.text import gettext as _

_LONGEST = 64
_LARGEST_EXPONENT = 99
_TYPED = re.compile(r"([-+]?[\d.,' ]*\d[.,]?)([eE][-+]?\d{1,3})? ?([^\d\s.,+-].*)?", re.A)
_SPELLINGS = [
    (mark, re.compile(rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{gap}' ]\d{{3}})+|\d*)(?:[{mark}]\d*)?", re.A))
    for mark, gap in ((".", ","), (",", "."))
]
_SAME_UNIT = {
    **dict.fromkeys(("ohm", "ohms", "Ohm", "Ohms", "Ом"), "Ω"),
    **dict.fromkeys(("degC", "C", "°С"), "°C"),
    **dict.fromkeys(("volt", "volts", "В"), "V"),
    **{"А": "A", "Вт": "W", "Гц": "Hz", "Па": "Pa", "Н": "N", "м": "m", "г": "g", "с": "s"},
    **{"sec": "s", "pct": "%"},
}
_SAME_PREFIX = {"": "", "u": "μ", "мк": "μ", "м": "m", "к": "k", "М": "M"} | {p: p for p in "μmkMG"}


class ReadingError(ValueError):
    """With the cause in the user's words."""


def read(value: object, unit: str = "", limits: Sequence[Decimal] = ()) -> Decimal | None:
    """The number in 1.15, "1,15" or "1.15 V", or None if it is empty.

    "1,150" could be either of two numbers. It is read only if one of them is near a limit.
    """
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    if isinstance(value, str):
        number = _typed(value, unit, limits)
    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        number = Decimal(repr(value) if isinstance(value, float) else value)
    else:
        raise ReadingError(_("Enter a number."))
    if not number.is_finite() or abs(number.adjusted()) > _LARGEST_EXPONENT:
        raise ReadingError(_("Enter a finite number of a sensible size."))
    return number


def check_unit(given: str, expected: str) -> None:
    """Nothing is converted: a wrong guess at a factor would pass a bad unit."""
    if given and expected and not same_unit(given, expected):
        message = _("The reading is in %(given)s, but the plan has it in %(expected)s.")
        raise ReadingError(message % {"given": given[:20], "expected": expected})


def same_unit(one: str, other: str) -> bool:
    """Case is ignored except in a leading m or p, where it means a factor of a billion or more."""
    one, other = _spelt(one), _spelt(other)
    has_prefix = len(one) > 1 and one[0] in "mMpP" and one.casefold() not in ("pa", "psi", "ppm")
    return one.casefold() == other.casefold() and (one[0] == other[0] if has_prefix else True)


def shown(number: Decimal) -> str:
    return f"{number:f}" if abs(number.adjusted()) < 12 else str(number)


def _spelt(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).replace(" ", "").rstrip(".")
    for prefix, same in _SAME_PREFIX.items():
        if unit.startswith(prefix) and (base := unit[len(prefix) :]) in _SAME_UNIT:
            return same + _SAME_UNIT[base]
    return "μ" + unit[1:] if len(unit) > 1 and unit[0] == "u" else unit


def _typed(text: str, unit: str, limits: Sequence[Decimal]) -> Decimal:
    names = {"text": "".join(char for char in text.strip()[:40] if char.isprintable())}
    plain = _plain(text) if len(text) <= _LONGEST else ""
    match = _TYPED.fullmatch(plain) if plain.isprintable() else None
    digits, exponent, suffix = match.groups("") if match else ("", "", "")
    meanings = {
        mark: Decimal(re.sub(rf"[^-\d{mark}]", "", digits).replace(",", ".") + exponent)
        for mark, spelling in _SPELLINGS
        if digits and spelling.fullmatch(digits)
    }
    if not meanings or (suffix and not (unit and _is_a_unit(suffix, unit))):
        raise ReadingError(_("“%(text)s” is not a number.") % names)
    check_unit(suffix, unit)
    if len(meanings) == 1 or "," not in digits:
        return next(iter(meanings.values()))
    near = [number for number in meanings.values() if is_near(number, limits)]
    if len(near) != 1:
        message = _("“%(text)s” could be %(small)s or %(large)s. Type the one that you mean.")
        raise ReadingError(message % (names | {"small": meanings[","], "large": meanings["."]}))
    return near[0]


def _plain(text: str) -> str:
    # Compatibility folding would turn 10² into 102.
    folded = (
        unicodedata.normalize("NFKC", c) if c.isdecimal() or not c.isnumeric() else c for c in text
    )
    return " ".join("".join(folded).translate(str.maketrans("−–’", "--'")).split())


def _is_a_unit(suffix: str, unit: str) -> bool:
    return same_unit(suffix, unit) or not any(map(str.isdecimal, suffix))


def is_near(number: Decimal, limits: Sequence[Decimal]) -> bool:
    return any(abs(limit) / 2 <= abs(number) <= abs(limit) * 2 for limit in limits)
