"""What a test must show: the indicator, its levels, the risks and the assumptions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, TypeGuard

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _
from plans.engine.indicators import INDICATORS, Indicator

SMALLEST_RISK = 0.0001
LEVEL_RANGE = (1e-12, 1e12)
DEFAULT_RATIO = 2.0

ASSUMPTION_RANGES = {
    "discrimination_ratio": (1.01, 100),
    "mission_hours": (1e-6, 1e9),
    "lot_size": (2, 1_000_000),
    "weibull_shape": (0.2, 10),
    "acceleration_factor": (0.001, 1e6),
    "erlang_order": (1, 10),
}
_WHOLE = ("lot_size", "erlang_order")
_ASSUMPTIONS = ("lot_size", "weibull_shape", "acceleration_factor", "erlang_order")

_Faults = Iterator[tuple[str, str]]


@dataclass(frozen=True)
class Levels:
    acceptable: float
    rejectable: float


@dataclass(frozen=True)
class Risks:
    producer: float
    consumer: float

    def within(self, limits: "Risks") -> bool:
        return self.producer <= limits.producer and self.consumer <= limits.consumer


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """A requirement as stated. Building one validates it; its fields carry the API's names.

    Give `acceptable` and `rejectable`, or one `required` value. The levels are then placed
    around that value, `discrimination_ratio` apart in failure rate, share of failures, down
    time or repair time.

    mission_hours: the t of P(t).
    lot_size: items are drawn without replacement from a lot of this size.
    weibull_shape: the known shape of the life distribution; 1 is a constant failure rate.
    acceleration_factor: hours of use that one hour on test stands for.
    erlang_order: repair times are Erlang of this order; 1 is exponential.
    """

    indicator: str
    acceptable: float | None = None
    rejectable: float | None = None
    producer_risk: float
    consumer_risk: float
    required: float | None = None
    discrimination_ratio: float = DEFAULT_RATIO
    mission_hours: float | None = None
    lot_size: int | None = None
    weibull_shape: float = 1.0
    acceleration_factor: float = 1.0
    erlang_order: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.indicator, str) or self.indicator not in INDICATORS:
            message = _("Choose one of: %(names)s.") % {"names": ", ".join(INDICATORS)}
            raise InputError("indicator", message)
        faults = [*self._level_faults(), *self._risk_faults(), *self._assumption_faults()]
        if faults:
            raise InputError.of({field: [message] for field, message in faults})

    @classmethod
    def of(cls, **values: Any) -> "Requirement":
        """Build from form or database values, where `None` stands for the default."""
        given = {name: value for name, value in values.items() if value is not None}
        needed: dict[str, Any] = dict.fromkeys(("indicator", "producer_risk", "consumer_risk"))
        return cls(**needed | given)

    @property
    def stated_in(self) -> Indicator:
        return INDICATORS[self.indicator]

    @property
    def risks(self) -> Risks:
        return Risks(self.producer_risk, self.consumer_risk)

    def to_tested(self, stated: float) -> float:
        """A stated level in the tested indicator: a failure rate or P(t) becomes an MTBF."""
        if self.indicator == "failure_rate":
            return _reciprocal(stated)
        if self.indicator == "reliability":
            hazard = -math.log(stated) if stated > 0 else math.inf
            return self._mission_scale * _reciprocal(hazard ** (1 / self.weibull_shape))
        return stated

    def to_stated(self, tested: float) -> float:
        """The inverse of `to_tested`. For a failure rate it swaps lower and upper bounds."""
        if self.indicator == "failure_rate":
            return _reciprocal(tested)
        if self.indicator == "reliability":
            return math.exp(-((self._mission_scale * _reciprocal(tested)) ** self.weibull_shape))
        return tested

    @property
    def reference_level(self) -> float:
        """The rejectable level, or else the required value, in the tested indicator."""
        return self.to_tested(self.rejectable or self.required or math.nan)

    def volume_per_failure(self, mtbf: float) -> float:
        """The mean volume on test between failures of a product with this MTBF in use."""
        reference = self.reference_level
        return reference * (mtbf / reference) ** self.weibull_shape / self.acceleration_factor

    def mtbf_of(self, volume_per_failure: float) -> float:
        """The inverse of `volume_per_failure`."""
        reference = self.reference_level
        in_use = volume_per_failure * self.acceleration_factor
        return reference * (in_use / reference) ** (1 / self.weibull_shape)

    @property
    def _mission_scale(self) -> float:
        """P(t) = exp(-(t Γ(1 + 1/b) / mean life)^b)."""
        return (self.mission_hours or 0) * math.gamma(1 + 1 / self.weibull_shape)

    def _level_faults(self) -> _Faults:
        levels = {"acceptable": self.acceptable, "rejectable": self.rejectable}
        if self.required is not None:
            if any(level is not None for level in levels.values()):
                yield "required", _("Give either one required value or two levels, not both.")
                return
            levels = {"required": self.required}
        faults = [(name, text) for name in levels if (text := self._level_fault(levels[name]))]
        yield from faults
        if faults or self.acceptable is None or self.rejectable is None:
            return
        if self.acceptable == self.rejectable:
            yield "rejectable", _("The levels must differ: no test can tell equal levels apart.")
        elif self.stated_in.higher_is_better and self.rejectable > self.acceptable:
            yield "rejectable", _("This must be below the acceptable level. Are they swapped?")
        elif not self.stated_in.higher_is_better and self.rejectable < self.acceptable:
            yield "rejectable", _("This must be above the acceptable level. Are they swapped?")

    def _level_fault(self, level: float | None) -> str:
        least, most = LEVEL_RANGE
        if level is None:
            return _("Give both levels, or one required value.")
        if not is_finite(level):
            return _("Enter a finite number.")
        if self.stated_in.is_probability and not least <= level <= 1 - least:
            return _("Enter a fraction above 0 and below 1, such as 0.98 for 98 per cent.")
        if level <= 0:
            return _("Enter a number above 0.")
        return "" if least <= level <= most else _between(least, most)

    def _risk_faults(self) -> _Faults:
        for name in ("producer_risk", "consumer_risk"):
            risk = getattr(self, name)
            if not is_finite(risk):
                yield name, _("Enter a finite number.")
            elif 1 <= risk < 50:
                message = _("Enter the risk as a fraction: %(fraction)s for %(risk)s per cent.")
                yield name, message % {"fraction": number(risk / 100), "risk": number(risk)}
            elif not SMALLEST_RISK <= risk < 0.5:
                message = _("Enter a risk of at least %(least)s and below 0.5, such as 0.1.")
                yield name, message % {"least": number(SMALLEST_RISK)}

    def _assumption_faults(self) -> _Faults:
        defaults = {field.name: field.default for field in fields(self)}
        for name, (least, most) in ASSUMPTION_RANGES.items():
            value = getattr(self, name)
            if value == defaults[name]:
                continue
            if not is_finite(value) or not least <= value <= most:
                yield name, _between(least, most)
            elif name in _WHOLE and not isinstance(value, int):
                yield name, _("Enter a whole number.")
            elif name in _ASSUMPTIONS and name not in self.stated_in.assumptions:
                yield name, _("This does not apply to the chosen indicator. Leave it empty.")
        if self.stated_in.needs_mission and self.mission_hours is None:
            yield "mission_hours", _("Give the length of the task, in hours.")


def is_finite(value: object) -> TypeGuard[float]:
    """Whether this is a real number that fits a float: not a flag, text, NaN or infinity."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _between(least: float, most: float) -> str:
    message = _("Enter a number from %(least)s to %(most)s.")
    return message % {"least": number(least), "most": number(most)}


def _reciprocal(value: float) -> float:
    return 1 / value if value else math.inf
