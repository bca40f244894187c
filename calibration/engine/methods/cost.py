"""The interval that costs least (Isaev, Kazakov and Shcherbakov, VNIIM, 1971, as a renewal cycle).

An instrument is good, out of tolerance unnoticed, or in the laboratory. With F = 1 - R, a day costs
(calibration cost + repair cost·F(T) + daily loss·∫F) / T.
"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_trapezoid

from calibration.engine.checks import require_not_negative, require_positive, require_probability
from calibration.engine.crossing import first_crossing
from calibration.engine.curves import estimate as curves
from calibration.engine.history import Floats, History
from calibration.engine.reach import reach_of_results
from calibration.engine.result import (
    EXTRAPOLATION,
    Curve,
    IntervalResult,
    Plot,
    Table,
    ceiling_warning,
    no_interval,
    not_enough_evidence,
    points,
)
from core.engine.numbers import DOWN, number, percent
from core.engine.text import gettext as _

ANCHOR = 0.85
"""The reliability near which the curve is fitted when no floor is given."""
MEAN_LIVES = 5
"""How far the search goes when the curve is typed in."""
GRID = np.concatenate(([0], np.geomspace(1e-5, 1, 100_000)))


def shortfall(history: History) -> str | None:
    return curves.shortfall(history.spans)


def cost(
    history: History,
    *,
    calibration_cost: float,
    repair_cost: float,
    daily_loss: float,
    reliability_floor: float | None = None,
    mean_days: float | None = None,
) -> IntervalResult:
    """R is exponential with `mean_days` if that is given, and fitted to the history otherwise."""
    require_positive(calibration_cost=calibration_cost, mean_days=mean_days)
    require_not_negative(repair_cost=repair_cost, daily_loss=daily_loss)
    require_probability(reliability_floor=reliability_floor)
    reliability: Callable[[Floats], Floats]
    if mean_days is not None:
        reliability, horizon = lambda days: np.exp(-days / mean_days), MEAN_LIVES * mean_days
        source = _("Instruments leave tolerance at a constant rate, as typed in.")
        warnings, reach = [], None
    elif advice := shortfall(history):
        return not_enough_evidence(advice)
    else:
        found = curves.estimate(history.spans, reliability_floor or ANCHOR)
        reach = reach_of_results(history.spans, reliability_floor or ANCHOR)
        reliability, horizon = found.reliability, EXTRAPOLATION * reach
        source = _("Instruments leave tolerance along the curve that is fitted to their records.")
        warnings = list(found.warnings)

    floor_days = first_crossing(lambda days: reliability(days) - (reliability_floor or -1), horizon)
    if floor_days == 0:
        return no_interval(_("The instruments are below the reliability floor from the first day."))
    days = GRID * (floor_days or horizon)
    failed = 1 - reliability(days)
    cycle = calibration_cost + repair_cost * failed[1:]
    daily = (cycle + daily_loss * cumulative_trapezoid(failed, days)) / days[1:]
    best = int(daily.argmin())
    interval, reached = float(days[best + 1]), float(1 - failed[best + 1])
    if best == len(daily) - 1:
        if floor_days:
            warnings.append(_("The reliability floor sets the interval; a longer one costs less."))
        elif mean_days is None:
            warnings.append(ceiling_warning(horizon))
        else:
            return no_interval(
                _("At these costs calibration never pays. Check them, or give a reliability floor.")
            )
    shown = np.linspace(interval / 5, min(3 * interval, days[-1]), 60)
    result = IntervalResult(
        interval_days=interval,
        assumptions=(
            source,
            _("An instrument out of tolerance causes the daily loss until its next calibration."),
            _("Every calibration leaves the instrument as good as new."),
        ),
        warnings=tuple(warnings),
        details={"daily_cost": float(daily[best]), "reliability": reached},
        tables=(
            Table(
                _("At the interval that costs least"),
                (_("Cost per instrument and day"), _("Found in tolerance")),
                ((number(daily[best]), percent(reached, side=DOWN)),),
            ),
        ),
        plot=Plot(
            _("Cost per instrument and day"),
            (Curve(_("Cost"), points(shown, np.interp(shown, days[1:], daily))),),
        ),
    )
    return result.within(reach) if reach else result
