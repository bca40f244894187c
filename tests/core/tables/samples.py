"""A small journal, and ways to save it."""

import io
import zipfile

from openpyxl import Workbook

from core.tables import kinds
from core.tables.columns import Column
from core.tables.questions import Options
from core.tables.reader import read_table

COLUMNS = (
    Column("unit", kinds.SERIAL, required=True, synonyms=("serial number", "заводской номер")),
    Column("hours", kinds.HOURS, required=True, synonyms=("наработка",)),
    Column("failed", kinds.FAILED, synonyms=("отказ",), default=False),
    Column("at", kinds.DATETIME, synonyms=("date", "дата")),
    Column("note", kinds.TEXT),
)


def read(data, columns=COLUMNS, **answers):
    data = data.encode() if isinstance(data, str) else data
    return read_table(data, columns, Options({k.replace("__", "."): v for k, v in answers.items()}))


def column(kind, *cells, separator=";", heading="x", **answers):
    """The values of one column of cells."""
    text = f'n{separator}"{heading}"\n' + "".join(f'1{separator}"{cell}"\n' for cell in cells)
    columns = [Column("n", kinds.TEXT), Column("x", kind)]
    return [row["x"] for row in read(text, columns, **answers).rows]


def workbook(*sheets, edit=None):
    book = Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Page {index + 1}")
        for row in rows:
            sheet.append(row)
    book.remove(book.worksheets[0])
    if edit:
        edit(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def ods(*rows):
    """An OpenDocument sheet. A cell is a value, None, or a tuple of it and its own attributes."""

    def cell(value):
        value, more = value if isinstance(value, tuple) else (value, "")
        if value is None:
            return f"<table:table-cell {more}/>"
        kind = 'value-type="string"' if isinstance(value, str) else 'value-type="float"'
        number = "" if isinstance(value, str) else f'office:value="{value}"'
        return (
            f"<table:table-cell office:{kind} {number} {more}>"
            f"<text:p>{value}</text:p></table:table-cell>"
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return output.getvalue()
