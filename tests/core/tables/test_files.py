from datetime import UTC, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core.engine.errors import InputError
from core.tables import kinds
from core.tables.columns import Column
from core.tables.problems import BadRowsError
from core.tables.questions import UnsettledError
from tests.core.tables.samples import read, workbook

CLEAN = "unit,hours,failed,at\n007,7.5,no,2026-03-02 16:00\nA1,1250.25,yes,2026-03-14 11:20\n"
RUSSIAN = (
    "Журнал испытаний\n\nДата;Заводской номер;Наработка, ч;Отказ\n"
    "02.03.2026 16:00;007;7,5;нет\n14.03.2026 11:20;A1;1\xa0250,25;Да\nИтого:;;1257,75;\n"
)
FIRST, SECOND = (
    datetime.fromisoformat("2026-03-02 16:00"),
    datetime.fromisoformat("2026-03-14 11:20"),
)
CELLS = [["unit", "hours", "failed", "at"], ["007", 7.5, False, FIRST], ["A1", 1250.25, 1, SECOND]]


def as_spreadsheet_shows_it(book):
    sheet = book.worksheets[0]
    sheet["A2"], sheet["B2"], sheet["B3"] = 7, time(7, 30), timedelta(hours=1250.25)
    sheet["A2"].number_format = "000"


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "russian": RUSSIAN,
    "russian in windows-1251": RUSSIAN.encode("cp1251"),
    "windows-1252": f"Prüfprotokoll für Geräte\n{CLEAN}".encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "titles and gaps": "Unit,A1\nExported,today\n\n" + CLEAN.replace("\nA1", "\n,,,\n \nA1"),
    "extra column": CLEAN.replace("\n", ",x\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "spaces": CLEAN.replace(",", ", "),
    "headings": CLEAN.replace("unit,hours,failed,at", "Serial Number,HOURS (h),Failed?,Date"),
    "units row": CLEAN.replace("at\n", "at\n,h,,\n"),
    "repeated header": CLEAN.replace("A1", "unit,hours,failed,at\nA1"),
    "thousands": CLEAN.replace("1250.25", '"1,250.25"'),
    "durations": CLEAN.replace("7.5", "7:30").replace("1250.25", "1250:15:00"),
    "pass and fail": CLEAN.replace("no", "PASS").replace("yes", "Fail."),
    "month first": CLEAN.replace("2026-03-02 16:00", "3/2/26 4:00 PM").replace(
        "2026-03-14", "3/14/26"
    ),
    "xlsx": workbook(CELLS),
    "xlsx after a notes sheet": workbook([["Read me"], ["Nothing here"]], [[], *CELLS]),
    "xlsx with formats": workbook(CELLS, edit=as_spreadsheet_shows_it),
    "xlsx of 1904": workbook(CELLS, edit=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)),
}


def test_the_clean_file():
    first, second = read(CLEAN).rows
    assert (first.number, second.number) == (2, 3)
    assert first.values == {
        "unit": "007",
        "hours": 7.5,
        "failed": False,
        "at": FIRST.replace(tzinfo=UTC),
        "note": None,
    }
    assert (second["hours"], second["failed"]) == (1250.25, True)


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_gives_the_clean_result(name):
    table, clean = read(SAVED[name]), read(CLEAN)
    assert [row.values for row in table.rows] == [row.values for row in clean.rows]
    assert table.fingerprint == clean.fingerprint


def test_other_values_have_another_fingerprint():
    assert read(CLEAN).fingerprint != read(CLEAN.replace("7.5", "7.6")).fingerprint


def test_what_was_left_out_is_noted():
    notes = " ".join(read(RUSSIAN.replace("Отказ", "Смена").encode("cp1251")).notes)
    for note in ("windows-1251", "“Смена”", "Row 6 was left out as a total"):
        assert note in notes


def test_every_bad_row_is_listed_with_its_number_in_the_file():
    with pytest.raises(BadRowsError) as error:
        read("Title\n\nunit,hours,failed\nA,1,maybe\nA,2,no\n\n,NaN,no\nA,7,5,no\n")
    assert [(p.row, p.column) for p in error.value.problems] == [
        (4, "failed"),
        (7, "unit"),
        (7, "hours"),
        (8, ""),
    ]
    assert error.value.messages["file"][0].startswith("Row 4, failed: “maybe”")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        ("unit,hours\n", "no rows"),
        ('unit,hours,note\nA,1,"5 inch\nA,2,\n', "Row 2 has a quotation mark"),
        ("unit,hours\nЖук,1\nЖук,2\n".encode() + b"\xff,3\n", "Row 4 is not valid utf-8"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or password-protected"),
        (workbook(CELLS)[:-100], "damaged"),
        (b"%PDF-1.7 \0 some other bytes", "not a table"),
        ("unit,hours (km)\nA,1\n", "cannot be converted"),
        ("unit,hours\n1.23457E+11,1\n", "serial number"),
        (workbook([["unit", "hours"], [FIRST, 1]]), "serial number"),
        (workbook([["unit", "hours", "failed"], ["A", 1, "=B2>0"]]), "Row 2, failed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("unit", "encoding"),
    [("Ж1", "windows-1251"), ("Αντλία θερμότητας", "windows-1253"), ("Насос", "koi8-r")],
)
def test_an_unclear_code_page_is_a_question(unit, encoding):
    data = f"unit,hours\n{unit},1\n".encode(encoding)
    with pytest.raises(UnsettledError) as error:
        read(data)
    assert unit in error.value.questions[0].choices[encoding]
    assert read(data, encoding=encoding).rows[0]["unit"] == unit


def test_unknown_headings_are_mapped_by_letter_or_by_name():
    data = "Log\nrig;span\nA;5\n"
    with pytest.raises(UnsettledError) as error:
        read(data)
    assert [q.option for q in error.value.questions] == ["column.unit", "column.hours"]
    assert error.value.questions[0].choices == {"A": "rig", "B": "span"}
    assert read(data, column__unit="A", column__hours="Span").rows[0]["hours"] == 5


def test_a_heading_that_is_there_twice_is_a_question():
    with pytest.raises(UnsettledError, match="More than one column"):
        read("unit,hours,hours\nA,1,2\n")


def test_two_sheets_with_the_table_are_a_question():
    data = workbook(CELLS, CELLS[:2])
    with pytest.raises(UnsettledError, match="option sheet"):
        read(data)
    assert len(read(data, sheet="Page 2").rows) == 1


def test_a_heading_can_change_what_yes_means():
    passed = kinds.Words.of(true=["no"], false=["yes"])
    columns = [Column("failed", kinds.FAILED, other_kinds={"passed": passed})]
    assert read("Passed\nyes\n", columns).rows[0]["failed"] is False


def test_a_repeat_needs_confirming():
    with pytest.raises(UnsettledError, match="already imported on 2026-03-02"):
        read(CLEAN).confirm_repeat(FIRST.replace(tzinfo=UTC))
    read(CLEAN, repeat="yes").confirm_repeat(FIRST.replace(tzinfo=UTC))
