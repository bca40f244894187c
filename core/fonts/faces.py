"""The fonts, and which characters they have.

Source Sans Pro has Latin, Cyrillic and Greek. Any other character comes from the first file in the
data folder's `fonts/` that has it.
"""

import re
import threading
import unicodedata
from functools import cache, cached_property
from itertools import count
from pathlib import Path
from typing import Any

from django.conf import settings
from font_source_sans_pro import font_files_ttf
from reportlab.pdfbase.pdfmetrics import getFont, registerFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR = "SourceSansPro"
BOLD = "SourceSansProSemibold"

EMBEDDING = threading.Lock()
"""Held while a PDF is written: a font keeps one read position, so threads must take turns."""

_SUFFIXES = (".ttf", ".ttc", ".otf")
_PRIVATE_USE = 0xE000
# These would let a user's text turn the words around it back to front.
_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


class Face:
    """One font, as reportlab embeds it and as HarfBuzz shapes it."""

    def __init__(self, name: str, path: str) -> None:
        registerFont(TTFont(name, path))
        self.font, self._path = getFont(name), path
        self.characters = frozenset(chr(code) for code in self.font.face.charToGlyph if code >= 32)
        self.is_bold = b"bold" in self.font.face.name.lower()

    @cached_property
    def shaper(self) -> Any:
        import uharfbuzz  # most sites never need it

        font = uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob(Path(self._path).read_bytes())))
        font.scale = 1000, 1000
        return font

    def character_for(self, glyph: int) -> str:
        """reportlab draws characters, so a glyph with none, such as a ligature, is given one."""
        face = self.font.face
        codes = face.glyphToChar.setdefault(glyph, [])
        if usable := [code for code in codes if 32 <= code <= 0xFFFF]:
            return chr(min(usable))
        code = next(code for code in count(_PRIVATE_USE) if code not in face.charToGlyph)
        face.charToGlyph[code] = glyph
        face.charWidths[code] = self.shaper.get_glyph_h_advance(glyph)
        codes.append(code)
        return chr(code)


_OWN = {name: Face(name, font_files_ttf[name]) for name in (REGULAR, BOLD)}
_NOT_PLAIN = re.compile(f"[^\n{re.escape(''.join(sorted(_OWN[REGULAR].characters)))}]")


def is_plain(text: str) -> bool:
    """Whether Source Sans Pro has all of it."""
    return not _NOT_PLAIN.search(text)


def faces_for(font: str) -> tuple[Face, ...]:
    """The font, and then those that stand in for it, its own weight first."""
    added = (face for face in _added().values() if isinstance(face, Face))
    return _OWN[font], *sorted(added, key=lambda face: face.is_bold != (font == BOLD))


def printable(text: str) -> str:
    """Spell out what no font has as [U+4E2D], so that no character is silently dropped."""
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n")
    if is_plain(text):
        return text
    faces = faces_for(REGULAR)
    return _NOT_PLAIN.sub(lambda match: _kept_or_spelt(match[0], faces), text)


def font_problems() -> list[str]:
    """A sentence for each of the site's font files that cannot be used."""
    return [
        f"{path} cannot be embedded. It needs TrueType outlines, as .ttf files have: {error}"
        for path, error in _added().items()
        if not isinstance(error, Face)
    ]


def _kept_or_spelt(character: str, faces: tuple[Face, ...]) -> str:
    if character.isspace():
        return " "
    is_covered = any(character in face.characters for face in faces)
    if is_covered and unicodedata.bidirectional(character) not in _REORDERING:
        return character
    return f"[U+{ord(character):04X}]"


def _added() -> dict[Path, Face | Exception]:
    """The folder is read each time, so that a new font needs no restart."""
    paths = Path(settings.DATA_DIR, "fonts").glob("*") if settings.configured else ()
    fonts = (path for path in sorted(paths) if path.suffix.lower() in _SUFFIXES and path.is_file())
    return {path: _opened(path, path.stat().st_mtime_ns) for path in fonts}


@cache
def _opened(path: Path, changed_at: int) -> Face | Exception:
    try:
        return Face(f"{path}@{changed_at}", str(path))
    except Exception as error:  # a damaged file can break the parser in any way
        return error
