"""Lists as CSV and XLSX downloads, in which text never turns into a formula or a number."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from core.engine.errors import InputError

Rows = Iterable[Sequence[object]]
Plain = str | int | float | date | None

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def table_response(
    filename_stem: str, headers: Sequence[object], rows: Rows, format: str
) -> HttpResponse:
    """A download of the rows. Numbers and dates keep their type; anything else becomes text."""
    if format not in FORMATS:
        raise InputError("format", _("Choose csv or xlsx."))
    write, content_type = FORMATS[format]
    filename = re.sub(r"[^\w.]+", "-", filename_stem).strip("-.") or "table"
    response = HttpResponse(write(headers, rows), content_type=content_type)
    response["Content-Disposition"] = str(content_disposition_header(True, f"{filename}.{format}"))
    return response


def to_csv(headers: Sequence[object], rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel shows Cyrillic as nonsense."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(_csv_field, headers))
    writer.writerows(map(_csv_field, row) for row in rows)
    return output.getvalue().encode("utf-8-sig", "replace")


def to_xlsx(headers: Sequence[object], rows: Rows) -> bytes:
    """Times are in the site's zone, because a spreadsheet cell cannot hold an offset.

    One in the hour that the clocks repeat is written as text, with its offset.
    """
    from openpyxl import Workbook  # 9 MB, so it waits for its first use
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"
    for position, header in enumerate(headers, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = max(19, len(str(header)) + 3)

    def cell(value: Plain, font: Font | None = None) -> object:
        if isinstance(value, datetime):
            if value.replace(fold=0).utcoffset() == value.replace(fold=1).utcoffset():
                return value.replace(tzinfo=None)
            value = value.isoformat(sep=" ", timespec="seconds")
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        text.data_type = "s"  # openpyxl would store "=1+1" as a formula
        if font:
            text.font = font
        return text

    sheet.append([cell(str(header), Font(bold=True)) for header in headers])
    for row in rows:
        sheet.append([cell(_plain(value)) for value in row])
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _plain(value: object) -> Plain:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, datetime):
        return timezone.localtime(value) if timezone.is_aware(value) else value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    if value is None or isinstance(value, int | date):
        return value
    return str(value)


def _csv_field(value: object) -> Plain:
    plain = _plain(value)
    if isinstance(plain, datetime):
        return plain.isoformat(sep=" ", timespec="seconds")
    if isinstance(plain, str) and any(
        text.startswith(_FORMULA_STARTS) for text in (plain, plain.lstrip())
    ):
        return f"'{plain}"
    return plain


FORMATS = {
    "csv": (to_csv, "text/csv; charset=utf-8"),
    "xlsx": (to_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
