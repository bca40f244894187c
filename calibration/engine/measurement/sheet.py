"""A procedure's points, and what one calibration's readings make of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from calibration.engine.measurement.points import (
    Judged,
    Point,
    Rule,
    Verdict,
    judge,
    optional,
    text,
    worst,
)
from core.engine.text import gettext as _

USUAL_K = Decimal(2)
STAGES = ("as_found", "as_left")

Key = tuple[str, Decimal, str]
Readings = Mapping[str, Any]
"""One point's `as_found` and `as_left`, as text. Either may be missing."""


@dataclass(frozen=True)
class Step:
    """A point as a procedure lists it."""

    point: Point
    unit: str
    name: str = ""
    k: Decimal = USUAL_K
    budget: int | None = None
    """The analysis that gave the uncertainty, if one did."""

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> "Step":
        k = optional(given.get("k"), "k") or USUAL_K
        name = given.get("name") or ""
        return cls(Point.from_json(given), given["unit"], name, k, given.get("budget"))

    def to_json(self) -> dict[str, Any]:
        about = {"name": self.name, "unit": self.unit, "k": text(self.k), "budget": self.budget}
        return about | self.point.to_json()

    def __str__(self) -> str:
        value = f"{text(self.point.nominal)} {self.unit}"
        return (
            _("%(name)s at %(value)s") % {"name": self.name, "value": value} if self.name else value
        )

    @property
    def key(self) -> Key:
        """The same point has the same key in every version of a procedure."""
        return self.name.casefold(), self.point.nominal, self.unit


@dataclass(frozen=True)
class Line:
    number: int
    step: Step
    found: Judged
    left: Judged


@dataclass(frozen=True)
class Sheet:
    lines: Sequence[Line]
    adjusted: bool

    @cached_property
    def as_found(self) -> Verdict:
        return worst(line.found.verdict for line in self.lines)

    @cached_property
    def as_left(self) -> Verdict:
        return worst(line.left.verdict for line in self.lines)


def judge_sheet(rule: Rule, steps: Sequence[Step], readings: Sequence[Readings]) -> Sheet:
    """An as-left reading that differs from the one as found means an adjustment.

    Without one the instrument leaves as it was found. With one, no earlier reading speaks for it.
    """
    pairs = [[optional(each.get(stage), stage) for stage in STAGES] for each in readings]
    adjusted = any(left is not None and left != found for found, left in pairs)
    lines = []
    for number, (step, (found, left)) in enumerate(zip(steps, pairs, strict=True), 1):
        before = judge(rule, step.point, found)
        after = judge(rule, step.point, left) if adjusted else before
        lines.append(Line(number, step, before, after))
    return Sheet(lines, adjusted)
