"""What a journal shows against one plan."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from plans.engine.boundary import Verdict
from plans.engine.requirement import Risks

CLOSE = 0.85
"""From this `closeness` on, a campaign is close to its boundary."""


class Point(NamedTuple):
    """A corner of the path on the boundary chart. `value` is what the boundary is drawn in:
    the count of failures, or the estimate for a plan that has thresholds."""

    volume: float
    value: float


@dataclass(frozen=True, kw_only=True)
class Totals:
    """The statistics that estimates are made from, over counted entries.

    `volume` is in the plan's measure. `hours` are operating hours as logged; for a plan on
    repairs they run to the last failure that has been repaired. `extra` is plain JSON that a
    judge wants to show and keep, such as each part's statistics.
    """

    volume: float = 0.0
    failures: int = 0
    hours: float = 0.0
    repair_hours: float = 0.0
    point: float | None = None
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class Crossing:
    """Where the test ended: when, during which `entry`, and with what totals.

    A confidence-bound test has `observed` risks: the chance of a result this bad or worse at the
    acceptable level (producer's), and of one this good or better at the rejectable (consumer's).
    It is `cut_short` if its units stopped before the closing date.
    """

    verdict: Verdict
    at: datetime
    entry: int
    totals: Totals
    observed: Risks | None = None
    closed_early: bool = False
    cut_short: bool = False

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "at": self.at.isoformat(),
            "entry": self.entry,
            "totals": self.totals.to_json(),
            "observed": asdict(self.observed) if self.observed else None,
            "closed_early": self.closed_early,
        } | ({"cut_short": True} if self.cut_short else {})

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Crossing":
        return cls(
            verdict=Verdict(data["verdict"]),
            at=datetime.fromisoformat(data["at"]),
            entry=data["entry"],
            totals=Totals(**data["totals"]),
            observed=Risks(**data["observed"]) if data["observed"] else None,
            closed_early=data["closed_early"],
            cut_short=data.get("cut_short", False),
        )


class Missing(StrEnum):
    HOURS = "hours"
    POSITIONS = "positions"
    REPAIR_TIMES = "repair_times"
    ORDER = "order"
    POSSIBLE_HOURS = "possible_hours"
    CONFIRMATION = "confirmation"
    MANAGER = "manager"


@dataclass(frozen=True, kw_only=True)
class Pending:
    """A verdict that the journal points to but does not settle yet, and what it waits for:
    hours of some `units` up to the time `at`, details of some `entries`, or a person.

    `totals` are those of the crossing in view.
    """

    verdict: Verdict
    missing: Missing
    at: datetime
    units: tuple[str, ...] = ()
    entries: tuple[int, ...] = ()
    totals: Totals | None = None

    def to_json(self) -> dict[str, Any]:
        totals = self.totals.to_json() if self.totals else None
        return vars(self) | {"at": self.at.isoformat(), "totals": totals}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Pending":
        return cls(
            verdict=Verdict(data["verdict"]),
            missing=Missing(data["missing"]),
            at=datetime.fromisoformat(data["at"]),
            units=tuple(data["units"]),
            entries=tuple(data["entries"]),
            totals=Totals(**data["totals"]) if data["totals"] else None,
        )


class Caveat(NamedTuple):
    """What was assumed or found in judging. One `on_risk` must stand beside the printed risk."""

    name: str
    text: str
    on_risk: bool = False


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """`totals` cover the whole journal; `crossing` is there once the verdict is settled.

    `path` is a line through its corners, from the start to the crossing or to the present.
    `outlook` says in plain words what would accept or reject next, or what is awaited.
    `closeness` runs from 0, far from both sides of the boundary, to 1, on it.
    """

    totals: Totals
    path: tuple[Point, ...]
    outlook: str
    crossing: Crossing | None = None
    pending: Pending | None = None
    closeness: float = 0.0
    caveats: tuple[Caveat, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return self.crossing.verdict if self.crossing else Verdict.CONTINUE

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "totals": self.totals.to_json(),
            "crossing": self.crossing.to_json() if self.crossing else None,
            "pending": self.pending.to_json() if self.pending else None,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Judgement":
        return cls(
            totals=Totals(**data["totals"]),
            path=tuple(Point(*point) for point in data["path"]),
            outlook=data["outlook"],
            crossing=Crossing.from_json(data["crossing"]) if data["crossing"] else None,
            pending=Pending.from_json(data["pending"]) if data["pending"] else None,
            closeness=data["closeness"],
            caveats=tuple(Caveat(*caveat) for caveat in data["caveats"]),
        )
