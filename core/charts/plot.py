"""A chart of layers over two axes."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from reportlab.graphics.shapes import Drawing, Group, Path

from core.charts import furniture
from core.charts.axes import Axis, Frame, fit, floats
from core.charts.layers import Layer
from core.charts.style import Pen


@dataclass(frozen=True)
class Chart:
    """Layers are drawn in order, the last on top.

    The title and description are not drawn: screen readers speak them, and a PDF uses the title as
    its caption. Text keeps its size, so a chart for a narrow column needs a smaller `width`.
    """

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    description: str = ""
    width: float = 720
    height: float = 340

    def drawing(self) -> Drawing:
        extents = [layer.extent() for layer in self.layers] or [([], [])]
        xs, ys = (np.concatenate([floats(v) for v in side]) for side in zip(*extents, strict=True))
        across = fit(self.x, xs, max(2, int(self.width / 100)))
        up = fit(self.y, ys, max(2, int(self.height / 52)))
        left = furniture.left_margin(up, self.y.label)
        right = self.width - furniture.right_margin(across)

        pens = self._pens()
        keys = (layer.key(pen) for layer, pen in zip(self.layers, pens, strict=True))
        legend, legend_height = furniture.legend(filter(None, keys), left, right)
        # A legend of many rows, as on a phone, must not squeeze the plot.
        height = self.height + max(0, legend_height - 2 * furniture.ROW_HEIGHT)
        legend.translate(0, height)
        top = height - legend_height - 10
        frame = Frame(left, 44 if self.x.label else 24, right, top, across, up)

        drawing = Drawing(self.width, height, legend)
        drawing.add(Group(*furniture.left_axis(frame, self.y.label)))
        drawing.add(Group(*furniture.bottom_axis(frame, self.x.label)))
        for layer, pen in zip(self.layers, pens, strict=True):
            clip = [_window(frame)] if layer.is_clipped else []
            drawing.add(Group(*clip, *layer.shapes(frame, pen)))
        return drawing

    def _pens(self) -> list[Pen]:
        series_so_far = np.cumsum([layer.is_series for layer in self.layers])
        return [Pen.nth(int(count) - 1) for count in series_so_far]


def _window(frame: Frame) -> Path:
    """A little larger than the plot, so that a line along its edge keeps its width."""
    window = Path(isClipPath=True, fillColor=None, strokeColor=None)
    window.moveTo(frame.left - 1, frame.bottom - 1)
    window.lineTo(frame.right + 1, frame.bottom - 1)
    window.lineTo(frame.right + 1, frame.top + 1)
    window.lineTo(frame.left - 1, frame.top + 1)
    window.closePath()
    return window
