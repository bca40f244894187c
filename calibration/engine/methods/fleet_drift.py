"""The interval from a fleet's spread of drift rates (Tyukov; Redkina and Tatievsky; VNIIM, 1971).

An instrument's value is X0 + V·t, with X0 and V normal across the fleet. With sudden failures at
rate λ, R(t) = exp(-λt)·P(lower < X0 + V·t < upper). It needs no instrument to have failed yet.
What repeated calibrations show of scatter about each instrument's own line adds to the spread.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from calibration.engine.checks import (
    require_not_negative,
    require_probability,
    require_share,
    tolerance,
)
from calibration.engine.crossing import first_crossing
from calibration.engine.history import Floats, History
from calibration.engine.observed import pass_rates
from calibration.engine.reach import reach_of_values
from calibration.engine.result import (
    DRAWN_TAIL,
    EXTRAPOLATION,
    Curve,
    IntervalResult,
    Level,
    Plot,
    Table,
    no_interval,
    not_enough_evidence,
    points,
)
from core.engine.numbers import number
from core.engine.text import gettext as _
from core.engine.text import ngettext

FEWEST_INSTRUMENTS = 5
HORIZON = 20
"""Times the longest span observed: how far ahead the target is looked for."""
DRAWS = 2000
SEED = 1971
MOST_LISTED = 50


class Normal(NamedTuple):
    """One normal distribution, or a column of them."""

    mean: Floats
    variance: Floats

    @classmethod
    def of(cls, sample: Floats) -> "Normal":
        return cls(sample.mean(), sample.var(ddof=1))

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.variance))

    def plausible(self, sample_size: int, random: np.random.Generator) -> "Normal":
        """Populations that could have given this sample, drawn through its pivotal quantities."""
        freedom = sample_size - 1
        variance = self.variance * freedom / random.chisquare(freedom, (DRAWS, 1))
        return Normal(random.normal(self.mean, np.sqrt(variance / sample_size)), variance)


@dataclass(frozen=True)
class Fleet:
    lower: float
    upper: float
    failures_per_day: float
    scatter: float

    def reliability(self, start: Normal, rate: Normal, days: Floats) -> Floats:
        mean = start.mean + rate.mean * days
        spread = np.sqrt(start.variance + rate.variance * days**2 + self.scatter**2) + 1e-100
        within = ndtr((self.upper - mean) / spread) - ndtr((self.lower - mean) / spread)
        return np.exp(-self.failures_per_day * days) * within


class AtRisk(NamedTuple):
    leaves_on: date
    instrument: str
    due_on: date


def shortfall(history: History) -> str | None:
    count = len({one.instrument for one in history.drifts})
    if count >= FEWEST_INSTRUMENTS:
        return None
    return _(
        "It takes %(needed)d instruments with an as-left value and a later as-found value; "
        "there are %(count)d."
    ) % {"needed": FEWEST_INSTRUMENTS, "count": count}


def fleet_drift(
    history: History,
    *,
    target: float,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    failure_rate: float = 0,
    use_factor: float = 1,
) -> IntervalResult:
    """`failure_rate` is of sudden failures, per operating hour."""
    require_probability(target=target)
    require_not_negative(failure_rate=failure_rate)
    require_share(use_factor=use_factor)
    limits = tolerance(lower_limit, upper_limit)
    if advice := shortfall(history):
        return not_enough_evidence(advice)

    rates = _rates(history)
    fleet = Fleet(*limits, 24 * use_factor * failure_rate, _scatter(history, rates))
    start = Normal.of(np.array([_starting_value(history, name) for name in rates]))
    rate = Normal.of(np.array(list(rates.values())))
    longest = max(one.days for one in history.drifts)
    reach = reach_of_values(np.array([one.days for one in history.drifts]))
    ceiling = EXTRAPOLATION * reach
    crossing = first_crossing(
        lambda days: fleet.reliability(start, rate, days) - target, HORIZON * longest
    )
    if crossing == 0:
        return no_interval(
            _(
                "The as-left values and the scatter alone miss the target. Check the limits and "
                "their unit."
            )
        )
    interval = crossing or ceiling
    random = np.random.default_rng(SEED)
    starts, drifts = start.plausible(len(rates), random), rate.plausible(len(rates), random)
    grid = np.linspace(0, interval, 80)
    pessimistic = np.quantile(fleet.reliability(starts, drifts, grid), DRAWN_TAIL, axis=0)
    if pessimistic[0] <= target:
        return not_enough_evidence(
            _("The values lie too near the limits for so few instruments. Measure more.")
        )
    bound = first_crossing(lambda days: np.interp(days, grid, pessimistic) - target, interval)
    at_risk = _at_risk(history, rates, fleet, min(bound or interval, ceiling))
    shown = np.linspace(0, 1.15 * max(longest, min(interval, ceiling)), 60)
    spans = history.spans
    return IntervalResult(
        interval_days=interval,
        lower_days=bound or interval,
        assumptions=(
            _("Each instrument drifts at a steady rate of its own."),
            _("Rates and as-left values are normal across the fleet, and independent."),
        ),
        warnings=_warnings(len(at_risk), reached=crossing is not None),
        details={
            "instruments": len(rates),
            "start": {"mean": float(start.mean), "sd": start.sd},
            "rate_per_day": {"mean": float(rate.mean), "sd": rate.sd},
            "scatter": fleet.scatter,
            "at_risk": [{key: str(value) for key, value in a._asdict().items()} for a in at_risk],
        },
        tables=_tables(start, rate, fleet.scatter, at_risk),
        plot=Plot(
            _("Share in tolerance"),
            (Curve(_("Predicted"), points(shown, fleet.reliability(start, rate, shown))),),
            pass_rates(spans.end, spans.passed) if len(spans) else None,
            (Level(_("Target"), target),),
            in_shares=True,
        ),
    ).within(reach)


def _rates(history: History) -> dict[str, float]:
    """Each instrument's total drift over its total days."""
    change: dict[str, float] = defaultdict(float)
    days: dict[str, float] = defaultdict(float)
    for one in history.drifts:
        change[one.instrument] += one.change
        days[one.instrument] += one.days
    return {name: change[name] / days[name] for name in change}


