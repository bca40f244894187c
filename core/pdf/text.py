"""Paragraphs and tinted boxes. Nothing in their text is read as markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable

from core.charts.style import AMBER, GREEN, HAIRLINE, INK, NAVY, RED, tint
from core.fonts import REGULAR, draw_line, printable, width_of, wrap

Tone = Literal["good", "bad", "warning", "neutral"]
TONES: dict[Tone, str] = {"good": GREEN, "bad": RED, "warning": AMBER, "neutral": NAVY}

_BULLET_INDENT = 12
_BAR = 3
_FEWEST_LINES = 2  # on either side of a page break
_TALLEST_UNBROKEN_BOX = 120


@dataclass(frozen=True)
class Style:
    size: float
    colour: str = INK
    font: str = REGULAR
    before: float = 0
    after: float = 0
    centred: bool = False
    bullet: str | None = None
    """Any but None indents the text."""

    @property
    def leading(self) -> float:
        return self.size * 1.3


class Text(Flowable):
    def __init__(self, text: object, look: Style) -> None:
        super().__init__()
        self.text, self.look = printable(str(text)).strip(), look
        self.spaceBefore, self.spaceAfter = look.before, look.after
        self._indent = 0 if look.bullet is None else _BULLET_INDENT
        self._lines: list[str] = []
        self.width = 0.0

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        if self.text and available_width != self.width:
            room = available_width - self._indent
            self._lines = wrap(self.text, room, self.look.size, self.look.font)
        self.width, self.height = available_width, len(self._lines) * self.look.leading
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list["Text"]:
        self.wrap(available_width, available_height)
        count = min(int(available_height // self.look.leading), len(self._lines) - _FEWEST_LINES)
        if count < _FEWEST_LINES:
            return []
        continued = replace(self.look, bullet=self.look.bullet and "")
        first, rest = "\n".join(self._lines[:count]), "\n".join(self._lines[count:])
        return [Text(first, self.look), Text(rest, continued)]

    def draw(self) -> None:
        look, y = self.look, self.height - self.look.size
        self.canv.setFillColor(HexColor(look.colour))
        if look.bullet:
            draw_line(self.canv, 2, y, look.bullet, look.size, look.font)
        for line in self._lines:
            spare = self.width - width_of(line, look.size, look.font) if look.centred else 0
            draw_line(self.canv, self._indent + spare / 2, y, line, look.size, look.font)
            y -= look.leading


class Box(Flowable):
    """Tinted, with a bar at its left. A long one goes on over a page break."""

    def __init__(self, texts: Sequence[Text], tone: Tone, padding: float, after: float) -> None:
        super().__init__()
        self.texts, self.tone, self.padding, self.spaceAfter = texts, tone, padding, after

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        self.width = available_width
        self.height = sum(map(self._height_of, self.texts)) + 2 * self.padding + 1
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list[Flowable]:
        if self.wrap(available_width, available_height)[1] <= _TALLEST_UNBROKEN_BOX:
            return []
        room, rest = available_height - 2 * self.padding - 1, list(self.texts)
        first = []
        while rest and self._height_of(rest[0]) <= room:
            room -= self._height_of(rest[0])
            first.append(rest.pop(0))
        if rest and (halves := rest[0].split(self._inner_width, room - rest[0].spaceAfter)):
            first, rest = [*first, halves[0]], [halves[1], *rest[1:]]
        elif len(first) < 2:
            return []  # a heading does not stay behind alone
        return [Box(each, self.tone, self.padding, self.spaceAfter) for each in (first, rest)]

    def draw(self) -> None:
        canvas, colour = self.canv, TONES[self.tone]
        canvas.setFillColor(tint(colour, 0.06))
        canvas.setStrokeColor(HexColor(HAIRLINE))
        canvas.setLineWidth(0.4)
        canvas.rect(0, 0, self.width, self.height, fill=1)
        canvas.setFillColor(HexColor(colour))
        canvas.rect(0, 0, _BAR, self.height, stroke=0, fill=1)
        top = self.height - self.padding
        for text in self.texts:
            top -= self._height_of(text)
            text.drawOn(canvas, self.padding + 2 * _BAR, top + text.spaceAfter)

    @property
    def _inner_width(self) -> float:
        return float(self.width - 2 * self.padding - 3 * _BAR)

    def _height_of(self, text: Text) -> float:
        return text.wrap(self._inner_width, 0)[1] + text.look.after


def side_by_side(
    rows: Sequence[Sequence[Any]], widths: Sequence[float], *commands: Any, after: float = 0
) -> Flowable:
    """Each cell is a flowable or a list of them. `commands` are reportlab's for tables."""
    style = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
        *commands,
    ]
    return platypus.Table(rows, widths, style=style, spaceAfter=after)


def height_of(flowables: Sequence[Flowable], width: float) -> float:
    """One below the other, as a frame sets them: the spaces between two of them overlap."""
    height = space = 0.0
    for each in flowables:
        height += max(space, each.getSpaceBefore()) + each.wrap(width, 1e6)[1]
        space = each.getSpaceAfter()
    return height
