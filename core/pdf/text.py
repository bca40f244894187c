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
_FEWEST_LINES = 2  # on either side of a page break
_TALLEST_UNBROKEN_BOX = 350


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

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        if self.text and available_width != self.width:
            room = available_width - self._indent
            self._lines = wrap(self.text, room, self.look.size, self.look.font)
        self.width, self.height = available_width, len(self._lines) * self.look.leading
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list[Flowable]:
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


def box(lines: Sequence[Text], tone: Tone, width: float, padding: float, after: float) -> Flowable:
    colour = TONES[tone]
    style: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("BACKGROUND", (0, 0), (-1, -1), tint(colour, 0.06)),
        ("BOX", (0, 0), (-1, -1), 0.4, HexColor(HAIRLINE)),
        ("LINEBEFORE", (0, 0), (0, -1), 3, HexColor(colour), "butt"),
        ("LEFTPADDING", (0, 0), (-1, -1), padding + 5),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding + 1),
    ]
    tall = height_of(lines, width) > _TALLEST_UNBROKEN_BOX
    return platypus.Table(
        [[list(lines)]], [width], style=style, spaceAfter=after, splitInRow=int(tall)
    )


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
