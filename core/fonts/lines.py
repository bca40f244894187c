"""Fitting text into a width."""

import unicodedata
from bisect import bisect_right

from core.fonts.faces import REGULAR
from core.fonts.shaping import width_of

_NARROWEST_LETTER = 0.15  # of the font's size


def shorten(text: str, width: float, size: float, font: str = REGULAR) -> str:
    """One line of at most this width, ending in an ellipsis where it was cut."""
    text = " ".join(text.split())
    if width_of(text, size, font) <= width:
        return text
    return text[: _fitting(text, width - size, size, font)].rstrip() + "…"


def wrap(text: str, width: float, size: float, font: str = REGULAR) -> list[str]:
    """Break into lines at spaces, and inside any word that is itself too long."""
    if "\n" not in text and width_of(text, size, font) <= width:
        return [text]
    lines = []
    for rest in text.split("\n"):
        while (end := _fitting(rest, width, size, font)) < len(rest):
            space = rest.rfind(" ", 1, end + 1)
            end = space if space > 0 else end
            lines.append(rest[:end])
            rest = rest[end:].lstrip(" ")
        lines.append(rest)
    return lines


def _fitting(text: str, width: float, size: float, font: str) -> int:
    """How many leading characters fit; at least one, so that callers always advance."""
    most = min(len(text), max(1, int(width / size / _NARROWEST_LETTER)))
    counts = range(1, most + 1)
    end = bisect_right(counts, width + 1e-6, key=lambda count: width_of(text[:count], size, font))
    while 1 < end < len(text) and unicodedata.category(text[end]).startswith("M"):
        end -= 1  # a mark stays with its letter
    return max(end, min(1, len(text)))
