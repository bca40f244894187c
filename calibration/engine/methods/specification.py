"""A first interval from the specification (RMG 74-2004, appendix A.5, as examined by Zhadnov).

With L(p) = Φ⁻¹((1 + p)/2), the error's spread either widens or drifts from L(P)·σ to the limit in
service Δe. Its speed comes from the chance Pm of no metrological failure in t hours, or from the
mean time Tm between such failures:

    widening:  t·ln(Δe/(L(P)σ)) / ln(Δ/(L(Pm)σ))    or    Tm·ln(Δe/(L(P)σ)) / ln(Δ/σ + 0.635)
    drift:     t·(Δe - L(P)σ) / (Δ - L(Pm)σ)        or    Tm·(Δe - L(P)σ) / Δ
"""

import math
from dataclasses import asdict, dataclass

from scipy.special import ndtri

from calibration.engine.checks import require_positive, require_probability, require_share
from calibration.engine.history import History
from calibration.engine.result import IntervalResult, Table, no_interval
from core.engine.errors import InputError
from core.engine.numbers import number, percent
from core.engine.text import gettext as _

COMPARISON_HOURS = 1000.0


@dataclass(frozen=True)
class Route:
    widening_hours: float
    drift_hours: float

    @property
    def hours(self) -> float:
        return min(self.widening_hours, self.drift_hours)


@dataclass(frozen=True)
class Tolerances:
    error_limit: float
    service_error_limit: float
    initial_sd: float
    target: float

    def spread(self, chance: float) -> float:
        """L(p)·σ: a new instrument's error lies within it with that chance."""
        return float(ndtri((1 + chance) / 2)) * self.initial_sd

    def from_reliability(self, chance: float, hours: float) -> Route | None:
        """None if a new instrument is already less likely than `chance` to be within its limit."""
        start, specified = self.spread(self.target), self.spread(chance)
        if not 0 < specified < self.error_limit:
            return None
        widening = math.log(self.service_error_limit / start) / math.log(
            self.error_limit / specified
        )
        drift = (self.service_error_limit - start) / (self.error_limit - specified)
        return Route(hours * widening, hours * drift)

    def from_mtbf(self, mtbf: float) -> Route:
        start = self.spread(self.target)
        widening = math.log(self.service_error_limit / start) / math.log(
            self.error_limit / self.initial_sd + 0.635
        )
        return Route(mtbf * widening, mtbf * (self.service_error_limit - start) / self.error_limit)


def specification(
    history: History,
    *,
    error_limit: float,
    service_error_limit: float,
    initial_sd: float,
    target: float,
    reliability: float | None = None,
    hours: float | None = None,
    mtbf: float | None = None,
    metrological_share: float = 1,
    use_factor: float = 1,
) -> IntervalResult:
    require_positive(error_limit=error_limit, service_error_limit=service_error_limit)
    require_positive(initial_sd=initial_sd, hours=hours, mtbf=mtbf)
    require_probability(target=target, reliability=reliability)
    require_share(metrological_share=metrological_share, use_factor=use_factor)
    only_mtbf = reliability is None
    reliability, hours, mtbf = _both_statements(reliability, hours, mtbf)
    limits = Tolerances(error_limit, service_error_limit, initial_sd, target)
    if not 0 < limits.spread(target) < service_error_limit or initial_sd >= error_limit:
        return no_interval(
            _("Even a new instrument misses the target: its spread is too wide for the limits.")
        )
    by_reliability = limits.from_reliability(1 - metrological_share * (1 - reliability), hours)
    by_mtbf = limits.from_mtbf(mtbf / metrological_share)
    chosen = by_mtbf if only_mtbf else by_reliability
    if chosen is None:
        return no_interval(
            _("The stated reliability is more than a new instrument's spread and limit allow.")
        )
    labels = (
        _("Reliability %(chance)s over %(hours)s h")
        % {"chance": percent(reliability, 8), "hours": number(hours)},
        _("MTBF of %(hours)s h") % {"hours": number(mtbf)},
    )
    return IntervalResult(
        interval_days=chosen.hours / 24 / use_factor,
        assumptions=(
            _("The error is normal, and either widens or drifts; the shorter answer is taken."),
            _("The specification is true of these instruments. No calibration record is used."),
        ),
        warnings=(_mtbf_warning(),) if only_mtbf else (),
        details={
            "interval_hours": chosen.hours,
            "from_reliability": asdict(by_reliability) if by_reliability else None,
            "from_mtbf": asdict(by_mtbf),
        },
        tables=(_routes_table(dict(zip(labels, (by_reliability, by_mtbf), strict=True))),),
    )


def _both_statements(
    reliability: float | None, hours: float | None, mtbf: float | None
) -> tuple[float, float, float]:
    """Whichever is missing follows from the other by P(t) = exp(-t/MTBF)."""
    if reliability is not None:
        if hours is None:
            raise InputError("hours", _("Give the hours over which that reliability holds."))
        return reliability, hours, mtbf or -hours / math.log(reliability)
    if mtbf is None:
        raise InputError("reliability", _("Give a reliability with its hours, or an MTBF."))
    hours = hours or COMPARISON_HOURS
    return math.exp(-hours / mtbf), hours, mtbf


def _mtbf_warning() -> str:
    return _(
        "Only an MTBF was given. This route can give ten times the interval that the same "
        "instrument gets from its reliability over a stated time. Compare the two, and confirm "
        "the interval from records as soon as there are some."
    )


def _routes_table(routes: dict[str, Route | None]) -> Table:
    return Table(
        _("Operating hours by each route"),
        (_("Starting from"), _("Widening spread"), _("Linear drift"), _("The shorter")),
        tuple(
            (label, number(route.widening_hours), number(route.drift_hours), number(route.hours))
            for label, route in routes.items()
            if route
        ),
    )
