"""An inspection's record, which only grows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any


class ResultKind(StrEnum):
    COUNT = "count"
    UNIT = "unit"
    VOID = "void"
    ORDER = "order"
    """Says that the units before it were entered in the order of their inspection."""
    CONFIRMATION = "confirmation"
    CLOSURE = "closure"


@dataclass(frozen=True, slots=True)
class Result:
    number: int
    kind: ResultKind
    at: datetime
    count: int = 0
    defects: Mapping[str, int] = field(default_factory=dict)
    """By class. Of a unit: those that its readings do not show."""
    unit: str = ""
    unit_key: str = ""
    """The same in all the results of one unit."""
    place: int | None = None
    """The unit's place in the order of drawing, from 1."""
    conforming: bool | None = None
    """Apart from the readings, which the limits judge."""
    readings: Mapping[str, Decimal | None] = field(default_factory=dict)
    not_judged: bool = False
    """A station's run that broke off."""
    run_key: str = ""
    voids: int | None = None
    reason: str = ""
    entered_by_id: int | None = None
    entered_at: datetime | None = None

    @property
    def corrects(self) -> bool:
        """True also of a late result that overturned the verdict without voiding another."""
        is_finding = self.kind in (ResultKind.COUNT, ResultKind.UNIT)
        return bool(self.voids or (is_finding and self.reason))


FIELD_NAMES = tuple(each.name for each in fields(Result))


def result_from(row: Mapping[str, Any]) -> Result:
    """From a stored row's columns, as the database or an evidence bundle holds them."""
    values = {name: row[name] for name in FIELD_NAMES if row.get(name) is not None}
    for name in ("at", "entered_at"):
        if isinstance(values.get(name), str):
            values[name] = datetime.fromisoformat(values[name])
    values["kind"] = ResultKind(values["kind"])
    values["readings"] = {
        name: None if text is None else Decimal(text)
        for name, text in values.get("readings", {}).items()
    }
    return Result(**values)


def standing(results: Iterable[Result]) -> list[Result]:
    """Those that are not voided, in the order of entry."""
    ordered = sorted(results, key=lambda result: result.number)
    voided = {result.voids for result in ordered}
    return [r for r in ordered if r.number not in voided and r.kind is not ResultKind.VOID]
