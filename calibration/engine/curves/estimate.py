"""The reliability curve that a history supports, by whichever route its records allow."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from calibration.engine.curves.average import AveragedCurve, average
from calibration.engine.curves.families import EXPONENTIAL, STEEP_WEAR, WEAR
from calibration.engine.history import Floats, Spans
from calibration.engine.result import CONFIDENCE
from core.engine.text import gettext as _

FEWEST_RECORDS = 10
FEW_FAILURES = 5
LEAST_SPREAD = 0.1
"""Below this standard deviation of ln(age), the records are as good as all at one interval."""
PLAIN_SHAPES = {1: EXPONENTIAL, 2: WEAR}
"""By Weibull exponent. Where the records cannot show a shape, the less favourable is taken."""
STEEP = 4
"""The exponent of `STEEP_WEAR`, which `lower` allows for too: past the data it is worse."""


@dataclass(frozen=True)
class Estimate:
    reliability: Callable[[Floats], Floats]
    interval: float
    lower: float
    """A bound if the curve keeps its shape. Past the reach of the records, nothing shows that."""
    warnings: tuple[str, ...]
    averaged: AveragedCurve | None = None


def shortfall(spans: Spans) -> str | None:
    if len(spans) < FEWEST_RECORDS:
        return _(
            "It takes %(needed)d repeat calibrations, and there are %(count)d. "
            "An instrument's first record only opens its history."
        ) % {"needed": FEWEST_RECORDS, "count": len(spans)}
    if spans.failures == len(spans):
        return (
            _(
                "Every instrument was found out of tolerance, so the interval is shorter than any "
                "on record. It takes some passes: calibrate again after much less than %d days."
            )
            % spans.days.min()
        )
    return None


def estimate(spans: Spans, target: float) -> Estimate:
    """Needs spans without a `shortfall`."""
    if not spans.failures:
        plain = min(
            (_unfailed(spans, target, power) for power in PLAIN_SHAPES), key=attrgetter("lower")
        )
        return replace(plain, lower=min(plain.lower, _unfailed(spans, target, STEEP).lower))
    warnings = []
    if spans.failures < FEW_FAILURES:
        warnings.append(
            _("Fewer than %d results were out of tolerance, so the estimate is rough.")
            % FEW_FAILURES
        )
    if np.log(spans.end).std() >= LEAST_SPREAD:
        curves = bounding = [average(spans, target)]
    else:
        curves = [average(spans, target, [shape]) for shape in PLAIN_SHAPES.values()]
        bounding = [*curves, average(spans, target, [STEEP_WEAR])]
        warnings.append(
            _(
                "All calibrations came at about the same interval, so the records cannot show how "
                "reliability falls with time. The less favourable of a constant failure rate and "
                "steady wear is taken."
            )
        )
    curve = min(curves, key=AveragedCurve.interval)
    lower = min(one.lower_bound(CONFIDENCE) for one in bounding)
    interval = curve.interval()
    return Estimate(curve.reliability, interval, min(lower, interval), tuple(warnings), curve)


def _unfailed(spans: Spans, target: float, power: int) -> Estimate:
    """The likelihood has no maximum, so find where a run of passes has a given chance.

    That chance is exp(-H/T^power), where H is the hazard that the spans would carry at T = 1.
    """
    hazard = -np.log(target) * np.sum(spans.end**power - spans.start**power)
    interval, lower = (hazard / -np.log([0.5, 1 - CONFIDENCE])) ** (1 / power)
    warning = _(
        "No instrument was found out of tolerance, so the records cannot show when that begins. "
        "The estimate takes the less favourable of a constant failure rate and steady wear."
    )
    return Estimate(
        lambda days: target ** ((days / interval) ** power),
        float(interval),
        float(lower),
        (warning,),
    )
