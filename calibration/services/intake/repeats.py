"""Telling a row that the register already holds from a new one."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any

from calibration.engine.records import NewRecord
from calibration.models.register import Calibration, CalibrationQuerySet

_FACTS = ("kind", "date", "passed", "adjusted", "as_found", "as_left")
_PAPERS = ("laboratory", "certificate", "standards")
_facts, _papers = attrgetter(*_FACTS), attrgetter(*_PAPERS)


@dataclass(slots=True)
class Held:
    """One instrument's records. Voided ones count, so a file sent again does not restore them."""

    papers: dict[tuple[Any, ...], list[tuple[str, ...]]] = field(default_factory=dict)
    days: set[date] = field(default_factory=set)
    days_with_a_result: set[date] = field(default_factory=set)

    def add(self, record: Any, is_void: bool = False) -> None:
        self.papers.setdefault(_key(record), []).append(_papers(record))
        if record.kind == Calibration.Kind.CALIBRATION:
            self.days.add(record.date)
            if record.passed is not None and not is_void:
                self.days_with_a_result.add(record.date)

    def has(self, record: NewRecord) -> bool:
        """A bare date adds nothing to a calibration of that day, nor a lab's name to its twin."""
        is_bare = record.passed is None and record.as_found is None and not record.is_finding
        if is_bare and record.kind == Calibration.Kind.CALIBRATION and record.date in self.days:
            return True
        return any(
            all(old in ("", new) for old, new in zip(papers, _papers(record), strict=True))
            for papers in self.papers.get(_key(record), ())
        )


def held_by_instrument(records: CalibrationQuerySet) -> dict[int, Held]:
    held: dict[int, Held] = defaultdict(Held)
    names = ("instrument", "correction", "left_in_tolerance", *_FACTS, *_PAPERS)
    for row in records.order_by().values_list(*names, named=True):
        held[row.instrument].add(row, is_void=row.correction is not None)
    return held


def _key(record: Any) -> tuple[Any, ...]:
    return *_facts(record), record.left_in_tolerance is False
