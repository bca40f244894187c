"""The spreadsheet column that tells failures from survivors. Programs code it both ways round."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from core.engine.errors import InputError
from core.tables.cells import Cell, Context, Parser, quoted
from core.tables.words import FAIL, NO, PASS, YES, Words

_FAILED = (*FAIL, "f", "event", "exact", "broken", "dead", "отказал")
_SURVIVED = (
    *("s", "c", "suspended", "suspension", "censored", "right censored", "survived", "survivor"),
    *("running", "working", "alive", "приостановка", "цензура", "работает", *PASS),
)
_YES_IS_FAILED = replace(Words.of(true=YES + _FAILED, false=NO + _SURVIVED), strict=True)
_YES_IS_SURVIVED = _YES_IS_FAILED.opposite()

BY_HEADING = {
    **dict.fromkeys(("failed", "fail", "failure", "failures", "event", "отказ"), _YES_IS_FAILED),
    **dict.fromkeys(
        (
            *("censored", "right censored", "suspended", "suspension", "survived", "survivor"),
            *("running", "still running", "working", "still working", "not failed", "passed"),
        ),
        _YES_IS_SURVIVED,
    ),
}


class _Named(Words):
    """Under a heading such as "Status" or "Censor", only a word such as F or S says which."""

    def fits(self, cells: Sequence[Cell], context: Context) -> bool:
        return _YES_IS_FAILED.fits(cells, context)

    def parser(self, cells: Sequence[Cell], context: Context) -> Parser:
        one_way, other_way = (
            kind.parser(cells, context) for kind in (_YES_IS_FAILED, _YES_IS_SURVIVED)
        )

        def read(cell: Cell) -> object:
            if one_way(cell) == other_way(cell):
                return one_way(cell)
            message = _(
                "Under the heading %(heading)s, 1 or yes could mean a failure or a survivor. "
                "Head the column “Failed” or “Survived”, whichever it means, or write F and S."
            )
            raise InputError("file", message % {"heading": quoted(context.heading)})

        return read


NAMED = replace(_Named.of(true=_FAILED, false=_SURVIVED), strict=True)
