"""The sample plan: what one class of defect in one lot is judged by."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

from core.engine.text import gettext as _
from plans.engine.boundary import CountRow, Verdict, row_to_json


class Severity(StrEnum):
    NORMAL = "normal"
    TIGHTENED = "tightened"
    REDUCED = "reduced"
    DISCONTINUED = "discontinued"

    @property
    def label(self) -> str:
        return {
            Severity.NORMAL: _("Normal"),
            Severity.TIGHTENED: _("Tightened"),
            Severity.REDUCED: _("Reduced"),
            Severity.DISCONTINUED: _("Discontinued"),
        }[self]


SAMPLED = (Severity.NORMAL, Severity.TIGHTENED, Severity.REDUCED)
"""The severities that have a sample plan."""


@dataclass(frozen=True)
class SamplePlan:
    """A single plan has `accept` and `reject`, a sequential one `boundary`, one by variables `k`.

    sample_size: for a sequential plan, the most units that it can take.
    letter: the lot's code letter, before any arrow of the table is followed.
    whole_lot: the lot is no larger than the plan's sample, so every unit is inspected.
    counts_defects: a unit may count more than once, so the count may exceed the sample.
    """

    sample_size: int
    accept: int | None = None
    reject: int | None = None
    k: float | None = None
    boundary: tuple[CountRow, ...] = ()
    letter: str = ""
    whole_lot: bool = False
    counts_defects: bool = False

    @property
    def is_sequential(self) -> bool:
        return bool(self.boundary)

    @property
    def is_variables(self) -> bool:
        return self.k is not None

    def verdict(self, inspected: int, defectives: int) -> Verdict:
        """The verdict by attributes. Ask a sequential plan after every unit.

        A single plan rejects as soon as it can, but accepts only on its whole sample, because
        switching needs the full count.
        """
        if self.boundary:
            row = self.boundary[min(defectives, len(self.boundary) - 1)]
            if row.accept_at is None or row.rejects(inspected):
                return Verdict.REJECT
            return Verdict.ACCEPT if row.accepts(inspected) else Verdict.CONTINUE
        if self.reject is None:
            raise TypeError("A plan by variables is judged on its readings.")
        if defectives >= self.reject:
            return Verdict.REJECT
        return Verdict.ACCEPT if inspected >= self.sample_size else Verdict.CONTINUE

    def in_gap(self, defectives: int) -> bool:
        """Whether the count accepts the lot but ends reduced inspection."""
        if self.accept is None or self.reject is None:
            return False
        return self.accept < defectives < self.reject

    def to_json(self) -> dict[str, Any]:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return values | {"boundary": [row_to_json(row) for row in self.boundary]}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "SamplePlan":
        parsed: dict[str, Any] = {"boundary": tuple(CountRow(**row) for row in data["boundary"])}
        return cls(**{**data, **parsed})


@dataclass(frozen=True)
class TableRow:
    """The sample plan for lots from `lot_from` to `lot_to` units; `None` has no end."""

    plan: SamplePlan
    defect_class: str = ""
    severity: Severity = Severity.NORMAL
    lot_from: int = 1
    lot_to: int | None = None

    def covers(self, lot_size: int) -> bool:
        return self.lot_from <= lot_size <= (self.lot_to or lot_size)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"plan": self.plan.to_json(), "severity": self.severity.value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "TableRow":
        parsed: dict[str, Any] = {
            "plan": SamplePlan.from_json(data["plan"]),
            "severity": Severity(data["severity"]),
        }
        return cls(**{**data, **parsed})
