"""A program that reads a workbook from standard input and writes its sheets, pickled.

Calamine holds a sheet as one block, as large as the file says, and aborts if that cannot be had.
In a process of its own that costs one upload, not the server. It imports nothing of the site.
"""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_ROWS_AT_ONCE = 2000


def main(most_sheets: int, most_columns: int, most_bytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    sheets = []
    for name in names[:most_sheets]:
        sheet = book.get_sheet_by_name(name)
        rows = _rows(sheet, most_columns)
        chunks = iter(lambda rows=rows: list(islice(rows, _ROWS_AT_ONCE)), [])  # type: ignore[misc]
        sheets.append((name, sheet.merged_cell_ranges or [], [pickle.dumps(c) for c in chunks]))
    pickle.dump(sheets, sys.stdout.buffer)


def _rows(sheet: Any, most_columns: int) -> Iterator[tuple[int, list[Any]]]:
    if sheet.start is None:
        return
    margin = [""] * min(sheet.start[1], most_columns)
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells = margin + [_plain(cell) for cell in row[: most_columns - len(margin)]]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


def _plain(cell: Any) -> Any:
    """True would be taken for 1 wherever cells are compared, so it becomes a word."""
    return str(cell).strip() if isinstance(cell, str | bool) else cell


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
