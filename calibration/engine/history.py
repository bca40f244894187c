"""A type's calibrations, turned into the spans between them that the methods learn from."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, reduce
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class Record(NamedTuple):
    """One full calibration. `passed` is the result as found, or None if that is not known."""

    instrument: str
    date: date
    passed: bool | None
    adjusted: bool = True
    as_found: float | None = None
    as_left: float | None = None
    number: int = 0
    """Grows in the order of entry."""
    left_in_tolerance: bool | None = None

    @property
    def value_left(self) -> float | None:
        """An instrument that was not adjusted leaves as it was found."""
        return self.as_found if self.as_left is None and not self.adjusted else self.as_left


@dataclass(frozen=True)
class Spans:
    """Stretches of service that ended in a result, timed in days since the last adjustment.

    A span that began with an adjustment has `start` 0. One that began with an unadjusted pass
    starts at that pass's age.
    """

    start: Floats
    end: Floats
    passed: NDArray[np.bool_]

    @classmethod
    def of(cls, end: ArrayLike, passed: ArrayLike, start: ArrayLike = 0) -> "Spans":
        ends = np.asarray(end, dtype=float)
        return cls(np.zeros_like(ends) + np.asarray(start), ends, np.asarray(passed, dtype=bool))

    def __len__(self) -> int:
        return len(self.end)

    @property
    def days(self) -> Floats:
        """The time between the two calibrations."""
        return self.end - self.start

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(~self.passed))


class Drift(NamedTuple):
    """How far an instrument's value moved between leaving one calibration and the next."""

    instrument: str
    days: float
    change: float


Values = Mapping[int, tuple[float | None, float | None]]
"""As found and as left, by the record's number."""


class PointErrors(NamedTuple):
    """One point of a procedure in force, with the errors that calibrations have found at it."""

    name: str
    limit: float
    standard_uncertainty: float
    errors: Values


@dataclass(frozen=True)
class History:
    """The calibrations of one type, in any order; who is due when; who is no longer in service."""

    records: Iterable[Record] = ()
    due: Mapping[str, date] = field(default_factory=dict)
    withdrawn: frozenset[str] = frozenset()
    with_points: frozenset[int] = frozenset()
    """The numbers of the records that have readings at points."""
    points: Callable[[], Sequence[PointErrors]] = tuple
    """Read only when it is asked for, since there may be hundreds to each record."""

    def of_values(self, values: Values) -> "History":
        """With these values in place of the records' own. A record without any stays, as a gap."""
        pairs = ((record, values.get(record.number, (None, None))) for record in self.records)
        records = [record._replace(as_found=found, as_left=left) for record, (found, left) in pairs]
        return replace(self, records=records, with_points=frozenset(), points=tuple)

    def of_points_alone(self) -> "History":
        """For counting the drifts that the points offer, without reading them."""
        return self.of_values(dict.fromkeys(self.with_points, (0.0, 0.0)))

    @cached_property
    def by_instrument(self) -> dict[str, list[Record]]:
        ordered = sorted(self.records, key=attrgetter("instrument", "date"))
        return {
            name: [reduce(_one_visit, same_day) for _, same_day in groupby(own, attrgetter("date"))]
            for name, own in groupby(ordered, attrgetter("instrument"))
        }

    @property
    def unknown_results(self) -> int:
        return sum(r.passed is None for records in self.by_instrument.values() for r in records)

    @cached_property
    def spans(self) -> Spans:
        return self.spans_after(-1)

    def spans_after(self, number: int) -> Spans:
        """Those whose result was entered after the record with that number."""
        rows = [row for records in self.by_instrument.values() for row in _spans(records, number)]
        start, end, passed = np.array(rows, dtype=float).reshape(-1, 3).T
        return Spans.of(end, passed, start)

    @cached_property
    def drifts(self) -> list[Drift]:
        return [
            Drift(name, (after.date - before.date).days, after.as_found - before.value_left)
            for name, records in self.by_instrument.items()
            for before, after in pairwise(records)
            if after.as_found is not None and before.value_left is not None
        ]


def _one_visit(first: Record, second: Record) -> Record:
    """Two records of one day are a finding and its retest; a failure is taken as the finding."""
    if (first.passed is None) != (second.passed is None):
        return second if first.passed is None else first
    found, left = sorted((first, second), key=lambda record: bool(record.passed))
    adjusted = found.adjusted or left.adjusted or found.passed != left.passed
    return found._replace(
        adjusted=adjusted, as_left=left.value_left, left_in_tolerance=left.left_in_tolerance
    )


def _spans(records: list[Record], after: int) -> Iterable[tuple[float, float, bool]]:
    """The first record only opens the history, and so does the one after an unrepaired failure.

    So does one with no result: skipping it would credit the next pass with both intervals.
    """
    age = math.nan
    previous = records[0].date
    for record in records:
        end = age + (record.date - previous).days
        if end > age and record.number > after and record.passed is not None:
            yield age, end, record.passed
        previous = record.date
        if record.left_in_tolerance is False:
            age = math.nan
        elif record.adjusted:
            age = 0
        elif record.passed:
            age = 0 if math.isnan(end) else end
        else:
            age = math.nan
