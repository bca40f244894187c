"""A whole study: one method's answer, and the interval in months that it supports."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from calibration.engine import every_point
from calibration.engine.history import History
from calibration.engine.months import DEFAULT_SERIES, round_down
from calibration.engine.registry import METHODS, VERSION
from calibration.engine.result import IntervalResult, ceiling_warning, no_interval, trial_warning
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import number
from core.engine.text import gettext as _

SENSIBLE_DAYS = (1 / 24, 1000 * 365)
LONG_DAYS = 10 * 365


def run_study(
    method: str, history: History, inputs: Mapping[str, Any], series: Sequence[int] = DEFAULT_SERIES
) -> dict[str, Any]:
    """The method's `IntervalResult` as JSON, with its recommendation."""
    try:
        with np.errstate(all="ignore"):
            result = _if_sensible(every_point.compute(METHODS[method], history, inputs))
        answer = json.loads(json.dumps(result.to_json(), allow_nan=False))
    except InputError:
        raise
    except (ArithmeticError, ValueError) as error:
        message = _("These numbers are too extreme to compute with. Check them and their units.")
        raise InputError(NO_FIELD, message) from error
    months = round_down(result.supported_days or 0, series)
    warnings = [*result.warnings, *_caveats(result, months)]
    if METHODS[method].needs_history and history.unknown_results:
        warnings.append(
            _("Calibrations with no known result, which count neither as pass nor as fail: %d.")
            % history.unknown_results
        )
    return answer | {
        "warnings": list(dict.fromkeys(warnings)),
        "recommended_months": months,
        "is_trial": result.is_trial(months),
        "series": list(series),
        "engine_version": VERSION,
    }


def _if_sensible(result: IntervalResult) -> IntervalResult:
    days = result.interval_days
    if days is None or SENSIBLE_DAYS[0] <= days <= SENSIBLE_DAYS[1]:
        return result
    reason = _("The method gives %s days, which makes no sense. Check the inputs and their units.")
    return no_interval(reason % number(days, 2))


def _caveats(result: IntervalResult, months: int | None) -> list[str]:
    caveats = []
    if result.reach_days and result.is_trial(months):
        caveats.append(trial_warning(result.reach_days))
    if result.ceiling_days and result.supported_days == result.ceiling_days:
        caveats.append(ceiling_warning(result.ceiling_days))
    if result.interval_days is not None and months is None:
        caveats.append(
            _("The evidence supports less than the shortest interval in the site's series.")
        )
    if (result.supported_days or 0) > LONG_DAYS:
        caveats.append(_("Few instruments hold their accuracy for over ten years. Start shorter."))
    return caveats
