"""A product's failure rate, predicted from its parts list.

Every part is needed, so the rates add. Sources: Zaidenberg and Malikov (VNIIM, 1971), formulas 18
and 20; Kozlov (2018), formulas 2.16 and 2.17.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NotRequired, TypedDict

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

MAX_PARTS = 5000
_MOST_WARNED = 10
_SUSPECT_RATE = 0.01
"""No part fails every hundred hours: such a figure is in FIT or per million hours."""


class Part(TypedDict):
    count: int
    failure_rate: float
    name: NotRequired[str]
    factor: NotRequired[float | None]
    load: NotRequired[float | None]
    repair_hours: NotRequired[float | None]


@dataclass(frozen=True)
class Case:
    parts: Sequence[Part]
    environment_factor: float = 1
    hours: float | None = None
    load_limit: float = 0.7

    def __post_init__(self) -> None:
        if not any(part["count"] * part["failure_rate"] for part in self.parts):
            message = _("At least one row needs a count and a failure rate above zero.")
            raise InputError("parts", message)


@dataclass(frozen=True)
class Line:
    """`failure_rate` is that of all the line's parts, with every factor."""

    name: str
    failure_rate: float
    share: float
    overloaded: bool


@dataclass(frozen=True)
class Result:
    """`mttr`, `availability` and `mean_load` need their input on every line."""

    failure_rate: float
    mtbf: float
    mttr: float | None
    availability: float | None
    reliability: float | None
    mean_load: float | None
    overloaded: int
    parts: tuple[Line, ...]
    warnings: tuple[str, ...]


def solve(case: Case) -> Result:
    basic = [part["count"] * part["failure_rate"] for part in case.parts]
    rates = [
        case.environment_factor * rate * (part.get("factor") or 1)
        for part, rate in zip(case.parts, basic, strict=True)
    ]
    total = math.fsum(rates)
    lines = tuple(
        Line(
            part.get("name") or _("Row %(row)s") % {"row": row},
            rate,
            rate / total,
            (part.get("load") or 0) > case.load_limit,
        )
        for row, (part, rate) in enumerate(zip(case.parts, rates, strict=True), 1)
    )
    loads = [part.get("load") for part in case.parts]
    repairs = [part.get("repair_hours") for part in case.parts]
    mttr = _mean(repairs, rates)
    return Result(
        failure_rate=total,
        mtbf=1 / total,
        mttr=mttr,
        availability=None if mttr is None else 1 / (1 + total * mttr),
        reliability=None if case.hours is None else math.exp(-total * case.hours),
        mean_load=_mean(loads, basic),
        overloaded=sum(line.overloaded for line in lines),
        parts=lines,
        warnings=(
            *_suspect_unit(case, lines),
            *_overloads(lines, loads, case.load_limit),
            *_gap(lines, loads, _("“%(name)s” has no load, so it is not checked for overload.")),
            *_gap(lines, repairs, _("“%(name)s” has no repair time, so there is no MTTR.")),
        ),
    )


def _mean(values: Sequence[float | None], weights: Sequence[float]) -> float | None:
    given = [value for value in values if value is not None]
    return fmean(given, weights) if len(given) == len(values) else None


def _suspect_unit(case: Case, lines: Sequence[Line]) -> Iterator[str]:
    rate, name = max(
        (part["failure_rate"], line.name) for part, line in zip(case.parts, lines, strict=True)
    )
    if rate >= _SUSPECT_RATE:
        yield _(
            "“%(name)s” would fail every %(hours)s h. Rates are taken as per hour: if the list is "
            "in FIT or per million hours, say so in its heading, as in “Failure rate (FIT)”."
        ) % {"name": name, "hours": number(1 / rate)}


def _overloads(lines: Sequence[Line], loads: Sequence[float | None], limit: float) -> Iterator[str]:
    over = [(line, load) for line, load in zip(lines, loads, strict=True) if line.overloaded]
    for line, load in over[:_MOST_WARNED]:
        yield _("“%(name)s” runs at %(load)s of its rating, above the limit of %(limit)s.") % {
            "name": line.name,
            "load": number(load, 6),
            "limit": number(limit, 6),
        }
    if len(over) > _MOST_WARNED:
        yield _("In all, %(count)s lines are overloaded.") % {"count": number(len(over))}


def _gap(lines: Sequence[Line], values: Sequence[float | None], message: str) -> Iterator[str]:
    """A column that is filled only in part was probably meant to be whole."""
    empty = [line for line, value in zip(lines, values, strict=True) if value is None]
    if 0 < len(empty) < len(lines):
        more = _(" Lines without one: %(count)s.") % {"count": number(len(empty))}
        yield message % {"name": empty[0].name} + (more if len(empty) > 1 else "")
