"""Bars by category: upright or horizontal, stacked when there are several series."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
from reportlab.graphics.shapes import Drawing, Group, Path, Rect, Shape
from reportlab.lib.colors import HexColor, white

from core.charts import furniture
from core.charts.axes import Axis, Floats, Frame, Scale, Values, fit, floats
from core.charts.layers import KEY_WIDTH, Layer
from core.charts.style import GREY, INK, TEXT_SIZE, Pen, stroke, text
from core.engine.numbers import number, percent
from core.fonts import shorten

_ROW_HEIGHT = 28
_HATCH_GAP = 7


@dataclass(frozen=True)
class Bars:
    """One value, zero or more, for each category. Later series are hatched as well as coloured."""

    values: Values
    label: str = ""
    colour: str | None = None


@dataclass(frozen=True)
class BarChart:
    title: str
    categories: Sequence[str]
    series: Sequence[Bars]
    axis: Axis = field(default_factory=Axis)
    _: KW_ONLY
    horizontal: bool = False
    """Suits long names; the height then follows from the number of categories."""
    notes: Sequence[str] | None = None
    """Words at the end of each bar, in place of its total."""
    rules: Sequence[Layer] = ()
    """Reference lines on the value axis: `Rule(y=...)`, or `Rule(x=...)` when horizontal."""
    description: str = ""
    width: float = 720
    height: float = 300

    @classmethod
    def pareto(
        cls, title: str, amounts: Mapping[str, float], axis: Axis, *, width: float = 720
    ) -> "BarChart":
        """The largest first, each with its share of the whole."""
        names = sorted(amounts, key=lambda name: -amounts[name])
        values = floats([amounts[name] for name in names])
        shares = values / (values.sum() or 1)
        notes = [
            f"{(axis.format or number)(value)} ({percent(share, 2)})"
            for value, share in zip(values, shares, strict=True)
        ]
        return cls(title, names, [Bars(values)], axis, horizontal=True, notes=notes, width=width)

    def drawing(self) -> Drawing:
        names = [str(name) for name in self.categories]
        rows = [np.zeros(len(names)), *(floats(bars.values) for bars in self.series)]
        edges = np.cumsum(np.nan_to_num(rows, posinf=0, neginf=0).clip(min=0), axis=0)
        write = self.axis.format or number
        notes = [str(note) for note in self.notes or [write(t) if t else "" for t in edges[-1]]]
        ruled = [floats(rule.extent()[0 if self.horizontal else 1]) for rule in self.rules]
        axis = replace(self.axis, low=self.axis.low or 0)
        values = fit(axis, np.concatenate([edges[-1], *ruled]), 5)
        slots = Scale(0, max(1, len(names)), False, [])

        colours = [bars.colour or Pen.nth(n).colour for n, bars in enumerate(self.series)]
        keys = [
            (bars.label, _bar(0, -6, KEY_WIDTH, 6, colours[n], n))
            for n, bars in enumerate(self.series)
        ]
        if self.horizontal:
            left = min(furniture.widest(names), max(self.width / 3, 150)) + 12
            right = self.width - max(furniture.widest(notes) + 10, furniture.right_margin(values))
            legend, legend_height = furniture.legend(keys, left, right)
            bottom = 44 if self.axis.label else 24
            frame = Frame(left, bottom, right, bottom + slots.high * _ROW_HEIGHT, values, slots)
            height = frame.top + legend_height + 6
            body = self._horizontal(frame, names, edges, colours, notes)
        else:
            left, right = furniture.left_margin(values, self.axis.label), self.width - 12
            legend, legend_height = furniture.legend(keys, left, right)
            height = self.height
            frame = Frame(left, 24, right, height - legend_height - 20, slots, values)
            body = self._upright(frame, names, edges, colours, notes)
        legend.translate(0, height)
        rules = [shape for rule in self.rules for shape in rule.shapes(frame, Pen(GREY))]
        return Drawing(self.width, height, legend, *body, *rules)

    def _horizontal(
        self, frame: Frame, names: list[str], edges: Floats, colours: list[str], notes: list[str]
    ) -> Iterator[Shape]:
        yield from furniture.bottom_axis(frame, self.axis.label)
        for index, name in enumerate(names):
            y = frame.top - (index + 0.5) * _ROW_HEIGHT
            x = frame.x(edges[:, index]).clip(frame.left, frame.right)
            for n in np.flatnonzero(np.diff(x)).tolist():
                yield _bar(x[n], y - 9, x[n + 1], y + 9, colours[n], n)
            yield text(frame.left - 8, y - 4, shorten(name, frame.left - 11, TEXT_SIZE), "end", INK)
            yield text(x[-1] + 6, y - 4, notes[index])

    def _upright(
        self, frame: Frame, names: list[str], edges: Floats, colours: list[str], notes: list[str]
    ) -> Iterator[Shape]:
        yield from furniture.left_axis(frame, self.axis.label)
        slot = (frame.right - frame.left) / frame.across.high
        half = min(slot * 0.36, 36)
        named_every = math.ceil((min(furniture.widest(names), 70) + 8) / slot)
        notes_fit = furniture.widest(notes) < slot
        for index, name in enumerate(names):
            x = frame.left + (index + 0.5) * slot
            y = frame.y(edges[:, index]).clip(frame.bottom, frame.top)
            for n in np.flatnonzero(np.diff(y)).tolist():
                yield _bar(x - half, y[n], x + half, y[n + 1], colours[n], n)
            if index % named_every == 0:
                words = shorten(name, slot * named_every - 4, TEXT_SIZE)
                yield text(x, frame.bottom - 17, words, "middle")
            if notes_fit:
                yield text(x, y[-1] + 5, notes[index], "middle")
        yield stroke([frame.left, frame.bottom, frame.right, frame.bottom], GREY)


def _bar(left: float, bottom: float, right: float, top: float, colour: str, series: int) -> Group:
    width, height = right - left, top - bottom
    body = Rect(left, bottom, width, height, fillColor=HexColor(colour), strokeColor=None)
    hatch = Path(strokeColor=white, strokeWidth=1.2, fillColor=None)
    # Plain, rising, falling, crossed: the two low bits of the series' position.
    for bit, origin, direction in ((1, left, 1), (2, right, -1)):
        for offset in np.arange(_HATCH_GAP / 2 - height, width, _HATCH_GAP) if series & bit else ():
            start, end = max(offset, 0), min(offset + height, width)
            hatch.moveTo(origin + direction * start, bottom + start - offset)
            hatch.lineTo(origin + direction * end, bottom + end - offset)
    return Group(body, hatch) if hatch.points else Group(body)
