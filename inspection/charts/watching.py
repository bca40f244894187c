"""Control charts and histograms. Only a histogram of units shows the specification limits."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.charts import GREY, NAVY, RED, Axis, Chart, Line, Points, Region, Rule, Steps
from core.charts.layers import Layer
from core.engine.numbers import number, percent
from core.engine.text import gettext as _
from inspection.engine.watching.control import ChartKind, Plotted
from inspection.queries.charts import Behaviour, ChartPoint

WIDTH = 1080


def location_chart(behaviour: Behaviour, unit: str) -> Chart:
    label = {
        ChartKind.READINGS: _("Reading"),
        ChartKind.DEFECTIVES: _("Defective in the sample"),
        ChartKind.DEFECTS: _("Defects per unit"),
    }.get(behaviour.kind, _("Mean of the sample"))
    share = percent if behaviour.kind is ChartKind.DEFECTIVES else None
    values = [point.value for point in behaviour.points]
    plotted = [point.location for point in behaviour.points]
    return _control_chart(behaviour, label, unit, values, plotted, 340, share)


def dispersion_chart(behaviour: Behaviour, unit: str) -> Chart | None:
    plotted = [point.dispersion for point in behaviour.points]
    if not (behaviour.limits and any(plotted)):
        return None
    label = _("Range") if behaviour.limits.by_ranges else _("Standard deviation")
    values = [each.value if each else math.nan for each in plotted]
    return _control_chart(behaviour, label, unit, values, plotted, 250)


def histogram_chart(behaviour: Behaviour, unit: str) -> Chart | None:
    if (bins := behaviour.histogram) is None:
        return None
    edges, heights = np.repeat(bins.edges, 2), [0, *np.repeat(bins.counts, 2), 0]
    layers: list[Layer] = [
        Region(list(zip(edges, heights, strict=True))),
        Line(edges, heights, colour=NAVY, width=1.2),
    ]
    if bins.deviation:
        z = np.linspace(-3.5, 3.5, 71)
        area = bins.total * (bins.edges[1] - bins.edges[0])
        density = area * np.exp(-(z**2) / 2) / (bins.deviation * math.sqrt(2 * math.pi))
        bell = bins.mean + z * bins.deviation
        layers.append(Line(bell, density, _("Normal law"), colour=GREY, dash="dotted"))
    layers += [
        Rule(x=behaviour.lower, label=_("Lower limit"), colour=RED),
        Rule(x=behaviour.upper, label=_("Upper limit"), colour=RED, row=1),
    ]
    ends = [x for x in (edges[0], edges[-1], behaviour.lower, behaviour.upper) if x is not None]
    margin = (max(ends) - min(ends)) / 15
    return Chart(
        _("Histogram"),
        Axis(_with_unit(_("Reading"), unit), low=min(ends) - margin, high=max(ends) + margin),
        Axis(_("Units"), low=0, high=1.25 * max(bins.counts), whole=True),
        layers,
        description=_("The latest %s readings.") % number(bins.total),
        width=540,
        height=300,
    )


def _control_chart(
    behaviour: Behaviour,
    label: str,
    unit: str,
    values: Sequence[float],
    plotted: Sequence[Plotted | None],
    height: int,
    write: Callable[[float], str] | None = None,
) -> Chart:
    places = np.arange(1, len(values) + 1)
    edges = np.append(places, len(values) + 1) - 0.5

    def limit(name: str) -> list[float]:
        return [getattr(each, name, math.nan) for each in (*plotted, plotted[-1])]

    layers = _baseline_shade(behaviour.points)
    if any(plotted):
        layers += [
            Steps(edges, limit("centre"), _("Centre"), colour=GREY, dash="solid", width=1),
            Steps(edges, limit("upper"), _("Control limits"), colour=RED, dash="dashed", width=1.3),
            Steps(edges, limit("lower"), colour=RED, dash="dashed", width=1.3),
        ]
    layers += [
        Line(places, values, colour=NAVY, dash="solid", width=1.2),
        Points(places, values, colour=NAVY, marker="circle", radius=2.5),
    ]
    if beyond := [i for i, each in enumerate(plotted) if each and each.is_signal]:
        at = [values[i] for i in beyond]
        layers.append(
            Points(places[beyond], at, _("Signal"), colour=RED, marker="diamond", radius=6)
        )
    description = _("%(signals)s of %(points)s points lie beyond the control limits.")
    return Chart(
        label,
        _lot_axis(behaviour.points),
        Axis(_with_unit(label, unit), format=write),
        layers,
        description=description % {"signals": len(beyond), "points": len(values)},
        width=WIDTH,
        height=height,
    )


def _baseline_shade(points: Sequence[ChartPoint]) -> list[Layer]:
    places = [place for place, point in enumerate(points, 1) if point.in_baseline]
    if not places:
        return []
    left, right = places[0] - 0.5, places[-1] + 0.5
    corners = [(left, -math.inf), (left, math.inf), (right, math.inf), (right, -math.inf)]
    return [Region(corners, _("Baseline"), colour=GREY)]


def _lot_axis(points: Sequence[ChartPoint]) -> Axis:
    def lot_at(place: float) -> str:
        lot = points[round(place) - 1].lot
        return lot if len(lot) <= 12 else f"…{lot[-11:]}"

    label = _("Lot, in the order of verdicts")
    return Axis(label, low=0.51, high=len(points) + 0.49, whole=True, format=lot_at)


def _with_unit(label: str, unit: str) -> str:
    return f"{label}, {unit}" if unit else label
