"""Each point's chance of a false accept, at the in-tolerance rate of the type's own history."""

from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from calibration.engine.measurement.points import Rule
from calibration.engine.measurement.risk import false_accept
from calibration.engine.measurement.sheet import USUAL_K, Step
from calibration.models.register import Calibration
from core.engine.numbers import fixed, percent

FEWEST_RESULTS = 10
_RATES_TRIED = tuple(share / 100 for share in range(30, 100, 2))


@dataclass(frozen=True)
class TrackRecord:
    """How many of a type's calibrations have a result as found, and how many of those passed."""

    results: int
    passes: int

    @property
    def in_tolerance(self) -> float | None:
        """By the rule of succession, so that a clean record does not claim that none can fail."""
        return (self.passes + 1) / (self.results + 2) if self.results >= FEWEST_RESULTS else None

    def __str__(self) -> str:
        names = {
            "results": fixed(self.results),
            "passes": fixed(self.passes),
            "rate": percent(self.in_tolerance),
            "fewest": FEWEST_RESULTS,
        }
        if self.in_tolerance is None:
            words = _(
                "The type has fewer than %(fewest)d results on record, so the risk shown is the "
                "highest at any in-tolerance rate from 30%%."
            )
        else:
            words = _(
                "It takes %(rate)s to arrive in tolerance: %(passes)s of the type's %(results)s "
                "calibrations passed as found."
            )
        return words % names

    def false_accept(self, rule: Rule, step: Step) -> float:
        """That an instrument is out of tolerance at this point, and the point lets it through."""
        point = step.point
        accepted = point.limit if rule is Rule.NON_BINARY else point.acceptance_limit(rule)
        at_usual_k = (point.uncertainty or 0) * USUAL_K / step.k
        shares = (float(at_usual_k / point.limit), float(accepted / point.limit))
        return _highest(*shares, (self.in_tolerance,) if self.in_tolerance else _RATES_TRIED)


@lru_cache(maxsize=4096)
def _highest(uncertainty: float, accepted: float, rates: tuple[float, ...]) -> float:
    return max(false_accept(1, uncertainty, rate, accepted) for rate in rates)


def track_record(instrument_type_id: int) -> TrackRecord:
    records = Calibration.objects.full().filter(instrument__instrument_type=instrument_type_id)
    return TrackRecord(
        **records.aggregate(results=Count("passed"), passes=Count("id", filter=Q(passed=True)))
    )
