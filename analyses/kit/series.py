"""The numbers behind a result's charts."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

from core.charts import Band, BarChart, Chart, Figure, Line, Points, Region, Rule


class Point(NamedTuple):
    x: Any
    y: Any
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Series:
    """`chart` counts from 1."""

    chart: int
    title: str
    name: str
    x_label: str
    y_label: str
    points: list[Point]


def series_of(figures: Iterable[Figure]) -> list[Series]:
    """A figure of another kind than `Chart` and `BarChart` gives its numbers by `as_chart()`."""
    found = []
    for place, figure in enumerate(figures, 1):
        chart = figure.as_chart() if hasattr(figure, "as_chart") else figure
        if isinstance(chart, BarChart):
            labels, named = ("", chart.axis.label), _bars(chart)
        elif isinstance(chart, Chart):
            labels, named = (chart.x.label, chart.y.label), _layers(chart)
        else:
            continue
        for name, rows in named:
            points = [Point(*map(_plain, row)) for row in rows]
            found.append(Series(place, figure.title, str(name or labels[1]), *labels, points))
    return found


def _bars(chart: BarChart) -> Iterator[tuple[str, Iterable[Any]]]:
    for bars in chart.series:
        yield bars.label, zip(map(str, chart.categories), bars.values, strict=True)


def _layers(chart: Chart) -> Iterator[tuple[str, Iterable[Any]]]:
    for layer in chart.layers:
        match layer:
            case Line():
                yield layer.label, zip(layer.x, layer.y, strict=True)
            case Points():
                bounds = (repeat(None) if b is None else b for b in (layer.lower, layer.upper))
                yield layer.label, zip(layer.x, layer.y, *bounds, strict=False)
            case Band():
                yield layer.label, zip(layer.x, repeat(None), layer.lower, layer.upper)
            case Region():
                yield layer.label, layer.corners
            case Rule() if (layer.x, layer.y) != (None, None):
                yield layer.label, [(layer.x, layer.y)]


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
