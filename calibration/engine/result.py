"""What every interval method answers."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calibration.engine.months import DAYS_IN_MONTH
from core.engine.numbers import fixed
from core.engine.text import gettext as _

Points = tuple[tuple[float, float], ...]

EXTRAPOLATION = 1.5
"""A trial step: no recommendation goes beyond this many times the reach of the records."""

CONFIDENCE = 0.9
"""Of every `lower_days`, one-sided."""

DRAWN_TAIL = 0.07
"""The tail of a bound found by drawing. Drifts are only roughly normal, so it is under 10%."""


def points(x: ArrayLike, y: ArrayLike) -> Points:
    return tuple(zip(np.asarray(x, float).tolist(), np.asarray(y, float).tolist(), strict=True))


@dataclass(frozen=True)
class Curve:
    label: str
    points: Points
    secondary: bool = False


@dataclass(frozen=True)
class Level:
    """A horizontal line: a target or a tolerance limit."""

    label: str
    value: float


@dataclass(frozen=True)
class Plot:
    """A method's model over its data, against days."""

    y_label: str
    curves: tuple[Curve, ...]
    observed: Curve | None = None
    levels: tuple[Level, ...] = ()
    in_shares: bool = False
    """The values are fractions, to be shown as percentages."""

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Plot":
        return cls(
            data["y_label"],
            tuple(Curve(**curve) for curve in data["curves"]),
            Curve(**data["observed"]) if data["observed"] else None,
            tuple(Level(**level) for level in data["levels"]),
            data["in_shares"],
        )


@dataclass(frozen=True)
class Table:
    """Working that a reader may want to check, already worded and rounded."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class IntervalResult:
    """An interval in days, unrounded, or `None` and the `reason` why there is none.

    `details` holds the method's own figures for programs, and `tables` the same for people.
    """

    interval_days: float | None
    lower_days: float | None = None
    ceiling_days: float | None = None
    reason: str = ""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    tables: tuple[Table, ...] = ()
    plot: Plot | None = None
    reach_days: float | None = None
    """The longest interval that the records speak for. A longer recommendation is a trial."""
    trial_days: float | None = None
    """Where the bound was held to the reach, how far it is reasonable to try."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "IntervalResult":
        """Keys that are not fields are ignored."""
        own = {name: data[name] for name in cls.__dataclass_fields__ if name in data}
        own["tables"] = tuple(Table(**table) for table in data["tables"])
        own["plot"] = Plot.from_json(data["plot"]) if data["plot"] else None
        return cls(**own)

    @property
    def supported_days(self) -> float | None:
        """The longest interval that the evidence supports: the recommendation before rounding."""
        if self.interval_days is None:
            return None
        limits = (self.interval_days, self.trial_days or self.lower_days, self.ceiling_days)
        return min(days for days in limits if days is not None)

    def within(self, reach: float) -> "IntervalResult":
        """Held to the evidence: what the model claims past `reach` is a trial, not a bound."""
        held = replace(self, reach_days=reach, ceiling_days=EXTRAPOLATION * reach)
        if self.lower_days is None or self.lower_days <= reach * (1 + 1e-6):
            return replace(held, lower_days=self.lower_days and min(self.lower_days, reach))
        trial = min(self.lower_days, EXTRAPOLATION * reach)
        return replace(held, lower_days=reach, trial_days=trial)

    def is_trial(self, months: int | None) -> bool:
        """Whether so many months go past what the records speak for."""
        return (months or 0) * DAYS_IN_MONTH > (self.reach_days or math.inf) + 1e-6


def no_interval(reason: str) -> IntervalResult:
    return IntervalResult(None, reason=reason, warnings=(reason,))


def not_enough_evidence(what_would_be_enough: str) -> IntervalResult:
    return no_interval(
        _("There is not enough evidence. %(advice)s") % {"advice": what_would_be_enough}
    )


def ceiling_warning(ceiling_days: float) -> str:
    return _(
        "The recommendation is held to %(days)s days, half as long again as the records speak for."
    ) % {"days": fixed(math.floor(ceiling_days), 0)}


def trial_warning(reach_days: float) -> str:
    return _(
        "This is a trial step. The records speak for intervals up to %(days)s days, and nothing "
        "shows yet that a longer one meets the target. Study it again when the first instruments "
        "are back, and before any further step."
    ) % {"days": fixed(math.floor(reach_days + 1e-6), 0)}


def limit_levels(lower_limit: float | None, upper_limit: float | None) -> tuple[Level, ...]:
    limits = ((_("Lower limit"), lower_limit), (_("Upper limit"), upper_limit))
    return tuple(Level(label, value) for label, value in limits if value is not None)
