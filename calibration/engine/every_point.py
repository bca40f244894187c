"""A drift method run on each point of a type's procedures. The worst point sets the interval."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from calibration.engine.checks import tolerance
from calibration.engine.history import History, PointErrors
from calibration.engine.registry import Method
from calibration.engine.result import IntervalResult, Plot, Table, no_interval, not_enough_evidence
from core.engine.errors import InputError
from core.engine.numbers import DOWN, fixed, number
from core.engine.text import gettext as _

ONE_VALUE_INPUTS = ("lower_limit", "upper_limit", "start_value", "days", "drifts")
"""Giving any of these asks for a study of the records' single value instead."""
_MOST_NAMED = 10


def compute(method: Method, history: History, inputs: Mapping[str, Any]) -> IntervalResult:
    """On every point if the method and the inputs allow it; otherwise on the records."""
    is_open = method.follows_values and all(inputs.get(name) is None for name in ONE_VALUE_INPUTS)
    if is_open and (points := history.points()):
        return _worst_point(method, history, points, inputs)
    if method.follows_values:
        tolerance(inputs.get("lower_limit"), inputs.get("upper_limit"))
    if method.name == "drift" and inputs.get("start_value") is None:
        raise InputError("start_value", _("Give the value that an instrument is adjusted to."))
    return method.compute(history, **inputs)


def _worst_point(
    method: Method, history: History, points: Sequence[PointErrors], inputs: Mapping[str, Any]
) -> IntervalResult:
    """The least of the points' bounds is a bound on the least of their intervals."""
    results: list[tuple[PointErrors, IntervalResult]] = []
    lacking: dict[str, str] = {}
    for point in points:
        own = history.of_values(point.errors)
        result = _at_point(method, own, point, inputs)
        if shortfall := method.lacks(own):
            lacking[point.name] = shortfall
        else:
            results.append((point, result))
    if not results:
        return not_enough_evidence(next(iter(lacking.values())))
    results.sort(key=lambda pair: (pair[1].supported_days or 0, pair[1].interval_days or 0))
    point, worst = results[0]
    if worst.interval_days is None:
        worst = no_interval(
            _("At %(point)s: %(reason)s") % {"point": point.name, "reason": worst.reason}
        )
    return replace(
        worst,
        assumptions=(
            *worst.assumptions,
            _("The target holds at each point alone. Fewer may meet all points at once."),
        ),
        warnings=(*worst.warnings, *_warnings(lacking, results[1:])),
        details={
            **worst.details,
            "worst_point": point.name,
            "points": [
                {"point": each.name, "interval_days": r.interval_days, "lower_days": r.lower_days}
                for each, r in results
            ],
        },
        tables=(_table(results), *worst.tables),
        plot=worst.plot and _named(worst.plot, point),
    )


def _at_point(
    method: Method, history: History, point: PointErrors, inputs: Mapping[str, Any]
) -> IntervalResult:
    given = {**inputs, "lower_limit": -point.limit, "upper_limit": point.limit}
    if method.name == "drift":
        given |= _start(history, point, inputs.get("start_uncertainty", 0))
    try:
        return method.compute(history, **given)
    except InputError as error:
        if "start_value" not in error.messages:
            raise
        return no_interval(_("Instruments leave calibration outside the tolerance."))


def _start(history: History, point: PointErrors, more: float) -> dict[str, float]:
    """Where instruments leave calibration: not all are adjusted to the nominal."""
    if more:
        message = _("Leave this at 0 for a study of the points: each has its own uncertainty.")
        raise InputError("start_uncertainty", message)
    left = [
        record.value_left
        for record in history.records
        if record.value_left is not None and record.left_in_tolerance is not False
    ] or [0.0]
    spread = math.hypot(point.standard_uncertainty, np.std(left))
    return {"start_value": float(np.mean(left)), "start_uncertainty": spread}


def _named(plot: Plot, point: PointErrors) -> Plot:
    return plot if plot.in_shares else replace(plot, y_label=_("Error, %s") % point.name)


def _warnings(lacking: Mapping[str, str], others: list[tuple[Any, IntervalResult]]) -> list[str]:
    at_risk = {one["instrument"] for _point, r in others for one in r.details.get("at_risk", ())}
    lists = {
        _("These points have too few readings to count, and may be worse: %s."): list(lacking),
        _("On course to leave tolerance at another point before they are due: %s."): sorted(
            at_risk
        ),
    }
    return [sentence % _some(names) for sentence, names in lists.items() if names]


def _some(names: list[str]) -> str:
    more = [_("and %d more") % (len(names) - _MOST_NAMED)] if len(names) > _MOST_NAMED else []
    return "; ".join([*names[:_MOST_NAMED], *more])


def _table(results: list[tuple[PointErrors, IntervalResult]]) -> Table:
    def days(value: float | None) -> str:
        return fixed(value, 0, DOWN)

    return Table(
        _("Every point, worst first"),
        (_("Point"), _("Tolerance"), _("Estimate, days"), _("90% bound, days")),
        tuple(
            (point.name, number(point.limit), days(result.interval_days), days(result.lower_days))
            for point, result in results
        ),
    )
