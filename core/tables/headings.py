"""Which declared columns a heading could stand for, going by its words and the cells below it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from core.engine.errors import InputError
from core.tables.cells import Cell, Context, Kind, Sheet, fold, is_figure
from core.tables.columns import Column
from core.tables.measures import RUNNING_TOTAL, bare_names, holds_units, kind_under, split_unit
from core.tables.questions import Options


class Heading(NamedTuple):
    text: str
    lower: str = ""
    """Of a heading in two rows, the lower part."""


class Claim(NamedTuple):
    """Claims sort best first: a synonym before a vague word, a whole heading before a part."""

    is_vague: bool
    looseness: int
    order: int


@dataclass(frozen=True)
class Reading:
    """A file's column, tried as a declared one."""

    kind: Kind
    cells: Sequence[Cell]
    context: Context

    @classmethod
    def of(
        cls, column: Column, heading: str, cells: Sequence[Cell], sheet: Sheet, options: Options
    ) -> "Reading | None":
        """None if the heading names a unit that the column cannot be in."""
        try:
            kind = kind_under(column, heading, "", options)
        except InputError:
            return None
        filled = [cell for cell in cells if not kind.is_blank(cell)]
        return cls(kind, filled, Context(column.name, heading, sheet, options))

    @property
    def fits(self) -> bool:
        return not self.cells or self.kind.fits(self.cells, self.context)

    @property
    def shows(self) -> bool:
        return self.kind.shows_in(self.cells, self.context)


class Matcher:
    def __init__(self, columns: Sequence[Column], options: Options) -> None:
        self.columns = columns
        self.options = options
        self._known: dict[Heading, list[Claim]] = {}
        self._vague = [_keys(tuple(column.vague)) for column in columns]
        self._sure = [
            _keys((column.name, column.title, *column.synonyms, *column.other_kinds)) - vague
            for column, vague in zip(columns, self._vague, strict=True)
        ]

    def candidates(
        self, sheet: Sheet, headings: Sequence[Heading], cells: Sequence[Sequence[Cell]]
    ) -> dict[str, list[int]]:
        """By column name, the positions that could hold it. None is given to two columns."""
        claims = {
            position: self._best_claims(sheet, heading, cells[position])
            for position, heading in enumerate(headings)
            if heading.text and not is_figure(heading.text)
        }
        found: dict[int, list[int]] = {}
        for position, (best, *_others) in ((p, some) for p, some in claims.items() if some):
            if not best.is_vague:
                found.setdefault(best.order, []).append(position)
        for order in range(len(self.columns)):
            taken = {position for positions in found.values() for position in positions}
            free = [
                position
                for position, some in claims.items()
                if position not in taken and any(claim.order == order for claim in some)
            ]
            if free and order not in found:
                found[order] = free
        names = {"", *(self.columns[order].name for order in found)}
        return {
            column.name: found[order]
            for order, column in enumerate(self.columns)
            if order in found and column.only_with in names
        }

    def _best_claims(self, sheet: Sheet, heading: Heading, cells: Sequence[Cell]) -> list[Claim]:
        if heading not in self._known:
            self._known[heading] = sorted(self._claims(heading))
        claims = self._known[heading]
        if not claims or holds_units(heading.text, cells, self.columns):
            return []
        if len(claims) > 1 or claims[0].is_vague:
            fitting = [claim for claim in claims if self._fits(claim, sheet, heading.text, cells)]
            claims = fitting or [claim for claim in claims if not claim.is_vague]
        closest = min((claim.looseness for claim in claims), default=0)
        return [claim for claim in claims if claim.looseness == closest]

    def _fits(self, claim: Claim, sheet: Sheet, heading: str, cells: Sequence[Cell]) -> bool:
        reading = Reading.of(self.columns[claim.order], heading, cells, sheet, self.options)
        return reading is not None and reading.fits

    def _claims(self, heading: Heading) -> Iterator[Claim]:
        whole = fold(heading.text)
        spellings = [(whole, split_unit(heading.text)[0])]
        if heading.lower:
            spellings.append((fold(heading.lower), split_unit(heading.lower)[0]))
        for order, column in enumerate(self.columns):
            if column.adds_up and "%" in heading.text:
                continue
            # A running total gives way to the plain amounts beside it.
            is_total = column.adds_up and bool(RUNNING_TOTAL.search(whole))
            for looseness, name in _names(spellings, column):
                key = name.replace(" ", "")
                is_vague = key in self._vague[order]
                if is_vague or key in self._sure[order] or _has_pattern(name, column):
                    if not has_word(whole, column.never):
                        yield Claim(is_vague or is_total, looseness, order)
                    break


def has_word(folded: str, words: Sequence[str]) -> bool:
    return any(f" {fold(word)} " in f" {folded} " for word in words)


def _names(spellings: Sequence[tuple[str, str]], column: Column) -> Iterator[tuple[int, str]]:
    for row, (whole, name) in enumerate(spellings):
        yield 2 * row, whole
        yield from ((2 * row + 1, bare) for bare in (name, *bare_names(name, column)) if bare)


def _has_pattern(name: str, column: Column) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in column.patterns)


@lru_cache(maxsize=512)
def _keys(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(fold(name).replace(" ", "") for name in names)
