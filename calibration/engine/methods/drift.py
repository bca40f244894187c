"""The interval from measured drift (NCSLI RP-1's variables method; NASA-HDBK-8739.19-5, ch. 7).

A polynomial through the origin is fitted to (elapsed days, as-found minus the previous as-left).
The value's uncertainty at t is u²(t) = u0² + s² + the fit's variance at t, and the interval ends
when mean ± k·u first reaches a limit, with Student's k.

That estimate takes the scatter to be the same at every age, which flatters instruments that each
drift at a rate of their own. The bound lets it grow in proportion to time past the typical age of
the records: that is at least the scatter of any mix of noise, random walk and own rates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from calibration.engine.checks import require_not_negative, require_probability, tolerance
from calibration.engine.crossing import first_crossing
from calibration.engine.history import Floats, History
from calibration.engine.observed import scatter
from calibration.engine.reach import reach_of_values
from calibration.engine.result import (
    DRAWN_TAIL,
    EXTRAPOLATION,
    Curve,
    IntervalResult,
    Plot,
    Table,
    limit_levels,
    no_interval,
    not_enough_evidence,
    points,
)
from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

HIGHEST_ORDER = 3
SPARE_RECORDS = 2
"""Beyond one per coefficient, to estimate the scatter."""
HORIZON = 20
"""Times the longest span observed: how far ahead a limit is looked for."""
DRAWS = 2000
SEED = 8739


@dataclass(frozen=True)
class Polynomial:
    """In days divided by `scale`, which keeps the normal equations well conditioned."""

    scale: float
    coefficients: Floats
    covariance: Floats
    scatter: float

    @classmethod
    def fit(cls, days: Floats, drifts: Floats, order: int) -> "Polynomial":
        powers = _powers(days / days.max(), order)
        inverse = np.linalg.pinv(powers)
        coefficients = inverse @ drifts
        variance = np.sum((drifts - powers @ coefficients) ** 2) / (len(days) - order)
        return cls(days.max(), coefficients, variance * inverse @ inverse.T, math.sqrt(variance))

    def mean(self, days: Floats) -> Floats:
        return _powers(days / self.scale, len(self.coefficients)) @ self.coefficients

    def variance(self, days: Floats) -> Floats:
        powers = _powers(days / self.scale, len(self.coefficients))
        return self.scatter**2 + np.sum((powers @ self.covariance) * powers, axis=1)

    @property
    def per_day(self) -> list[float]:
        return [float(c / self.scale**power) for power, c in enumerate(self.coefficients, 1)]


def _growth(ages: Floats, observed: Floats) -> Floats:
    """The scatter at each age, as a multiple of that of the records."""
    return np.maximum(1, ages / np.sqrt(np.mean(observed**2)))


def _bound(
    curve: Polynomial,
    elapsed: Floats,
    room: tuple[float, float],
    start_uncertainty: float,
    target: float,
    longest: float,
) -> float:
    """The age up to `longest` at which nearly all the curves that fit still meet the target.

    `room` is how far the value may move down and up. Curves and scatters are drawn through their
    pivotal quantities, with Satterthwaite's degrees of freedom for records that scatter unequally.
    """
    order, random = len(curve.coefficients), np.random.default_rng(SEED)
    powers = _powers(elapsed / curve.scale, order)
    inverse = np.linalg.pinv(powers)
    # What each record adds to the residuals if instruments have rates of their own: a few old ones
    # then carry the scatter, and the fit absorbs part of theirs.
    weights = elapsed**2 / np.mean(elapsed**2) * (1 - np.sum(powers * inverse.T, axis=1))
    freedom = max(1, np.sum(weights) ** 2 / np.sum(weights**2) - order)
    unbiased = curve.scatter * math.sqrt(max(1, (len(elapsed) - order) / np.sum(weights)))
    scatters = unbiased * np.sqrt(freedom / random.chisquare(freedom, (DRAWS, 1)))
    influence = inverse * _growth(elapsed, elapsed)
    errors = random.multivariate_normal(np.zeros(order), influence @ influence.T, DRAWS)
    ages = np.linspace(0, longest, 200)
    means = (curve.coefficients + scatters * errors) @ _powers(ages / curve.scale, order).T
    spreads = np.hypot(start_uncertainty, scatters * _growth(ages, elapsed)) + 1e-100
    within = ndtr((room[1] - means) / spreads) - ndtr((room[0] - means) / spreads)
    margins = np.quantile(within, DRAWN_TAIL, axis=0) - target
    crossing = first_crossing(lambda at: np.interp(at, ages, margins), longest)
    return longest if crossing is None else crossing


def _powers(x: Floats, order: int) -> Floats:
    return x[:, None] ** np.arange(1, order + 1)


def shortfall(history: History) -> str | None:
    return _shortfall(np.array([one.days for one in history.drifts]), order=1)


def _shortfall(days: Floats, order: int) -> str | None:
    if len(days) < order + SPARE_RECORDS:
        return _(
            "It takes %(needed)d as-found values that each follow an as-left value; "
            "there are %(count)d."
        ) % {"needed": order + SPARE_RECORDS, "count": len(days)}
    if len(np.unique(days)) < order:
        return _("A curve of order %(order)d takes as many different intervals.") % {"order": order}
    return None


def drift(
    history: History,
    *,
    start_value: float,
    target: float,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    start_uncertainty: float = 0,
    order: int = 1,
    days: Sequence[float] | None = None,
    drifts: Sequence[float] | None = None,
) -> IntervalResult:
    """`days` and `drifts` come from the history unless they are given."""
    require_probability(target=target)
    require_not_negative(start_uncertainty=start_uncertainty)
    lower, upper = tolerance(lower_limit, upper_limit)
    if not 1 <= order <= HIGHEST_ORDER:
        raise InputError("order", _("Choose an order from 1 to %d.") % HIGHEST_ORDER)
    if not lower < start_value < upper:
        raise InputError("start_value", _("The starting value must lie within the limits."))
    elapsed, changes = _data(history, days, drifts)
    if advice := _shortfall(elapsed, order):
        return not_enough_evidence(advice)

    curve = Polynomial.fit(elapsed, changes, order)
    two_limits = math.isfinite(upper - lower)
    k = max(0, stdtrit(len(elapsed) - order, (1 + target) / 2 if two_limits else target))

    def band(at: Floats) -> tuple[Floats, Floats, Floats]:
        mean = start_value + curve.mean(at)
        width = k * np.sqrt(start_uncertainty**2 + curve.variance(at))
        return mean - width, mean, mean + width

    def margin(at: Floats) -> Floats:
        low, _mean, high = band(at)
        return np.minimum(low - lower, upper - high)

    interval = first_crossing(margin, HORIZON * curve.scale)
    if interval == 0:
        return no_interval(
            _("The uncertainty and the scatter reach a limit on the first day, before any drift.")
        )
    reach = reach_of_values(elapsed)
    ceiling = EXTRAPOLATION * reach
    room = (lower - start_value, upper - start_value)
    bound = _bound(
        curve, elapsed, room, start_uncertainty, target, min(interval or ceiling, ceiling)
    )
    warnings = [] if interval else [_("The drift reaches no limit in the foreseeable future.")]
    if bound == 0:
        warnings.append(
            _("So few drifts lie too near the limits to prove any interval. Measure more.")
        )
    shown = np.linspace(0, 1.15 * max(curve.scale, min(interval or ceiling, ceiling)), 60)
    low, mean, high = (points(shown, values) for values in band(shown))
    return IntervalResult(
        interval_days=interval or ceiling,
        lower_days=bound,
        assumptions=(
            _("All instruments of the type drift along one curve, with normal scatter around it."),
            _(
                "The estimate takes that scatter to be the same at every age. The bound and the "
                "recommendation let it grow in proportion to time."
            ),
            _("Each leaves calibration at the starting value."),
        ),
        warnings=tuple(warnings),
        details={"records": len(elapsed), "coefficients": curve.per_day, "scatter": curve.scatter},
        tables=(_table(curve, len(elapsed), k),),
        plot=Plot(
            _("Value"),
            (
                Curve(_("Expected value"), mean),
                Curve(_("Range at the target"), high, secondary=True),
                Curve("", low, secondary=True),
            ),
            scatter(_("Starting value plus drift"), elapsed, start_value + changes),
            limit_levels(lower_limit, upper_limit),
        ),
    ).within(reach)


def _data(
    history: History, days: Sequence[float] | None, drifts: Sequence[float] | None
) -> tuple[Floats, Floats]:
    if days is None and drifts is None:
        days, drifts = [one.days for one in history.drifts], [one.change for one in history.drifts]
    if days is None or drifts is None or len(days) != len(drifts):
        raise InputError(
            "drifts", _("Give as many drifts as days, or neither to use the register.")
        )
    if not all(0 < day < math.inf for day in days):
        raise InputError("days", _("Every number of days must be above 0."))
    return np.array(days, dtype=float), np.array(drifts, dtype=float)


def _table(curve: Polynomial, records: int, k: float) -> Table:
    terms = (_("Drift per day"), _("Drift per day²"), _("Drift per day³"))
    return Table(
        _("Fitted drift"),
        (_("Records"), *terms[: len(curve.per_day)], _("Scatter"), _("Coverage factor k")),
        ((f"{records:,}", *map(number, curve.per_day), number(curve.scatter), number(k)),),
    )
