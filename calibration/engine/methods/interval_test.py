"""Keep, shorten or lengthen the current interval (NCSLI RP-1, method A3).

With g of n in tolerance and target R, the confidence that the true rate differs from R is
Q = 1 - 2·(the binomial tail from g outwards). If Q > 1/2 the interval is multiplied by
10^((g/n - R)·Q), within a factor of two either way. A longer interval is untried, so it is
recommended as a trial step.
"""

import numpy as np
from scipy.special import bdtr, bdtrc

from calibration.engine.checks import require_positive, require_probability
from calibration.engine.history import History
from calibration.engine.observed import pass_rates
from calibration.engine.result import (
    EXTRAPOLATION,
    IntervalResult,
    Level,
    Plot,
    Table,
    not_enough_evidence,
)
from core.engine.errors import InputError
from core.engine.numbers import DOWN, fixed, percent
from core.engine.text import gettext as _

FEWEST_RECORDS = 5
LARGEST_CHANGE = 2
WINDOW = 56 / 365
"""A span is near the current interval if it lies within this share of it: 8 weeks in a year."""


def shortfall(history: History) -> str | None:
    if len(history.spans) >= FEWEST_RECORDS:
        return None
    return _(
        "It takes %(needed)d repeat calibrations near the current interval; there are %(count)d."
    ) % {"needed": FEWEST_RECORDS, "count": len(history.spans)}


def interval_test(
    history: History,
    *,
    current_days: float,
    target: float,
    calibrations: int | None = None,
    in_tolerance: int | None = None,
) -> IntervalResult:
    """The two counts come from the history unless they are given."""
    require_positive(current_days=current_days)
    require_probability(target=target)
    typed = calibrations is not None or in_tolerance is not None
    passes, count = _typed(in_tolerance, calibrations) if typed else _near(history, current_days)
    window = {"from": fixed(current_days * (1 - WINDOW), 0)}
    window["to"] = fixed(current_days * (1 + WINDOW), 0)
    if count < FEWEST_RECORDS:
        return not_enough_evidence(
            _(
                "It takes %(needed)d calibrations made %(from)s to %(to)s days after the one "
                "before; there are %(count)d."
            )
            % {"needed": FEWEST_RECORDS, "count": count, **window}
        )
    rate = passes / count
    tail = bdtr(passes, count, target) if rate <= target else bdtrc(passes - 1, count, target)
    confidence = max(0.0, float(1 - 2 * tail))
    factor = 10 ** ((rate - target) * confidence) if confidence > 0.5 else 1
    warnings = []
    if factor == 1:
        warnings.append(
            _("The records give no clear reason for a change, which is not proof that it is right.")
        )
    if not 1 / LARGEST_CHANGE <= factor <= LARGEST_CHANGE:
        warnings.append(_("The change is held to a factor of two. Test again at the new interval."))
    source = _("Only calibrations made %(from)s to %(to)s days after the one before are counted.")
    longest = current_days if typed else float(history.spans.days.max())
    return IntervalResult(
        interval_days=current_days * min(max(factor, 1 / LARGEST_CHANGE), LARGEST_CHANGE),
        reach_days=current_days,
        ceiling_days=EXTRAPOLATION * min(current_days, longest),
        assumptions=(
            _("The counts were typed in.") if typed else source % window,
            _("Each result is independent, with the same chance of being in tolerance."),
        ),
        warnings=tuple(warnings),
        details={"calibrations": count, "in_tolerance": passes, "confidence": confidence},
        tables=(
            Table(
                _("Results at the current interval"),
                (_("Calibrations"), _("In tolerance"), _("Target"), _("Confidence in a change")),
                (
                    (
                        f"{count:,}",
                        percent(rate, side=DOWN),
                        percent(target, 8),
                        percent(confidence, 2, DOWN),
                    ),
                ),
            ),
        ),
        plot=None if typed else _plot(history, target),
    )


def _typed(in_tolerance: int | None, calibrations: int | None) -> tuple[int, int]:
    if in_tolerance is None or calibrations is None:
        missing = "in_tolerance" if in_tolerance is None else "calibrations"
        raise InputError(missing, _("Give both counts, or neither to use the register."))
    if not 0 <= in_tolerance <= calibrations:
        raise InputError("in_tolerance", _("Enter a count from 0 to the number of calibrations."))
    return in_tolerance, calibrations


def _near(history: History, current_days: float) -> tuple[int, int]:
    near = np.abs(history.spans.days - current_days) <= WINDOW * current_days + 1e-9
    return int(history.spans.passed[near].sum()), int(near.sum())


def _plot(history: History, target: float) -> Plot:
    spans = history.spans
    observed = pass_rates(spans.days, spans.passed)
    return Plot(
        _("Share in tolerance"), (), observed, (Level(_("Target"), target),), in_shares=True
    )
