"""The interval at which the chance of being found in tolerance falls to the target.

This is the job of NCSLI RP-1's method S2, done on the single records, with no binning: see
`calibration.engine.curves`.
"""

import numpy as np

from calibration.engine.checks import require_probability
from calibration.engine.curves import estimate as curves
from calibration.engine.curves.average import AveragedCurve
from calibration.engine.history import History, Spans
from calibration.engine.observed import pass_rates
from calibration.engine.reach import reach_of_results
from calibration.engine.result import (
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
from core.engine.numbers import fixed, number, percent
from core.engine.text import gettext as _


def shortfall(history: History) -> str | None:
    return curves.shortfall(history.spans)


def reliability_curve(history: History, *, target: float) -> IntervalResult:
    return interval_from_spans(history.spans, target)


def interval_from_spans(spans: Spans, target: float) -> IntervalResult:
    require_probability(target=target)
    if advice := curves.shortfall(spans):
        return not_enough_evidence(advice)
    found = curves.estimate(spans, target)
    if found.interval < 1:
        return no_interval(
            _("So many results are out of tolerance that no interval reaches the target.")
        )
    interval = min(found.interval, EXTRAPOLATION * float(spans.days.max()))
    reach = reach_of_results(spans, target)
    shown = np.linspace(0, 1.1 * max(spans.end.max(), interval), 60)
    return IntervalResult(
        interval_days=interval,
        lower_days=found.lower,
        assumptions=(
            _("All instruments of the type age alike, and independently of each other."),
            _("The failure rate does not fall with age."),
            _("An adjustment renews an instrument; a pass without one does not."),
            _("When an instrument came in did not depend on whether it was in tolerance."),
        ),
        warnings=(
            *found.warnings,
            *_reach_warnings(spans, found.interval, interval),
            *_ageing_warnings(spans, found, min(found.lower, EXTRAPOLATION * reach), target),
        ),
        details={
            "records": len(spans),
            "failures": spans.failures,
            "families": _families(found.averaged) if found.averaged else [],
        },
        tables=_tables(spans, found.averaged),
        plot=Plot(
            _("Share in tolerance"),
            (Curve(_("Fitted curve"), points(shown, found.reliability(shown))),),
            pass_rates(spans.end, _observed_shares(spans, found)),
            (Level(_("Target"), target),),
            in_shares=True,
        ),
    ).within(reach)


def _observed_shares(spans: Spans, found: curves.Estimate) -> np.ndarray:
    """A result that follows an unadjusted pass counts only for the survivors up to that pass."""
    return spans.passed * np.where(spans.start > 0, found.reliability(spans.start), 1)


def _reach_warnings(spans: Spans, interval: float, held_to: float) -> tuple[str, ...]:
    if interval > held_to:
        return (_("The estimate is held to half as long again as the longest interval on record."),)
    if interval > spans.end.max():
        return (_("The estimate is longer than any interval on record, so it is a projection."),)
    if interval < spans.end.min():
        return (_("The estimate is shorter than any interval on record, so it is a projection."),)
    return ()


def _ageing_warnings(
    spans: Spans, found: curves.Estimate, days: float, target: float
) -> tuple[str, ...]:
    """The interval runs from an adjustment, but a due date also follows a pass without one."""
    once, twice = found.reliability(np.array([days, 2 * days]))
    if not spans.start.any() or twice >= target * once:
        return ()
    warning = _(
        "Some passes left without adjustment, and these instruments age: only %s of those would "
        "last a second interval. Adjust them at each calibration, or choose a shorter interval."
    )
    return (warning % percent(twice / once, 2),)


def _families(curve: AveragedCurve) -> list[dict[str, str | float]]:
    return [
        {"family": fit.family.name, "weight": float(weight), "interval_days": fit.interval}
        for fit, weight in zip(curve.fits, curve.weights, strict=True)
    ]


def _tables(spans: Spans, curve: AveragedCurve | None) -> tuple[Table, ...]:
    days = spans.days
    evidence = Table(
        _("Evidence"),
        (_("Repeat calibrations"), _("Out of tolerance"), _("Shortest, days"), _("Longest, days")),
        (tuple(fixed(n, 0) for n in (len(spans), spans.failures, days.min(), days.max())),),
    )
    if curve is None:
        return (evidence,)
    ranked = sorted(zip(curve.weights, curve.fits, strict=True), key=lambda pair: -pair[0])
    families = Table(
        _("Curves fitted, best supported first"),
        (_("Family"), _("Weight"), _("Its own interval, days")),
        tuple(
            (_(fit.family.title), percent(round(weight, 2)), number(fit.interval, 3))
            for weight, fit in ranked
        ),
    )
    return evidence, families
