"""Single sampling by attributes from MIL-STD-105E (US Department of Defense, 1989; public domain).

The figures are those of the R package AQLSchemes 1.7-2, not read from the standard's own pages;
docs/methods/sampling.md says how far they are checked.

Sample sizes and AQLs both grow by about 1.585 a step, so a master table repeats one plan along
each diagonal. A diagonal's number is the row's index plus the column's.
"""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field

from inspection.engine.sample import SamplePlan, Severity

AQLS = (
    0.01, 0.015, 0.025, 0.04, 0.065, 0.1, 0.15, 0.25, 0.4, 0.65, 1.0, 1.5, 2.5, 4.0, 6.5, 10.0,
    15.0, 25.0, 40.0, 65.0, 100.0, 150.0, 250.0, 400.0, 650.0, 1000.0,
)  # fmt: skip
LARGEST_SHARE_AQL = 10
"""An AQL above this is in defects per hundred units only."""

LETTERS = "ABCDEFGHJKLMNPQR"
LOTS_FROM = (1, 9, 16, 26, 51, 91, 151, 281, 501, 1201, 3201, 10_001, 35_001, 150_001, 500_001)
"""Table I starts at 2 units; a lot of one is inspected like a lot of two."""

_CODE_LETTERS = {
    "S-1": "AAAABBBBCCCCDDD",
    "S-2": "AAABBBCCCDDDEEE",
    "S-3": "AABBCCDDEEFFGGH",
    "S-4": "AABCCDEEFGGHJJK",
    "I": "AABCCDEFGHJKLMN",
    "II": "ABCDEFGHJKLMNPQ",
    "III": "BCDEFGHJKLMNPQR",
}
LEVELS = tuple(_CODE_LETTERS)

_Numbers = tuple[int, int]
_LAST_FULL_DIAGONAL = 24
"""Later diagonals hold plans in rows A to E only."""


@dataclass(frozen=True)
class _MasterTable:
    """`cells` are the exceptions to the diagonals, by row and column; `None` is an arrow."""

    sizes: tuple[int, ...]
    diagonals: Mapping[int, _Numbers]
    upward_diagonal: int | None
    cells: Mapping[tuple[int, int], _Numbers | None] = field(default_factory=dict)

    def follow(self, row: int, column: int) -> tuple[int, _Numbers]:
        """The sample size and numbers that a cell holds or points to.

        At the table's edge, an arrow that would point to nothing points the other way.
        """
        upward = row + column == self.upward_diagonal or row + column > _LAST_FULL_DIAGONAL
        up, down = range(row, -1, -1), range(row, len(self.sizes))
        return next(
            (self.sizes[reached], numbers)
            for reached in ((*up, *down) if upward else (*down, *up))
            if (numbers := self._held(reached, column))
        )

    def _held(self, row: int, column: int) -> _Numbers | None:
        if (row, column) in self.cells:
            return self.cells[row, column]
        if row + column > _LAST_FULL_DIAGONAL and row > LETTERS.index("E"):
            return None
        return self.diagonals.get(row + column)


def _from(start: int, *accepts: int) -> dict[int, _Numbers]:
    return {place: (accept, accept + 1) for place, accept in enumerate(accepts, start)}


_SIZES = (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000)
_REDUCED_NUMBERS = (
    (0, 2), (1, 3), (1, 4), (2, 5), (3, 6), (5, 8), (7, 10), (10, 13), (14, 17), (21, 24),
)  # fmt: skip
_REDUCED_ROWS_A_AND_B = (
    _from(17, 1, 2, 3, 5, 7, 10, 14, 21, 30),
    {18: (2, 4), 19: (3, 5)} | _from(20, 5, 7, 10, 14, 21, 30),
)
_TABLES = {
    Severity.NORMAL: _MasterTable(
        _SIZES, _from(14, 0) | _from(17, 1, 2, 3, 5, 7, 10, 14, 21, 30, 44), upward_diagonal=15
    ),
    Severity.TIGHTENED: _MasterTable(
        (*_SIZES, 3150),  # row S, which only an arrow reaches
        _from(15, 0) | _from(18, 1, 2, 3, 5, 8, 12, 18, 27, 41),
        upward_diagonal=None,
        cells={(0, AQLS.index(10)): None},
    ),
    Severity.REDUCED: _MasterTable(
        (2, 2, *_SIZES[:-2]),
        _from(14, 0) | dict(enumerate(_REDUCED_NUMBERS, 17)),
        upward_diagonal=15,
        cells={
            (row, column): numbers
            for row, held in enumerate(_REDUCED_ROWS_A_AND_B)
            for column, numbers in held.items()
        },
    ),
}

_UNITS_FROM = (
    20, 30, 50, 80, 130, 200, 320, 500, 800, 1250, 2000, 3150, 5000, 8000, 12_500, 20_000, 31_500,
    50_000,
)  # fmt: skip
_PUBLISHED_LIMITS = {
    (3150, 10.0): 293, (5000, 6.5): 302, (5000, 10.0): 472, (8000, 6.5): 491, (8000, 10.0): 765,
    (12_500, 2.5): 290, (12_500, 6.5): 777, (12_500, 10.0): 1207,
}  # fmt: skip
"""The cells of 7 CFR 42.111, table III-B, that are 1 to 3 above the formula."""


def code_letter(lot_size: int, level: str = "II") -> str:
    """Table I."""
    return _CODE_LETTERS[level][bisect_right(LOTS_FROM, lot_size) - 1]


def single_plan(letter: str, aql: float, severity: Severity = Severity.NORMAL) -> SamplePlan:
    """Tables II-A, II-B and II-C, with any arrow followed."""
    size, (accept, reject) = _TABLES[severity].follow(LETTERS.index(letter), AQLS.index(aql))
    return SamplePlan(size, accept, reject, letter=letter, counts_defects=aql > LARGEST_SHARE_AQL)


def is_disputed(letter: str, aql: float, severity: Severity) -> bool:
    """Whether the public transcriptions disagree on this cell."""
    row, column = LETTERS.index(letter), AQLS.index(aql)
    if severity is Severity.TIGHTENED:
        return (row + column == 16 and "B" <= letter <= "Q") or (letter, aql) == ("A", 10)
    return severity is Severity.REDUCED and aql >= 40 and (letter == "B" or aql == 1000)


def limit_number(units: int, aql: float) -> int | None:
    """The most defectives in so many sample units that allow reduced inspection.

    `None` means too few units. This is a reconstruction of table VIII: ⌊m - 1.282 √m⌋, where m is
    the count expected at the AQL in the fewest units of the row.
    """
    if units < _UNITS_FROM[0]:
        return None
    fewest = _UNITS_FROM[bisect_right(_UNITS_FROM, units) - 1]
    expected = fewest * aql / 100
    limit = _PUBLISHED_LIMITS.get((fewest, aql), math.floor(expected - 1.282 * math.sqrt(expected)))
    return limit if limit >= 0 else None
