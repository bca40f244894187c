"""Charts in a PDF, with their words in whatever script they are in."""

from typing import Any

from reportlab.graphics.shapes import DirectDraw, Drawing, Group, String

from core.fonts import BOLD, REGULAR, draw_line, printable, width_of

_LEFT_OF_ANCHOR = {"middle": 0.5, "end": 1.0}


def fitted(drawing: Drawing, width: float, height: float) -> Drawing:
    scale = min(0.75, width / drawing.width, height / drawing.height)
    content = Group(_in_printable_text(drawing))
    content.scale(scale, scale)
    copy = Drawing(drawing.width * scale, drawing.height * scale, content)
    copy.hAlign = "CENTER"
    return copy


def _in_printable_text(node: Any) -> Any:
    if isinstance(node, Group):
        return Group(*map(_in_printable_text, node.contents), transform=node.transform)
    return _Words(node) if isinstance(node, String) else node


class _Words(DirectDraw):
    def __init__(self, string: String) -> None:
        self._string = string

    def drawDirectly(self, renderer: Any) -> None:  # noqa: N802
        string, canvas = self._string, renderer._canvas
        line, size = printable(string.text).replace("\n", " "), string.fontSize
        font = BOLD if "bold" in string.fontName.lower() else REGULAR
        x = string.x - _LEFT_OF_ANCHOR.get(string.textAnchor, 0) * width_of(line, size, font)
        canvas.setFillColor(string.fillColor)
        draw_line(canvas, x, string.y, line, size, font)
