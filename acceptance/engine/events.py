"""What a journal can say, as plain values. Each stored entry is exactly one of these events."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from datetime import UTC, datetime
from enum import StrEnum
from functools import cache
from typing import Any, ClassVar


class EntryKind(StrEnum):
    RUN = "run"
    FAILURE = "failure"
    TRIALS = "trials"
    REPAIR = "repair"
    SWITCHOVER = "switchover"
    DETECTION = "detection"
    IDLE = "idle"
    WITHDRAWAL = "withdrawal"
    ENROLMENT = "enrolment"
    EXCLUSION = "exclusion"
    VOID = "void"
    CLOSURE = "closure"
    DEADLINE = "deadline"
    CONFIRMATION = "confirmation"
    ARRANGEMENT = "arrangement"


class Layout(StrEnum):
    """What a person can state about entries that have no times."""

    SIDE_BY_SIDE = "side_by_side"
    ONE_AFTER_ANOTHER = "one_after_another"
    SEPARATE_ITEMS = "separate_items"
    AS_LISTED = "as_listed"


class Ground(StrEnum):
    """Why a failure may be left out of the count (Dzirkal 1981, section 7.2)."""

    SECONDARY = "secondary"
    OUTSIDE_CONDITIONS = "outside_conditions"
    MISUSE = "misuse"
    DESIGN_CHANGE = "design_change"
    PREDICTIVE_MAINTENANCE = "predictive_maintenance"
    NO_BEARING = "no_bearing"


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """`number` is the order of entry, from 1. A correction names the entry that it `voids`.

    An `untimed` event was given no time, and `at` only says when it was typed.
    """

    kind: ClassVar[EntryKind]
    number: int
    at: datetime
    voids: int | None = None
    untimed: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class UnitEvent(Event):
    """`last_row` marks a unit's last row in a file without times, which ends its test."""

    unit: str
    last_row: bool | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Run(UnitEvent):
    """Operating hours, spread evenly from `started_at` to `at`, or else run up to `at`.

    `meter` is what the unit's hour meter read at the end. No verdict depends on it.
    """

    kind = EntryKind.RUN
    hours: float
    meter: float | None = None
    started_at: datetime | None = None
    part: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Failure(UnitEvent):
    """The unit went on as new if it was `replaced`, and at its age if it was only repaired.

    One `within_run` came at an unknown point of the run before it, as in a count for a period.
    """

    kind = EntryKind.FAILURE
    repair_hours: float | None = None
    replaced: bool | None = None
    within_run: bool | None = None
    part: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Trials(UnitEvent):
    """A batch of trials. `positions` say which of them failed, from 1, if that is known."""

    kind = EntryKind.TRIALS
    trials: int
    failures: int = 0
    positions: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Switchover(UnitEvent):
    """A standby member was called on to take over."""

    kind = EntryKind.SWITCHOVER
    part: str
    successful: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Detection(UnitEvent):
    """A standby member failed, and the monitoring noticed it at once, or did not."""

    kind = EntryKind.DETECTION
    part: str
    successful: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Idle(UnitEvent):
    """All the unit's hours are logged, and it stands still until its next run."""

    kind = EntryKind.IDLE


@dataclass(frozen=True, slots=True, kw_only=True)
class Withdrawal(UnitEvent):
    """All the unit's hours are logged, and it has left the campaign."""

    kind = EntryKind.WITHDRAWAL


@dataclass(frozen=True, slots=True, kw_only=True)
class Enrolment(UnitEvent):
    """The unit joined a campaign that was already under way."""

    kind = EntryKind.ENROLMENT


@dataclass(frozen=True, slots=True, kw_only=True)
class Repair(Event):
    """The repair time of failure number `target`, which was not known when that was logged."""

    kind = EntryKind.REPAIR
    target: int
    repair_hours: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Exclusion(Event):
    """An agreed exclusion of failure number `target`, or of one failed trial in that batch.

    A secondary failure names its `primary`. With an `indicator`, the failure still counts for
    the campaign's other indicators.
    """

    kind = EntryKind.EXCLUSION
    target: int
    ground: str
    primary: int | None = None
    position: int | None = None
    indicator: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Void(Event):
    """Strikes out the entry that it `voids`, and puts nothing in its place."""

    kind = EntryKind.VOID


@dataclass(frozen=True, slots=True, kw_only=True)
class Closure(Event):
    """The campaign was stopped early."""

    kind = EntryKind.CLOSURE


@dataclass(frozen=True, slots=True, kw_only=True)
class Deadline(Event):
    """The closing date that was set before the first entry has come."""

    kind = EntryKind.DEADLINE


@dataclass(frozen=True, slots=True, kw_only=True)
class Confirmation(Event):
    """A person says that the record is complete so far, and confirms the verdict that it gives.

    It `overrules` an earlier rejection if it is by a manager who made none of the corrections.
    """

    kind = EntryKind.CONFIRMATION
    overrules: bool | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrangement(Event):
    """A person says how the entries without times are to be read: a `Layout`."""

    kind = EntryKind.ARRANGEMENT
    arrangement: str


EVENTS: dict[str, type[Event]] = {
    event.kind: event
    for event in (
        Run,
        Failure,
        Trials,
        Repair,
        Switchover,
        Detection,
        Idle,
        Withdrawal,
        Enrolment,
        Exclusion,
        Void,
        Closure,
        Deadline,
        Confirmation,
        Arrangement,
    )
}

_TIMES = ("at", "started_at")


@cache
def field_names(kind: str) -> tuple[str, ...]:
    """Those that an entry stores."""
    return tuple(field.name for field in fields(EVENTS[kind]) if field.name != "untimed")


@cache
def required_names(kind: str) -> tuple[str, ...]:
    return tuple(field.name for field in fields(EVENTS[kind]) if field.default is MISSING)


def event_from(values: Mapping[str, Any]) -> Event:
    """Build an event from a row or from `to_json`'s output, ignoring what its kind has not."""
    kind = values["kind"]
    given = {name: value for name in field_names(kind) if (value := values.get(name)) is not None}
    for name in _TIMES:
        if isinstance(given.get(name), str):
            given[name] = datetime.fromisoformat(given[name])
    if "positions" in given:
        given["positions"] = tuple(given["positions"])
    # An entry that is given no time takes the very instant of its saving.
    untimed = values.get("untimed", values["at"] == values.get("entered_at"))
    return EVENTS[kind](**given, untimed=untimed)


def to_json(event: Event) -> dict[str, Any]:
    data: dict[str, Any] = {"kind": event.kind.value}
    for name in field_names(event.kind):
        value = getattr(event, name)
        if isinstance(value, datetime):
            data[name] = value.astimezone(UTC).isoformat()
        elif value not in (None, "", ()):
            data[name] = list(value) if isinstance(value, tuple) else value
    return data | {"untimed": True} if event.untimed else data
