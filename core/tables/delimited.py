"""CSV, TSV and cells pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables import limits
from core.tables.cells import Sheet, SourceRow

SEPARATORS = (",", ";", "\t", "|")

_LINE = re.compile(r"[^\r\n]++(?:\r{0,2}\n|\r)?|\r{0,2}\n|\r")
_LONGEST_LINE = 100_000
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[ \r\n]', re.I)
_DECIMAL = re.compile(r"\d+,\d+")
_SPACE = " \t\r\n\xa0\u2007\u202f\u3000\u200b\u200e\u200f\ufeff"


def text_sheets(text: str) -> list[Sheet]:
    """The text as split by each separator that it may have. Its column names decide later."""
    if "\0" in text[:4096]:
        raise InputError("file", _("This is not a table. Send a CSV file or a workbook."))
    if max(text.count("\n"), text.count("\r") // 2) > limits.MAX_LINES:
        raise limits.too_many_rows()
    declared = _DECLARED.match(text)
    found = [declared[1]] if declared else [mark for mark in SEPARATORS if mark in text]
    if found == [","] and not declared and _is_list_with_decimal_commas(text):
        found = [";"]
    return [Sheet("", partial(_rows, text, mark), mark) for mark in found or [","]]


def _is_list_with_decimal_commas(text: str) -> bool:
    """One column such as "7,5" and "12": some line has no comma, and the others are numbers."""
    lines = [line.strip() for line in text[:4096].splitlines()[:50] if line.strip()]
    with_comma = [line for line in lines if "," in line]
    return len(with_comma) < len(lines) and all(map(_DECIMAL.fullmatch, with_comma))


def _rows(text: str, separator: str) -> Iterator[SourceRow]:
    # Strict, because a stray quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for fields in reader:
            cells = [field.strip(_SPACE) for field in fields[: limits.MAX_COLUMNS]]
            if any(cells) and not cells[0].startswith("```"):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "file",
            _("Row %(row)d has a quotation mark that is not closed where its cell ends.")
            % {"row": number},
        ) from None


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(_LINE.finditer(text), start=1):
        if number > limits.MAX_LINES:
            raise limits.too_many_rows()
        if line.end() - line.start() > _LONGEST_LINE:
            raise InputError(
                "file",
                _("Row %(row)d is longer than %(limit)d characters.")
                % {"row": number, "limit": _LONGEST_LINE},
            )
        yield line[0].rstrip(" \r\n") + "\n"
