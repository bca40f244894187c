"""Probability paper: axes on which the fitted distribution is a straight line."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from analyses.engine.life.laws import LAWS
from analyses.kit.method import Json
from analyses.methods.life.wording import unit_of
from core.charts import GREY, NAVY, Axis, Chart, Line, Points
from core.charts.layers import Layer
from core.charts.style import Pen
from core.engine.numbers import percent

_DECADES = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999)
_BETWEEN = (0.02, 0.05, 0.2, 0.3, 0.7, 0.99)


def paper(
    title: str, inputs: Json, result: Json, plotted: Sequence[Json], layers: Sequence[Layer]
) -> Chart:
    """It spans the plotted failures, and the fit around its B10 life."""
    shares = [position["probability"] for position in plotted] or [0.1]
    low = max((mark for mark in _DECADES if mark < min(*shares, 0.011)), default=min(shares))
    high = 0.99 if max(shares) < 0.99 else max(0.999, (1 + max(shares)) / 2)
    high = 0.5 if max(shares) < 0.05 else high
    times = [position["time"] for position in plotted]
    shown = (row for row in result["percentiles"] if low <= row["probability"] <= min(high, 0.9))
    times += [time for row in shown if (time := row["value"] or row["lower"])]
    return Chart(
        title,
        Axis(unit_of(inputs).capitalize(), min(times) / 2, max(times) * 2, log=True),
        Axis(
            _("Share that has failed"),
            low,
            high,
            format=percent,
            warp=LAWS[inputs["distribution"]].quantile,
            ticks=sorted(_DECADES + (_BETWEEN if low >= 0.001 else ())),
        ),
        layers,
        height=440 + 20 * (len(layers) // 5),
    )


def fit_lines(inputs: Json, result: Json, label: str) -> list[Line]:
    rows, names = result["percentiles"], {"confidence": percent(inputs["confidence"], 8)}
    shares = [row["probability"] for row in rows]
    value, lower, upper = ([row[key] for row in rows] for key in ("value", "lower", "upper"))
    lines = [
        Line(lower, shares, _("Lower %(confidence)s bound") % names, colour=NAVY, dash="dashed"),
        Line(value, shares, label, colour=NAVY, dash="solid"),
        Line(upper, shares, _("Upper %(confidence)s bound") % names, colour=GREY, dash="dotted"),
    ]
    return [line for line in lines if any(line.x)]


def failure_points(plot: Sequence[Json], label: str, pen: Pen) -> Points:
    times, shares = ([position[key] for position in plot] for key in ("time", "probability"))
    return Points(times, shares, label, colour=pen.colour, marker=pen.marker)
