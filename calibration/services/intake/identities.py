"""Which instrument each row of a file is about, as far as the file alone tells."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.sheets.instrument_columns import SERIAL_OR_NAME
from calibration.sheets.words import is_no_number, is_nothing
from core.tables.cells import fold, quoted
from core.tables.questions import Question, UnsettledError
from core.tables.reader import Table

DESCRIBING = ("asset_number", "maker", "model", "name")

_WORD = re.compile(r"[^\W\d]{4}")


class Identity(NamedTuple):
    serial: str
    asset_number: str
    type: str
    maker: str
    model: str
    name: str

    @property
    def number(self) -> str:
        return self.serial or self.asset_number


def identities(table: Table) -> list[Identity]:
    if not table.columns.keys() & {"instrument", "asset_number"}:
        raise UnsettledError([table.missing("instrument")])
    number = cache(lambda text: "" if not text or is_no_number(text) else text)
    word = cache(lambda text: "" if not text or is_nothing(text) else text)
    serials = [number(text) for text in table.values("instrument")]
    assets = ["" if text == "0" else number(text) for text in table.values("asset_number")]
    types, makers, models, names = (
        [word(text) for text in table.values(name)] for name in ("type", "maker", "model", "name")
    )
    if _holds_names(table, serials, assets):
        names = [name or serial for name, serial in zip(names, serials, strict=True)]
        serials = [""] * len(serials)
    one_of_each = cache(Identity)
    return list(map(one_of_each, serials, assets, types, makers, models, names))


def has_vague_heading(table: Table) -> bool:
    is_chosen = "column.instrument" in table.options.answers
    return not is_chosen and fold(table.columns.get("instrument", "")) in SERIAL_OR_NAME


def _holds_names(table: Table, serials: Sequence[str], assets: Sequence[str]) -> bool:
    """A column called "Instrument" may say "Caliper", which would merge all the calipers."""
    if not has_vague_heading(table):
        return False
    given = set(serials) - {""}
    wordy = [s for s in given if _WORD.search(s) and (" " in s or not re.search(r"\d", s))]
    reads_as_names = 2 * len(wordy) > len(given)
    pairs = {pair for pair in zip(serials, assets, strict=True) if all(pair)}
    is_shared = len(pairs) > len({serial for serial, _asset in pairs})
    is_asset_sure = fold(table.columns.get("asset_number", "")) not in ("", "id", "code", "ref")
    if is_asset_sure:
        return reads_as_names or is_shared
    if reads_as_names and (table.unused or pairs):
        text = _(
            "The column %(heading)s seems to hold names, such as %(name)s. Which column tells one "
            "instrument from another?"
        ) % {"heading": quoted(table.columns["instrument"]), "name": quoted(min(wordy))}
        raise UnsettledError([Question("column.instrument", text, table.choices)])
    return False
