"""What a chart can show. A layer with a `label` gets a place in the legend."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np
from reportlab.graphics.shapes import Group, Shape

from core.charts import style
from core.charts.axes import Floats, Frame, Value, Values
from core.charts.style import GREY, INK, NAVY, TEXT_SIZE, Anchor, Dash, Marker, Pen
from core.fonts import printable, width_of

KEY_WIDTH = 26
MOST_POINTS = 600


class Layer:
    """Subclasses say which values they need room for, and how they are drawn."""

    is_series: ClassVar[bool] = False
    """A series takes the next colour, dash and marker."""
    is_clipped: ClassVar[bool] = True

    def extent(self) -> tuple[Values, Values]:
        raise NotImplementedError

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        raise NotImplementedError

    def key(self, default: Pen) -> tuple[str, Shape] | None:
        """The legend's words, and a sample drawn from (0, 0) to (KEY_WIDTH, 0)."""
        return None


@dataclass(frozen=True)
class Line(Layer):
    x: Values
    y: Values
    label: str = ""
    _: KW_ONLY
    colour: str | None = None
    dash: Dash | None = None
    marker: Marker | None = None
    width: float = 2

    is_series = True

    def extent(self) -> tuple[Values, Values]:
        return self.x, self.y

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        pen = self._pen(default)
        x, y = frame.x(self.x), frame.y(self.y)
        for run in _unbroken(*self._corners(x, y)):
            yield style.stroke(_flat(*run), pen.colour, self.width, pen.dash)
        if self.marker and len(x) <= MOST_POINTS / 6:
            shown = frame.holds(x, y)
            yield from (style.mark(*at, pen) for at in zip(x[shown], y[shown], strict=True))

    def key(self, default: Pen) -> tuple[str, Shape]:
        pen = self._pen(default)
        sample = Group(style.stroke([0, 0, KEY_WIDTH, 0], pen.colour, self.width, pen.dash))
        if self.marker:
            sample.add(style.mark(KEY_WIDTH / 2, 0, pen))
        return self.label, sample

    def _pen(self, default: Pen) -> Pen:
        return Pen(self.colour or default.colour, self.dash or default.dash, self.marker or "ring")

    def _corners(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return x, y


class Steps(Line):
    """Each y holds until the next x."""

    def _corners(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return _stairs(x, y)


@dataclass(frozen=True)
class Points(Layer):
    """Markers, with error bars from `lower` to `upper` where those are given."""

    x: Values
    y: Values
    label: str = ""
    _: KW_ONLY
    lower: Values | None = None
    upper: Values | None = None
    colour: str | None = None
    marker: Marker | None = None
    radius: float = 3.5

    is_series = True
    is_clipped = False

    def extent(self) -> tuple[Values, Values]:
        return self.x, [v for ys in (self.y, self.lower, self.upper) if ys is not None for v in ys]

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        pen = self._pen(default)
        x, y = frame.x(self.x), frame.y(self.y)
        shown = _distinct(x, y, np.flatnonzero(frame.holds(x, y)))
        for bound in (self.lower, self.upper):
            if bound is not None:
                ends = frame.y(bound)
                for i in shown[~np.isnan(ends[shown])]:
                    end = min(max(ends[i], frame.bottom), frame.top)
                    cap = [x[i] - 4, end, x[i] + 4, end] if end == ends[i] else []
                    yield style.stroke([x[i], y[i], x[i], end, *cap], pen.colour, 1.2)
        yield from (style.mark(x[i], y[i], pen, self.radius) for i in shown.tolist())

    def key(self, default: Pen) -> tuple[str, Shape]:
        return self.label, style.mark(KEY_WIDTH / 2, 0, self._pen(default), self.radius)

    def _pen(self, default: Pen) -> Pen:
        return Pen(self.colour or default.colour, marker=self.marker or default.marker)


@dataclass(frozen=True)
class Band(Layer):
    """The area between two curves. Infinite values reach the edge of the plot."""

    x: Values
    lower: Values
    upper: Values
    label: str = ""
    _: KW_ONLY
    colour: str = NAVY
    steps: bool = False

    def extent(self) -> tuple[Values, Values]:
        return self.x, [*self.lower, *self.upper]

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        x, lower, upper = frame.x(self.x), frame.y(self.lower), frame.y(self.upper)
        known = ~np.isnan(x + lower + upper)
        edges = [(x[known], lower[known]), (x[known][::-1], upper[known][::-1])]
        if self.steps:
            stairs = _stairs(x[known], upper[known])
            edges = [_stairs(*edges[0]), (stairs[0][::-1], stairs[1][::-1])]
        if known.sum() > 1:
            yield style.wash(_flat(*edges[0]) + _flat(*edges[1]), self.colour)

    def key(self, default: Pen) -> tuple[str, Shape]:
        return self.label, _patch(self.colour)


@dataclass(frozen=True)
class Region(Layer):
    """A shaded polygon through (x, y) corners. Infinite values reach the edge of the plot."""

    corners: Sequence[tuple[Value, Value]]
    label: str = ""
    _: KW_ONLY
    colour: str = NAVY

    def extent(self) -> tuple[Values, Values]:
        return [x for x, _ in self.corners], [y for _, y in self.corners]

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        across, up = self.extent()
        x, y = frame.x(across), frame.y(up)
        known = ~np.isnan(x + y)
        if known.sum() > 2:
            yield style.wash(_flat(x[known], y[known]), self.colour)

    def key(self, default: Pen) -> tuple[str, Shape]:
        return self.label, _patch(self.colour)


@dataclass(frozen=True, kw_only=True)
class Rule(Layer):
    """A reference line at `x` or at `y`, with its label written beside it."""

    x: Value = None
    y: Value = None
    label: str = ""
    colour: str = GREY
    dash: Dash = "dashed"
    row: int = 0
    """Moves the label of an upright line down so many rows, clear of a neighbour's."""

    is_clipped = False

    def extent(self) -> tuple[Values, Values]:
        return [self.x], [self.y]

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        (x,), (y,) = frame.x([self.x]), frame.y([self.y])
        if frame.left <= x <= frame.right:
            yield style.stroke([x, frame.bottom, x, frame.top], self.colour, 1.2, self.dash)
            fits = x + 8 + width_of(printable(str(self.label)), TEXT_SIZE) < frame.right
            height = frame.top - 15 * (self.row + 1)
            yield style.text(
                x + (5 if fits else -5), height, self.label, "start" if fits else "end"
            )
        if frame.bottom <= y <= frame.top:
            yield style.stroke([frame.left, y, frame.right, y], self.colour, 1.2, self.dash)
            height = y + 5 if y + 18 < frame.top else y - 14
            yield style.text(frame.right - 5, height, self.label, "end")


@dataclass(frozen=True)
class Label(Layer):
    """Words at a point of the plot, shifted by `dx` and `dy` drawing units."""

    x: Value
    y: Value
    text: str
    _: KW_ONLY
    colour: str = INK
    anchor: Anchor = "middle"
    bold: bool = False
    dx: float = 0
    dy: float = 0

    is_clipped = False

    def extent(self) -> tuple[Values, Values]:
        return [], []

    def shapes(self, frame: Frame, default: Pen) -> Iterator[Shape]:
        x, y = frame.x([self.x]), frame.y([self.y])
        if frame.holds(x, y).all():
            at = x[0] + self.dx, y[0] + self.dy - 4
            yield style.text(*at, self.text, self.anchor, self.colour, bold=self.bold)


def _patch(colour: str) -> Shape:
    corners: list[float] = [0, -6, KEY_WIDTH, -6, KEY_WIDTH, 6, 0, 6, 0, -6]
    return Group(style.wash(corners, colour), style.stroke(corners, colour, 0.5))


def _stairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def _unbroken(x: Floats, y: Floats) -> Iterator[tuple[Floats, Floats]]:
    """The stretches between missing values."""
    known = np.flatnonzero(~np.isnan(x + y))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(run) > 1:
            yield x[run], y[run]


def _flat(x: Floats, y: Floats) -> list[float]:
    """x0, y0, x1, y1, ... A long series keeps the ends and extremes of each column of pixels."""
    if len(x) > MOST_POINTS:
        starts = np.flatnonzero(np.diff(np.floor(x), prepend=-np.inf))
        ends = np.append(starts[1:], len(x)) - 1
        by_height = np.lexsort((y, np.repeat(starts, ends - starts + 1)))
        kept = np.unique(np.concatenate([starts, ends, by_height[starts], by_height[ends]]))
        x, y = x[kept], y[kept]
    return np.column_stack([x, y]).ravel().tolist()


def _distinct(x: Floats, y: Floats, shown: np.ndarray) -> np.ndarray:
    """Of markers that would hide each other, one; outliers always stay."""
    cell = 2.0
    while len(shown) > MOST_POINTS:
        cells = np.floor(x[shown] / cell) * 1e6 + np.floor(y[shown] / cell)
        shown = shown[np.sort(np.unique(cells, return_index=True)[1])]
        cell *= 1.5
    return shown
