"""How often to service equipment whose failures stay hidden until it is serviced.

Servicing every τ hours, for S hours, loses about S/τ of the time to the service itself and Λτ/2 to
unnoticed failures. The sum is least at τ = √(2S/Λ). Source: Kozlov (2018), section 2.1.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from core.engine.curves import CURVE_POINTS, Curve
from core.engine.errors import InputError
from core.engine.text import gettext as _

HOURS_A_YEAR = 8760


@dataclass(frozen=True)
class Case:
    service_hours: float
    failure_rate: float
    use_factor: float = 1.0
    storage_failure_rate: float = 0.0
    stability_factor: float = 1.0
    horizon_hours: float = HOURS_A_YEAR
    repair_hours: float | None = None
    unserviced_failure_rate: float | None = None
    mission_hours: float = 0.0

    def __post_init__(self) -> None:
        if not self.calendar_rate(self.failure_rate):
            raise InputError(
                "storage_failure_rate",
                _("Equipment that is never used needs a storage failure rate."),
            )

    def calendar_rate(self, operating_rate: float) -> float:
        return self.use_factor * operating_rate + (1 - self.use_factor) * self.storage_failure_rate


@dataclass(frozen=True)
class Evident:
    """For failures that show at once: the chance of being ready, and of then lasting a mission."""

    availability: float
    operational_availability: float


@dataclass(frozen=True)
class Result:
    """Without servicing a hidden failure stays, so that availability is a mean over the horizon."""

    period_hours: float
    period_days: float
    availability_with_servicing: float
    availability_without_servicing: float
    evident_with_servicing: Evident | None
    evident_without_servicing: Evident | None
    availability_curve: Curve


def solve(case: Case) -> Result:
    rate = case.calendar_rate(case.failure_rate)
    unserviced = case.unserviced_failure_rate or case.failure_rate
    period = case.stability_factor * math.sqrt(2 * case.service_hours / rate)

    def availability(hours: float) -> float:
        return float(special.exprel(-rate * hours)) * hours / (hours + case.service_hours)

    periods = np.linspace(period / 5, 4 * period, CURVE_POINTS)
    return Result(
        period_hours=period,
        period_days=period / 24,
        availability_with_servicing=availability(period),
        availability_without_servicing=float(
            special.exprel(-case.calendar_rate(unserviced) * case.horizon_hours)
        ),
        evident_with_servicing=_evident(case, case.failure_rate),
        evident_without_servicing=_evident(case, unserviced),
        availability_curve=Curve.of(periods, map(availability, periods)),
    )


def _evident(case: Case, failure_rate: float) -> Evident | None:
    if case.repair_hours is None:
        return None
    ready = 1 / (1 + failure_rate * case.repair_hours)
    return Evident(ready, ready * math.exp(-failure_rate * case.mission_hours))
