"""Setting a `Cover` on one page. The type gets smaller until all of it fits; nothing is cut."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from reportlab.lib.colors import HexColor
from reportlab.platypus import CondPageBreak, Flowable

from core.charts.style import AMBER, HAIRLINE, INK, MUTED, NAVY
from core.fonts import BOLD, REGULAR, printable, width_of
from core.pdf.cover import Check, Cover, Figure, Part, Reservation
from core.pdf.page import WIDTH
from core.pdf.signatures import SignatureBox
from core.pdf.tables import Column, Table
from core.pdf.text import TONES, Box, Style, Text, height_of, side_by_side

_SCALES = (1.08, 1, 0.94, 0.88, 0.82, 0.76, 0.7)
_COLUMNS = 4
_GUTTER = 10
_LONG_SUBTITLE = 150


def set_cover(
    cover: Cover, title: str, subtitle: str, check: Check | None, signed: SignatureBox, room: float
) -> tuple[list[Flowable], list[Flowable]]:
    """The page's text, and the foot that stands below it. Together they have `room`.

    If even the smallest type is too large, the reservations come first, the text runs on, and the
    foot says so.
    """
    foot = _foot(check, signed)
    room -= height_of(foot, WIDTH)
    for scale in _SCALES:
        setter = _Setter(cover, scale)
        story = [
            *setter.title(title, subtitle),
            *setter.particulars(),
            setter.verdict(),
            *setter.parts(),
            *setter.reservations(),
        ]
        if height_of(story, WIDTH) < room:
            return story, foot
    story = [*setter.title(title, subtitle), setter.verdict(), *setter.reservations()]
    story += setter.particulars()
    for part in cover.parts:
        story += [CondPageBreak(60), *setter.part(part)]
    continued = _("This certificate goes on overleaf, and is not complete without the next page.")
    return story, [Text(continued, Style(9.5, AMBER, BOLD)), *foot]


def _foot(check: Check | None, signed: SignatureBox) -> list[Flowable]:
    small = Style(7.5, MUTED, before=3)
    foot: list[Flowable] = [
        Text(_("Signature"), Style(10.5, NAVY, BOLD, before=8, after=3)),
        signed,
    ]
    if not signed.signatories:
        note = _(
            "A manager signs electronically, with their password. If the box is empty, no manager "
            "has signed this copy."
        )
        foot.append(Text(note, small))
    if check and check.address:
        text = _("Check that this file is genuine and still in force at %s") % check.address
        foot.append(Text(text, Style(8.5, INK, before=2)))
    elif check:
        text = _("To learn whether it is genuine and still in force, give the issuer this code: %s")
        foot.append(Text(text % check.code, Style(8.5, INK, before=2)))
    return foot


@dataclass(frozen=True)
class _Setter:
    cover: Cover
    scale: float

    def title(self, title: str, subtitle: str) -> list[Flowable]:
        return [
            self._text(title, 21, NAVY, BOLD, after=1),
            self._text(subtitle, 11.5 if len(subtitle) < _LONG_SUBTITLE else 9.5, MUTED, after=9),
        ]

    def particulars(self) -> Iterator[Flowable]:
        """In a grid, where a long value takes as many columns as it needs."""
        unit = WIDTH / _COLUMNS
        rows: list[list[tuple[int, list[Text]]]] = []
        for name, value in self.cover.particulars:
            needed = width_of(printable(value), 10 * self.scale) + _GUTTER
            span = min(_COLUMNS, int(needed // unit) + 1)
            if not rows or sum(taken for taken, _cell in rows[-1]) + span > _COLUMNS:
                rows.append([])
            rows[-1].append((span, [self._text(name, 7.5, MUTED), self._text(value, 10)]))
        for row in rows:
            widths = [span * unit for span, _cell in row]
            widths[-1] += WIDTH - sum(widths)
            after = (11 if row is rows[-1] else 5) * self.scale
            yield side_by_side([[cell for _span, cell in row]], widths, after=after)

    def verdict(self) -> Flowable:
        cover = self.cover
        lines = [
            self._text(cover.headline, 22, TONES[cover.tone], BOLD, after=1),
            self._text(cover.statement, 10.5),
        ]
        if cover.warnings:
            text = ngettext(
                "Subject to %d reservation below.",
                "Subject to %d reservations below.",
                cover.warnings,
            )
            lines.append(self._text(text % cover.warnings, 10.5, AMBER, BOLD))
        return Box(lines, cover.tone, 8 * self.scale, after=0)

    def parts(self) -> Iterator[Flowable]:
        for part in self.cover.parts:
            yield from self.part(part)

    def part(self, part: Part) -> Iterator[Flowable]:
        yield self._heading(part.heading)
        if part.text:
            yield self._text(part.text, 9.5, after=5)
        if part.figures:
            yield self._figures(part.figures)
        if part.rows:
            yield self._table(part.rows)
        if part.note:
            yield self._text(part.note, 8.5, MUTED)

    def reservations(self) -> Iterator[Flowable]:
        if self.cover.reservations:
            yield self._heading(_("Reservations") if self.cover.warnings else _("Notes"))
        yield from map(self._reservation, self.cover.reservations)

    def _reservation(self, each: Reservation) -> Flowable:
        lines = [self._text(each.heading, 9, TONES[each.tone], BOLD), self._text(each.text, 9)]
        return Box(lines, each.tone, 3 * self.scale, after=4 * self.scale)

    def _figures(self, figures: Sequence[Figure]) -> Flowable:
        width = WIDTH / len(figures)
        widest = max(width_of(printable(each.value), self.scale, BOLD) for each in figures)
        size = min(15, (width - 2 * _GUTTER) / widest)  # a number must never break across lines
        cells = [
            [
                self._text(each.name, 8, MUTED),
                self._text(each.value, size, NAVY, BOLD),
                self._text(each.meaning, 9),
            ]
            for each in figures
        ]
        everywhere = (0, 0), (-1, -1)
        return side_by_side(
            [cells],
            [width] * len(cells),
            ("GRID", *everywhere, 0.5, HexColor(HAIRLINE)),
            *((f"{side}PADDING", *everywhere, _GUTTER - 2) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", *everywhere, 5 * self.scale) for side in ("TOP", "BOTTOM")),
            after=4 * self.scale,
        )

    def _table(self, rows: Sequence[Sequence[str]]) -> Flowable:
        columns = [
            Column(heading, 3 + max(*map(len, heading.split()), min(30, max(map(len, cells)))))
            for heading, *cells in zip(*rows, strict=True)
        ]
        table = Table.of(columns, rows[1:], WIDTH, 8.5 * self.scale)
        table.spaceAfter = 4
        return table

    def _heading(self, text: str) -> Text:
        return self._text(text, 10.5, NAVY, BOLD, before=10, after=3)

    def _text(
        self, text: str, size: float, colour: str = INK, font: str = REGULAR, **spaces: Any
    ) -> Text:
        scaled: dict[str, Any] = {name: space * self.scale for name, space in spaces.items()}
        return Text(text, Style(size * self.scale, colour, font, **scaled))
