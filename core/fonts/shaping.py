"""Measuring and drawing one line of `printable` text, in whatever fonts and directions it needs."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from core.fonts.direction import from_the_left, levels_of
from core.fonts.faces import REGULAR, Face, faces_for, is_plain


class _Glyph(NamedTuple):
    """Placed from the start of its run, in thousandths of the font's size."""

    number: int
    x: int
    y: int


@dataclass(frozen=True)
class _Run:
    text: str
    """From left to right, as viewers expect it."""
    face: Face
    glyphs: list[_Glyph]
    width: int


def width_of(line: str, size: float, font: str = REGULAR) -> float:
    if is_plain(line):
        return float(stringWidth(line, font, size))
    return sum(run.width for run in _runs(line, faces_for(font))) * size / 1000


def draw_line(canvas: Canvas, x: float, y: float, line: str, size: float, font: str) -> None:
    """From `x` to the right, in the canvas's fill colour."""
    if is_plain(line):
        canvas.setFont(font, size)
        canvas.drawString(x, y, line)
        return
    for run in _runs(line, faces_for(font)):
        # So that searching and copying find the letters, not the glyphs made of them.
        canvas.addLiteral(f"/Span <</ActualText <FEFF{run.text.encode('utf-16-be').hex()}>>> BDC")
        canvas.setFont(run.face.font.fontName, size)
        for first, characters in _stretches(run):
            canvas.drawString(x + first.x * size / 1000, y + first.y * size / 1000, characters)
        canvas.addLiteral("EMC")
        x += run.width * size / 1000


def _stretches(run: _Run) -> list[tuple[_Glyph, str]]:
    """Glyphs that follow each other by their own widths are drawn as one string."""
    stretches: list[tuple[_Glyph, str]] = []
    end = 0.0
    for glyph in run.glyphs:
        character = run.face.character_for(glyph.number)
        if stretches and stretches[-1][0].y == glyph.y and abs(glyph.x - end) < 10:
            stretches[-1] = stretches[-1][0], stretches[-1][1] + character
        else:
            stretches.append((glyph, character))
            end = glyph.x
        end += run.face.font.stringWidth(character, 1000)
    return stretches


@lru_cache(maxsize=4096)
def _runs(line: str, faces: tuple[Face, ...]) -> list[_Run]:
    marked = zip(line, levels_of(line), _face_of_each(line, faces), strict=True)
    return from_the_left(
        [
            (level, _shaped("".join(each[0] for each in group), face, backwards=level % 2 == 1))
            for (level, face), group in groupby(marked, lambda each: each[1:])
        ]
    )


def _face_of_each(line: str, faces: tuple[Face, ...]) -> Iterator[Face]:
    """A word stays in one font if it can, or its letters and marks would not join."""
    own = face = faces[0]
    for character in line:
        joins = character not in own.characters or unicodedata.category(character) in ("Mn", "Cf")
        if not (joins and character in face.characters):
            face = next((each for each in faces if character in each.characters), own)
        yield face


def _shaped(text: str, face: Face, *, backwards: bool) -> _Run:
    import uharfbuzz

    buffer = uharfbuzz.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    buffer.direction = "rtl" if backwards else "ltr"
    uharfbuzz.shape(face.shaper, buffer, {"liga": False, "kern": not is_plain(text)})
    glyphs, pen = [], 0
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        glyphs.append(_Glyph(info.codepoint, pen + place.x_offset, place.y_offset))
        pen += place.x_advance
    return _Run(text[::-1] if backwards else text, face, glyphs, pen)