def _scatter(history: History, rates: dict[str, float]) -> float:
    """Without it, a fleet that wanders to and fro would seem not to drift at all."""
    squares = sum((one.change - rates[one.instrument] * one.days) ** 2 for one in history.drifts)
    return float(np.sqrt(squares / max(1, len(history.drifts) - len(rates))))


def _starting_value(history: History, name: str) -> float:
    """As left by the latest adjustment, or else the first value on record."""
    known = [(r.adjusted, r.value_left) for r in history.by_instrument[name]]
    values = [value for adjusted, value in known if adjusted and value is not None]
    return values[-1] if values else next(value for _adjusted, value in known if value is not None)


def _at_risk(
    history: History, rates: dict[str, float], fleet: Fleet, interval: float
) -> list[AtRisk]:
    """Instruments whose own rate takes them to a limit before they are due, soonest first."""
    found = []
    for name, rate in rates.items():
        latest = history.by_instrument[name][-1]
        if name in history.withdrawn or latest.value_left is None or rate == 0:
            continue
        due_on = history.due.get(name) or latest.date + timedelta(min(interval, 36_500))
        days_left = ((fleet.upper if rate > 0 else fleet.lower) - latest.value_left) / rate
        if days_left < (due_on - latest.date).days:
            found.append(AtRisk(latest.date + timedelta(max(days_left, 0)), name, due_on))
    return sorted(found)


def _warnings(at_risk: int, *, reached: bool) -> tuple[str, ...]:
    warnings = [] if reached else [_("The drift reaches no limit in the foreseeable future.")]
    if at_risk:
        message = ngettext(
            "%d instrument is on course to leave tolerance before it is due.",
            "%d instruments are on course to leave tolerance before they are due.",
            at_risk,
        )
        warnings.append(message % at_risk)
    return tuple(warnings)


def _tables(
    start: Normal, rate: Normal, scatter: float, at_risk: list[AtRisk]
) -> tuple[Table, ...]:
    spread = Table(
        _("Across the fleet"),
        (_("Quantity"), _("Mean"), _("Standard deviation")),
        (
            (_("As-left value"), number(float(start.mean)), number(start.sd)),
            (_("Drift per day"), number(float(rate.mean)), number(rate.sd)),
            (_("Scatter about an instrument's own line"), "0", number(scatter)),
        ),
    )
    recall = Table(
        _("Instruments to call in early, soonest first"),
        (_("Instrument"), _("Leaves tolerance about"), _("Due")),
        tuple((a.instrument, str(a.leaves_on), str(a.due_on)) for a in at_risk[:MOST_LISTED]),
    )
    return (spread, recall) if at_risk else (spread,)
