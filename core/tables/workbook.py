"""XLSX, XLS and ODS workbooks, measured before they are parsed.

Calamine reads them. It shows an error or a formula without a result as an empty cell, and serial
00123 as 123, so the cells of an XLSX file that has any of these come from the slower openpyxl.
"""

import io
import pickle
import re
import subprocess
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from defusedxml.ElementTree import iterparse

from core.engine.errors import InputError
from core.engine.text import gettext as _
from core.tables import limits
from core.tables.cells import Cell, Merge, Sheet, SourceRow

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 2000
_MAX_TAGS = 12_000_000
# openpyxl streams rows and shared strings one by one, and holds everything else whole.
_MAX_HELD_TAGS = 300_000
_STREAMED_END = re.compile(rb"</(?:\w{1,9}:)?(?:row|si|table-row)>")
_FILLED_ROW_END = re.compile(rb"c>\s{0,20}</(?:\w{1,9}:)?row>")
_UNCALCULATED = re.compile(rb'<c(?: [rs]="\w+")*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_LOST_ON_CALAMINE = re.compile(rb' t="e"|formatCode="0{2,30}"|date1904="(?:1|true)"')
_ROW_PAST_THE_END = re.compile(rb'<row r="\d{8}')
_OUT_OF_MEMORY = re.compile(rb"memory allocation|MemoryError|[Cc]ell limit")
_SPANNED = re.compile(rb'-spanned="(?!1")')
_ZERO_PADDED = re.compile(r"0{2,30}")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

warnings.filterwarnings("ignore", module=r"openpyxl\.")  # about styles and extensions that it drops


@dataclass
class _Findings:
    is_ods: bool = False
    is_xlsx: bool = False
    has_spans: bool = False
    is_uncalculated: bool = False
    needs_openpyxl: bool = False


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(data: bytes, percent_signs: bool = False) -> list[Sheet]:
    """With `percent_signs`, an XLSX cell that is formatted as a percentage comes as its text."""
    with _refusing_damage():
        found = _measure(ZipFile(io.BytesIO(data))) if data.startswith(_ZIP) else _Findings()
        found.needs_openpyxl |= percent_signs and found.is_xlsx
        sheets = _unpacked(data)
        if found.is_ods and found.has_spans:
            merges = _ods_merges(data)
            return [replace(sheet, merges=merges.get(sheet.name, ())) for sheet in sheets]
        if found.is_ods or not (found.needs_openpyxl or found.is_uncalculated):
            return sheets
        from openpyxl import load_workbook  # 9 MB, so it waits for its first use

        # A formula with no saved result would read as an empty cell; as text, it is refused.
        book = load_workbook(
            io.BytesIO(data), read_only=True, data_only=not found.is_uncalculated, keep_links=False
        )
        rows = partial(_openpyxl_rows, percent_signs=percent_signs)
        return [
            replace(sheet, rows=partial(rows, book[sheet.name]), epoch=book.epoch)
            for sheet in sheets
        ]


def _measure(archive: ZipFile) -> _Findings:
    """Refuse a workbook past the limits, and find out what reading it will need."""
    parts = archive.infolist()
    if len(parts) > _MAX_PARTS or sum(p.file_size for p in parts) > limits.MAX_UNPACKED_BYTES:
        raise _too_large()
    names = archive.namelist()
    found = _Findings(is_ods="content.xml" in names, is_xlsx="xl/workbook.xml" in names)
    tags = held = 0
    for part in parts:
        if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise ValueError(part.compress_type)
        rows, tail = 0, b""
        with archive.open(part) as stream:
            while chunk := stream.read(limits.MEGABYTE // 8):
                tags += (count := chunk.count(b"<"))
                held += 0 if _STREAMED_END.search(chunk) else count
                rows += len(_FILLED_ROW_END.findall(chunk))
                if rows > limits.MAX_ROWS + limits.MAX_TITLE_ROWS:
                    raise limits.too_many_rows()
                if tags > _MAX_TAGS or held > _MAX_HELD_TAGS:
                    raise _too_large()
                _look_through(tail + chunk, found)
                tail = chunk[-1000:]
    return found


def _look_through(xml: bytes, found: _Findings) -> None:
    if b"<!ENTITY" in xml:
        raise ValueError("entities")
    if found.is_ods:
        found.has_spans |= bool(_SPANNED.search(xml))
    elif _ROW_PAST_THE_END.search(xml):
        raise limits.too_many_rows()
    else:
        found.is_uncalculated |= b"</f>" in xml and bool(_UNCALCULATED.search(xml))
        found.needs_openpyxl |= bool(_LOST_ON_CALAMINE.search(xml))


def _unpacked(data: bytes) -> list[Sheet]:
    program = Path(__file__).with_name("unpack.py")
    bounds = (limits.MAX_SHEETS, limits.MAX_COLUMNS, limits.MAX_UNPACKING_BYTES)
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(program), *map(str, bounds)],
            input=data,
            capture_output=True,
            timeout=limits.MAX_UNPACKING_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _too_large() from None
    if b"PasswordError" in done.stderr:
        raise InputError("file", _("The workbook has a password. Save a copy without one."))
    if _OUT_OF_MEMORY.search(done.stderr):
        raise InputError(
            "file",
            _(
                "A sheet spans too many rows and columns to be read. "
                "Delete the stray cells far below or beside the table, or save it as CSV."
            ),
        )
    done.check_returncode()
    return [
        Sheet(
            name,
            partial(_unpickled_rows, chunks),
            merges=[
                Merge(range(a[0] + 1, b[0] + 2), range(a[1], b[1] + 1))
                for a, b in merged
                if a <= b and a[1] <= b[1]
            ],
        )
        for name, merged, chunks in pickle.loads(done.stdout)
    ]


def _unpickled_rows(chunks: Iterable[bytes]) -> Iterator[SourceRow]:
    for chunk in chunks:
        yield from pickle.loads(chunk)


def _ods_merges(data: bytes) -> dict[str, list[Merge]]:
    """Calamine knows the merged cells of the other two formats only."""
    merges: dict[str, list[Merge]] = {}
    found: list[Merge] = []
    row, position = 1, 0
    with ZipFile(io.BytesIO(data)).open("content.xml") as content:
        for _event, element in iterparse(content):
            count = partial(_ods_count, element)
            if element.tag in (f"{_ODS}table-cell", f"{_ODS}covered-table-cell"):
                down, across = count("rows-spanned"), count("columns-spanned")
                if down * across > 1:
                    found.append(Merge(range(row, row + down), range(position, position + across)))
                position += count("columns-repeated")
            elif element.tag == f"{_ODS}table-row":
                row, position = row + count("rows-repeated"), 0
                element.clear()
            elif element.tag == f"{_ODS}table":
                merges[element.get(f"{_ODS}name")], found, row = found, [], 1
    return merges


def _ods_count(element: Any, name: str) -> int:
    return max(1, int(element.get(f"{_ODS}number-{name}", 1)))


def _openpyxl_rows(sheet: Any, percent_signs: bool) -> Iterator[SourceRow]:
    with _refusing_damage():
        sheet.reset_dimensions()  # some programs declare a size that leaves rows out
        for number, row in enumerate(sheet.iter_rows(), start=1):
            if number > limits.MAX_LINES:
                raise limits.too_many_rows()
            cells = [_value(cell, percent_signs) for cell in row[: limits.MAX_COLUMNS]]
            if any(cell != "" for cell in cells):
                yield number, cells


def _value(cell: Any, percent_signs: bool) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return str(value).strip()
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format):
        return str(value).zfill(len(cell.number_format))  # serial 00123, as the sheet shows it
    if percent_signs and cell.data_type == "n" and "%" in _LITERAL.sub("", cell.number_format):
        return f"{100 * value:.15g}%"
    return value if cell.data_type != "f" else "="


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise dozens of types
        raise InputError(
            "file",
            _(
                "The file is damaged, or an old or password-protected kind of workbook. "
                "Save it again as XLSX or CSV."
            ),
        ) from error


def _too_large() -> InputError:
    return InputError(
        "file",
        _(
            "The workbook is too large when unpacked (the limit is %(limit)d MB). "
            "Save only the table, as CSV."
        )
        % {"limit": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE},
    )
