"""A journal in columns, so that even a long one is judged whole after every entry."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from acceptance.engine.events import (
    Arrangement,
    EntryKind,
    Event,
    Exclusion,
    Layout,
    Repair,
    Run,
    Trials,
)
from acceptance.engine.timeline import counted

Rows = NDArray[np.void]
AnEvent = TypeVar("AnEvent", bound=Event)

ROW = np.dtype(
    [
        ("number", "i8"),
        ("place", "i8"),  # among equal times; a correction takes that of the entry it voids
        ("voids", "i8"),
        ("amount", "f8"),  # hours or trials
        ("start", "f8"),  # POSIX seconds; NaN unless a run has a span
        ("at", "f8"),
        ("unit", "i4"),
        ("part", "i4"),
        ("role", "i1"),
        ("untimed", "?"),
        ("last_row", "?"),
    ],
    align=True,
)


class Role(IntEnum):
    """What a row means for its unit's course."""

    NONE = 0
    RUN = 1
    TRIALS = 2
    FAILURE = 3
    EXCLUDED_FAILURE = 4
    STANDBY_CHECK = 5
    IDLE = 6
    WITHDRAWAL = 7


_ROLES = {
    EntryKind.RUN: Role.RUN,
    EntryKind.TRIALS: Role.TRIALS,
    EntryKind.FAILURE: Role.FAILURE,
    EntryKind.SWITCHOVER: Role.STANDBY_CHECK,
    EntryKind.DETECTION: Role.STANDBY_CHECK,
    EntryKind.IDLE: Role.IDLE,
    EntryKind.WITHDRAWAL: Role.WITHDRAWAL,
}


@dataclass(frozen=True, eq=False)
class Facts:
    """`rows` go unit by unit, each in the order of its times. `events` has their details."""

    rows: Rows
    events: Mapping[int, Event]

    def where(self, kept: NDArray[np.bool_]) -> "Facts":
        return self if kept.all() else Facts(self.rows.compress(kept), self.events)


@dataclass(frozen=True, eq=False)
class Ledger:
    """`rows` has every entry, by number. `details` keeps those whole that a row cannot hold: all
    but plain runs and batches without a failure. Units and parts are numbered in `names`."""

    rows: Rows = field(default_factory=lambda: np.empty(0, ROW))
    details: Mapping[int, Event] = field(default_factory=dict)
    names: Mapping[str, int] = field(default_factory=lambda: {"": 0})
    _facts: dict[str, Facts] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, journal: "Iterable[Event] | Ledger") -> "Ledger":
        if isinstance(journal, Ledger):
            return journal
        return cls().extended(sorted(journal, key=lambda event: event.number))

    def extended(self, events: Iterable[Event]) -> "Ledger":
        """With newer entries, given in the order of their numbers."""
        details, names = dict(self.details), dict(self.names)

        def take_in(event: Event) -> tuple[Any, ...]:
            is_plain = type(event) is Run or (type(event) is Trials and not event.failures)
            if event.voids is not None or not is_plain:
                details[event.number] = event
            return _row(event, names)

        rows = np.concatenate([self.rows, np.fromiter(map(take_in, events), ROW)])
        _inherit(rows, len(self.rows))
        return Ledger(rows, details, names)

    @property
    def last_number(self) -> int:
        return int(self.rows["number"][-1]) if len(self.rows) else 0

    def until(self, number: int) -> "Ledger":
        """As it stood after that entry."""
        return self if number >= self.last_number else self.only(self.rows["number"] <= number)

    def only(self, kept: NDArray[np.bool_]) -> "Ledger":
        gone = set(self.rows["number"][~kept].tolist())
        details = {number: event for number, event in self.details.items() if number not in gone}
        return Ledger(self.rows.compress(kept), details, self.names)

    def without(self, numbers: Iterable[int]) -> "Ledger":
        return self.only(~np.isin(self.rows["number"], list(numbers)))

    @cached_property
    def corrections(self) -> list[Event]:
        return [event for event in self.details.values() if event.voids is not None]

    def standing(self, kind: type[AnEvent]) -> list[AnEvent]:
        """The entries of one kind that have not been voided."""
        voided = {event.voids for event in self.corrections}
        return [e for e in self._by_type.get(kind, ()) if e.number not in voided]

    @cached_property
    def layout(self) -> Layout:
        stated = (Layout(event.arrangement) for event in reversed(self.standing(Arrangement)))
        return next((one for one in stated if one is not Layout.AS_LISTED), Layout.SIDE_BY_SIDE)

    @cached_property
    def as_listed(self) -> bool:
        """Whether a person vouches for the order of each unit's entries."""
        return any(event.arrangement == Layout.AS_LISTED for event in self.standing(Arrangement))

    def facts(self, indicator: str = "") -> Facts:
        """What the units did, with corrections, repair times and exclusions carried out."""
        if not any(exclusion.indicator for exclusion in self.standing(Exclusion)):
            indicator = ""
        if indicator not in self._facts:
            rows, events = self._counted(indicator)
            self._facts[indicator] = Facts(self._in_unit_order(_histories_first(rows)), events)
        return self._facts[indicator]

    def _counted(self, indicator: str) -> tuple[Rows, Mapping[int, Event]]:
        rows = self.rows.compress(self.rows["role"] != Role.NONE)
        if not (self.corrections or self._by_type.keys() & {Repair, Exclusion}):
            return rows, self.details
        events = {event.number: event for event in counted([*self.details.values()], indicator)}
        rows = rows[~np.isin(rows["number"], self.rows["voids"][self.rows["voids"] > 0])]
        targets = [exclusion.target for exclusion in self.standing(Exclusion)]
        for index in np.flatnonzero(np.isin(rows["number"], targets)):
            event = events.get(int(rows["number"][index]))
            if isinstance(event, Trials):
                rows["amount"][index] = event.trials
            elif event is None and rows["role"][index] == Role.FAILURE:
                rows["role"][index] = Role.EXCLUDED_FAILURE
        return rows, events

    def _in_unit_order(self, rows: Rows) -> Rows:
        """Units are ranked by name, so that no sum depends on which was typed first, unless they
        are said to have run in that order."""
        rank = np.argsort(np.argsort(np.array(list(self.names))))
        if self.layout is Layout.ONE_AFTER_ANOTHER:
            np.minimum.at(rank := np.full(len(rank), np.inf), rows["unit"], rows["place"])
        return rows.take(np.lexsort((rows["place"], rows["at"], rank[rows["unit"]])))

    @cached_property
    def _by_type(self) -> dict[type, list[Any]]:
        found: dict[type, list[Any]] = {}
        for event in self.details.values():
            found.setdefault(type(event), []).append(event)
        return found


