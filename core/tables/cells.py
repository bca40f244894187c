"""What the file formats hand to the reader, and the contract of a column's kind."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import ClassVar, NamedTuple

from core.engine.errors import InputError
from core.tables.questions import Options

Cell = str | float | bool | datetime | date | time | timedelta
"""Text is trimmed, and an empty cell is the empty string."""

SourceRow = tuple[int, Sequence[Cell]]
Parser = Callable[[Cell], object]

EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
DASHES = frozenset({"-", "–", "—", "−", "--", "---"})
NOT_GIVEN = DASHES | {
    spelling
    for word in ("", "?", "n/a", "n.a.", "na", "unknown", "not applicable", "н/д", "нет данных")
    for spelling in (word, word.upper(), word.capitalize(), word.title())
}

_NUMBER = re.compile(r"[-+]?\d[\d.,\s]*")
_MOMENT = re.compile(r"\d+[-/.:]\d[-/.:+\d TZ]*")


class Merge(NamedTuple):
    """Merged cells: rows by their numbers, columns by their positions from 0."""

    rows: range
    positions: range


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a text file as split by one separator."""

    name: str
    rows: Callable[[], Iterator[SourceRow]]
    """The rows that are not empty, each with its number in the file."""
    separator: str = ""
    epoch: datetime = EXCEL_EPOCH
    merges: Sequence[Merge] = ()


@dataclass(frozen=True)
class Context:
    """What a kind may consult, besides the cells, to settle how a column is written."""

    name: str
    heading: str
    sheet: Sheet
    options: Options
    notes: list[str] = field(default_factory=list)
    decimal_marks: set[str] = field(default_factory=set)
    """Those that the cells of earlier columns have proved."""


class CellError(ValueError):
    """A cell that cannot be read, with the cause in the user's words."""


class Kind:
    """How the cells of a column become values."""

    blanks: ClassVar[frozenset[str]] = frozenset({""})
    unit_words: ClassVar[frozenset[str]] = frozenset()
    """The units of measure to look for in a heading's words, or in a column beside this one."""
    takes_percent_sign: ClassVar[bool] = False
    """Whether it needs a workbook's 0.01% as that text, and not as the 0.0001 that is stored."""

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        """Look at all the filled cells and return their parser, or raise `UnsettledError`."""
        raise NotImplementedError

    def in_unit(self, unit: str) -> "Kind | None":
        """The kind under a heading such as "Repair (min)", or None if it cannot be converted."""
        return self

    def unit_choices(self) -> Mapping[str, str]:
        """The units to offer when the one in the heading cannot be converted."""
        return {}

    def is_blank(self, cell: Cell) -> bool:
        return cell in self.blanks

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        """Whether most of these filled cells can be read as this kind."""
        try:
            parse = self.parser(cells, context)
        except InputError:
            return True  # an open question is about how to read them, not whether
        return 2 * sum(can_read(parse, cell) for cell in cells) >= len(cells)

    def shows_in(self, cells: Sequence[Cell], context: Context) -> bool:
        """Whether the cells alone, under any heading, look like this kind and like no other."""
        return False

    def read_typed(self, text: str, options: Options) -> object:
        """One value that was typed into a form, where a point is the decimal mark."""
        sheet = Sheet("", lambda: iter(()), separator=",")
        return self.parser([text], Context("", "", sheet, options))(text)


def can_read(parse: Parser, cell: Cell) -> bool:
    try:
        parse(cell)
    except CellError:
        return False
    return True


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def is_number(cell: Cell) -> bool:
    return bool(_NUMBER.fullmatch(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def is_figure(cell: Cell) -> bool:
    """True of a number, a date or a time: what a heading or a title would hardly be."""
    return not isinstance(cell, str) or is_number(cell) or bool(_MOMENT.fullmatch(cell))


def shape(cell: Cell) -> str:
    """The pattern of a cell: "a-9" for "D-401" and for "PT-7"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", str(cell)[:100]))


def fold(text: str) -> str:
    """Lower-case words without punctuation, so that "As-Found:" equals "as_found"."""
    text = unicodedata.normalize("NFKC", text.replace("№", " no ").replace("#", " no "))
    return " ".join(re.findall(r"[^\W_]+", text.casefold().replace("ё", "е")))


def quoted(cell: object) -> str:
    """A cell as a message shows it: short, and without characters that cannot be printed."""
    text = str(cell)
    shown = "".join(char if char.isprintable() else " " for char in text[:40])
    return f"“{shown}…”" if len(text) > 40 else f"“{shown}”"
