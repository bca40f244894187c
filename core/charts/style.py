"""The site's colours, and the dashes and markers that tell series apart without them."""

from dataclasses import dataclass
from typing import Literal

from reportlab import rl_config
from reportlab.graphics import shapes
from reportlab.lib.colors import Color, HexColor, white

from core.fonts import BOLD, REGULAR

rl_config.useA85 = 0  # it writes a PDF's streams as text, in pure Python and a quarter larger
rl_config.shapeChecking = 0  # it validates each attribute of each shape, at half a chart's time

NAVY = "#1f3a5f"
GREEN = "#1a7f4b"
RED = "#b42318"
AMBER = "#b54708"
GREY = "#667085"
INK = "#1d2939"
MUTED = "#475467"
HAIRLINE = "#d0d5dd"
GRID = "#eaecf0"

TEXT_SIZE = 13

Dash = Literal["solid", "dashed", "dotted", "dashdot", "long"]
Marker = Literal["circle", "square", "triangle", "diamond", "ring", "cross"]
Anchor = Literal["start", "middle", "end"]

_DASHES: dict[Dash, list[float] | None] = {
    "solid": None,
    "dashed": [7, 4],
    "dotted": [2, 3],
    "dashdot": [9, 3, 2, 3],
    "long": [14, 4],
}
_MARKERS: tuple[Marker, ...] = ("circle", "square", "triangle", "diamond", "ring", "cross")
# Green and red come last: they mean accept and reject.
_COLOURS = (NAVY, AMBER, "#0e7090", GREY, "#6941c6", GREEN, RED)
_OUTLINES = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "triangle": [(-1.15, -0.85), (1.15, -0.85), (0, 1.2)],
    "diamond": [(-1.25, 0), (0, -1.25), (1.25, 0), (0, 1.25)],
}


@dataclass(frozen=True)
class Pen:
    colour: str
    dash: Dash = "solid"
    marker: Marker = "circle"

    @classmethod
    def nth(cls, index: int) -> "Pen":
        """What the series at this position gets unless it asks for something else."""
        return cls(
            _COLOURS[index % len(_COLOURS)],
            list(_DASHES)[index % len(_DASHES)],
            _MARKERS[index % len(_MARKERS)],
        )


def tint(colour: str, strength: float) -> Color:
    """The colour thinned with white: 1 leaves it as it is."""
    red, green, blue = (1 - strength * (1 - part) for part in HexColor(colour).rgb())
    return Color(red, green, blue)


def text(
    x: float,
    y: float,
    words: str,
    anchor: Anchor = "start",
    colour: str = MUTED,
    *,
    size: float = TEXT_SIZE,
    bold: bool = False,
) -> shapes.String:
    return shapes.String(
        x,
        y,
        str(words),
        textAnchor=anchor,
        fillColor=HexColor(colour),
        fontName=BOLD if bold else REGULAR,
        fontSize=size,
    )


def stroke(
    points: list[float], colour: str, width: float = 1, dash: Dash = "solid"
) -> shapes.PolyLine:
    """A line through x0, y0, x1, y1, ..."""
    return shapes.PolyLine(
        points,
        strokeColor=HexColor(colour),
        strokeWidth=width,
        strokeDashArray=_DASHES[dash],
        strokeLineJoin=1,
    )


def wash(points: list[float], colour: str) -> shapes.Polygon:
    """A see-through area, so that the grid and other areas show beneath it."""
    return shapes.Polygon(points, fillColor=HexColor(colour), fillOpacity=0.12, strokeColor=None)


def mark(x: float, y: float, pen: Pen, radius: float = 3.5) -> shapes.Shape:
    colour = HexColor(pen.colour)
    if pen.marker == "circle":
        return shapes.Circle(x, y, radius, fillColor=colour, strokeColor=None)
    if pen.marker == "ring":
        return shapes.Circle(x, y, radius, fillColor=white, strokeColor=colour, strokeWidth=1.5)
    if pen.marker == "cross":
        return shapes.Group(
            stroke([x - radius, y - radius, x + radius, y + radius], pen.colour, 1.8),
            stroke([x - radius, y + radius, x + radius, y - radius], pen.colour, 1.8),
        )
    corners = [v for dx, dy in _OUTLINES[pen.marker] for v in (x + dx * radius, y + dy * radius)]
    return shapes.Polygon(corners, fillColor=colour, strokeColor=None)