def _row(event: Any, names: dict[str, int]) -> tuple[Any, ...]:
    role, amount, start = _ROLES.get(event.kind, Role.NONE), 0.0, np.nan
    if role is Role.RUN:
        amount = event.hours
        if event.started_at and event.started_at < event.at:
            start = event.started_at.timestamp()
    elif role is Role.TRIALS:
        amount = event.trials
    return (
        event.number,
        event.number,
        event.voids or 0,
        amount,
        start,
        event.at.timestamp(),
        names.setdefault(getattr(event, "unit", ""), len(names)),
        names.setdefault(getattr(event, "part", ""), len(names)),
        role,
        event.untimed and not getattr(event, "started_at", None),
        getattr(event, "last_row", False),
    )


def _inherit(rows: Rows, first_new: int) -> None:
    """A correction takes the voided entry's place, and stays untimed if it keeps its time."""
    new = rows[first_new:]
    for index in first_new + np.flatnonzero((new["voids"] > 0) & (new["role"] != Role.NONE)):
        row = rows[index]
        old = rows[min(int(np.searchsorted(rows["number"], row["voids"])), int(index))]
        row["place"] = old["place"]
        if row["at"] == old["at"] and np.isnan(row["start"]):
            row["untimed"] = old["untimed"]
            row["last_row"] |= old["last_row"] and row["unit"] == old["unit"]


def _histories_first(rows: Rows) -> Rows:
    """Hours typed with no time before a unit had any timed run came before all of those."""
    is_run, untimed = rows["role"] == Role.RUN, rows["untimed"]
    dated = rows.compress(is_run & ~untimed) if untimed[is_run].any() else rows[:0]
    if not len(dated):
        return rows
    unit = rows["unit"]
    first_place, first_start = np.full((2, unit.max() + 1), np.inf)
    np.minimum.at(first_place, dated["unit"], dated["place"])
    np.minimum.at(
        first_start, dated["unit"], np.fmin(dated["start"], dated["at"] - 3600 * dated["amount"])
    )
    is_early = untimed & (rows["place"] < first_place[unit])
    is_early &= np.isin(unit, unit[is_early & is_run])
    rows["at"][is_early] = np.minimum(rows["at"], first_start[unit] - 1)[is_early]
    return rows
