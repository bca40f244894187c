"""A fault search as a tree: the first check on the left, and a row for each block on the right."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reportlab.graphics.shapes import Circle, Drawing, Group, Shape
from reportlab.lib.colors import HexColor

from core.charts import Axis, BarChart, Bars
from core.charts.style import GREEN, INK, NAVY, RED, TEXT_SIZE, stroke, text
from core.engine.numbers import number, percent
from core.engine.text import gettext as _
from core.fonts import shorten

MOST_ROWS = 32
MOST_LEVELS = 12
_WIDTH, _NAMES, _CHANCES = 720, 410, 640
_ROW, _HEAD, _RADIUS = 28, 30, 12

Stretch = tuple[int, int]
"""The first and the last suspect, from 1."""


@dataclass(frozen=True)
class CheckTree:
    """`checks` gives the block whose output is checked, for each stretch of suspects.

    A tree too large to read is cut short, with a stretch of blocks in one row.
    """

    title: str
    description: str
    checks: Mapping[Stretch, int]
    names: Sequence[str]
    chances: Sequence[float]
    minutes: Sequence[float]

    def as_chart(self) -> BarChart:
        return BarChart(self.title, self.names, [Bars(self.minutes)], Axis(_("Minutes to find")))

    def drawing(self) -> Drawing:
        levels, rows = self._shown()
        height = _HEAD + _ROW * len(rows)
        at = {row: (_NAMES - 8.0, height - _HEAD - _ROW * (n + 0.5)) for n, row in enumerate(rows)}
        step = (_NAMES - 8 - _RADIUS - 2) / len(levels)
        branches, checks = Group(), Group()
        for depth, stretches in reversed(list(enumerate(levels))):
            for stretch in stretches:
                bad, good = (at[half] for half in self._halves(stretch))
                x, y = at[stretch] = _RADIUS + 2 + depth * step, (bad[1] + good[1]) / 2
                branches.add(stroke([x, y, x, bad[1], *bad], RED, 1.5, "dashed"))
                branches.add(stroke([x, y, x, good[1], *good], GREEN, 1.5))
                checks.add(Circle(x, y, _RADIUS, fillColor=HexColor(NAVY), strokeColor=None))
                checks.add(text(x, y - 4, str(self.checks[stretch]), "middle", "#ffffff", size=12))
        words = [shape for row in rows for shape in self._row(row, at[row][1] - 4)]
        return Drawing(_WIDTH, height, *_heading(height - 14), branches, checks, *words)

    def _halves(self, stretch: Stretch) -> list[Stretch]:
        if (block := self.checks.get(stretch)) is None:
            return [stretch]
        return [(stretch[0], block), (block + 1, stretch[1])]

    def _shown(self) -> tuple[list[list[Stretch]], list[Stretch]]:
        """The checks level by level, and the rows in which they end."""
        levels, rows = list[list[Stretch]](), [(1, len(self.names))]
        while len(levels) < MOST_LEVELS:
            finer = [half for row in rows for half in self._halves(row)]
            if not len(rows) < len(finer) <= MOST_ROWS:
                break
            levels.append([row for row in rows if row in self.checks])
            rows = finer
        return levels, rows

    def _row(self, stretch: Stretch, y: float) -> Iterator[Shape]:
        first, last = stretch
        if first == last:
            name = self.names[first - 1]
            yield text(_WIDTH - 2, y, number(self.minutes[first - 1]), "end")
        else:
            name = _("%(first)s to %(last)s: see the table") % {"first": first, "last": last}
        yield text(_NAMES, y, shorten(name, _CHANCES - _NAMES - 55, TEXT_SIZE), colour=INK)
        yield text(_CHANCES, y, percent(sum(self.chances[first - 1 : last])), "end")


def _heading(y: float) -> Iterator[Shape]:
    yield Circle(8, y + 4, 6, fillColor=HexColor(NAVY), strokeColor=None)
    yield text(20, y, _("Check after this block"))
    yield stroke([165, y + 4, 191, y + 4], RED, 1.5, "dashed")
    yield text(197, y, _("Signal bad"))
    yield stroke([278, y + 4, 304, y + 4], GREEN, 1.5)
    yield text(310, y, _("Signal good"))
    yield text(_NAMES, y, _("Failed block"), bold=True)
    yield text(_CHANCES, y, _("Chance"), "end", bold=True)
    yield text(_WIDTH - 2, y, _("Minutes"), "end", bold=True)
