"""A result as people read it, described once for the page and the PDF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from core.charts import Figure
from core.engine.numbers import DASH, DOWN, Side, number, percent
from core.engine.text import gettext as _


@dataclass(frozen=True)
class Table:
    """The first `text_columns` hold words, and the rest numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    left_out: int = 0
    """How many further rows there are, where a table is too long to show."""


@dataclass(frozen=True, kw_only=True)
class Presentation:
    answer: str
    figures: Sequence[tuple[str, str]]
    charts: Sequence[Figure]
    tables: Sequence[Table] = ()
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()


def hours(value: float | None) -> str:
    return DASH if value is None else _("%(number)s h") % {"number": number(value)}


def share(value: float | None, side: Side = DOWN) -> str:
    """A reliability or the like, with as many digits as it takes to tell it from 100%."""
    if value is None:
        return DASH
    digits = min(8, max(3, 1 - math.floor(math.log10(max(1 - value, 1e-9)))))
    return percent(value, digits, side)


def share_tick(value: float) -> str:
    return percent(value, 10)


def marked(text: str, is_chosen: bool) -> str:
    """A table's cell for the row that the analysis was run with."""
    return _("%(value)s (chosen)") % {"value": text} if is_chosen else text
