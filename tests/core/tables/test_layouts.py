"""Workbooks, headings and rows that are not data, as any importer meets them."""

from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from core.engine.errors import InputError
from core.tables import kinds
from core.tables.columns import Column
from core.tables.questions import UnsettledError
from tests.core.tables.samples import column, ods, read, workbook

REGISTER = (
    Column("serial", kinds.SERIAL, True, ("serial number",), vague=("instrument",)),
    Column("name", kinds.TEXT, vague=("instrument",)),
    Column("date", kinds.DATE, never=("due",)),
    Column("result", kinds.PASS_FAIL, synonyms=("as found result", "as found"), never=("left",)),
    Column("as_found", kinds.NUMBER, synonyms=("as found value",)),
    Column("location", kinds.TEXT),
)


def values(table, *names):
    return [tuple(row[name] for name in names) for row in table.rows]


def test_xls():
    table = read(Path(__file__).with_name("journal.xls").read_bytes())
    assert values(table, "unit", "hours", "failed") == [("007", 7.5, False), ("007", 12, True)]
    assert table.rows[1]["at"] == datetime(2026, 3, 3, 11, 20, tzinfo=UTC)


def test_ods_with_a_serial_merged_down():
    data = ods(["unit", "hours"], [("A", 'table:number-rows-spanned="2"'), 7.5], [None, 2])
    assert values(read(data), "unit", "hours") == [("A", 7.5), ("A", 2)]


def test_an_error_in_a_cell_is_not_an_empty_cell():
    with pytest.raises(InputError, match="Row 2, failed: “#REF!”"):
        read(workbook([["unit", "hours", "failed"], ["A", 1, "#REF!"]]))


def test_a_stray_cell_in_the_far_corner_costs_only_the_upload():
    def stray(book):
        book.worksheets[0]["XFD1000000"] = "x"

    with pytest.raises(InputError, match="too many rows and columns"):
        read(workbook([["unit", "hours"], ["A", 1]], edit=stray))


def test_a_table_that_starts_lower_and_further_right_keeps_its_places():
    table = read(
        workbook([[], [None, None, "unit", "span"], [None, None, "A", 5]]), column__hours="D"
    )
    assert (table.rows[0].number, table.rows[0]["hours"]) == (3, 5)


@pytest.mark.parametrize(
    "second",
    [[["unit", "hrs worked"], ["B", 2]], [["B", 2], ["C", 3]]],
    ids=["renamed", "no names"],
)
def test_a_sheet_that_may_continue_the_first_is_a_question(second):
    with pytest.raises(UnsettledError, match="option sheet"):
        read(workbook([["unit", "hours"], ["A", 1]], second))


def test_another_kind_of_sheet_is_named():
    table = read(workbook([["unit", "hours"], ["A", 1]], [["Read me"], ["Nothing here"]]))
    assert "Sheets left out: “Page 2”." in table.notes


def test_headings_in_two_rows():
    rows = [
        ["Serial number", "As left", None, "As found", None],
        [None, "Result", "Value", "Result", "Value"],
        ["G-1", "pass", 0.1, "fail", 0.9],
    ]
    text = "\n".join(",".join(str(cell or "") for cell in row) for row in rows)
    for data in (text, workbook(rows)):
        assert values(read(data, REGISTER), "serial", "result", "as_found") == [("G-1", False, 0.9)]


def test_a_title_is_not_joined_to_the_headings():
    assert read(",Life test,\nunit,hours,failed\nA,1,no\n").columns["hours"] == "hours"


def test_a_file_without_headings_keeps_its_first_row():
    with pytest.raises(UnsettledError) as error:
        read("A,5\nB,6\n")
    assert error.value.questions[0].choices["B"] == "no heading, starts with “5”"
    assert len(read("A,5\nB,6\n", column__unit="A", column__hours="B").rows) == 2


def test_the_upper_of_two_tables_is_not_skipped():
    with pytest.raises(InputError, match="Row 3"):
        read("unit,hours\nA,1\nunit,hours,failed\nB,2,no\n")


def test_a_vague_heading_gives_way_and_is_free_for_another_column():
    table = read("Instrument,Serial number\nCaliper,C-1\n", REGISTER)
    assert values(table, "serial", "name") == [("C-1", "Caliper")]
    assert values(read("Instrument\nC-1\n", REGISTER), "serial", "name") == [("C-1", None)]


def test_a_columns_own_name_does_not_win_unasked():
    with pytest.raises(UnsettledError, match="“Result”, “As found”"):
        read("Serial,Result,As found\nG-1,pass,fail\n", REGISTER)


def test_a_bracket_can_bar_a_heading():
    assert "date" not in read("Serial,Date (due)\nG-1,2026-01-01\n", REGISTER).columns


@pytest.mark.parametrize(("cell", "name"), [("Out of Tol", "result"), ("0.4", "as_found")])
def test_the_cells_decide_between_two_meanings_of_a_heading(cell, name):
    assert name in read(f"Serial,As found\nG-1,{cell}\n", REGISTER).columns


def test_footers_and_titles_are_left_out_and_named():
    text = (
        "Serial,Location\nCalipers,\nD-1,Lab\nD-2,\nN/A,\nHeight gauges:,\nD-3,Line 2\n"
        "Total: 3 instruments,\nPrinted on,2026-03-02\nPage 1 of 1,\n"
    )
    table = read(text, REGISTER)
    assert values(table, "serial") == [("D-1",), ("D-2",), ("D-3",)]
    assert [note.split()[1] for note in table.notes] == ["2", "5", "6", "8", "9", "10"]
    assert table.section_of(table.rows[2]) == "Height gauges:"


def test_a_row_that_may_be_a_title_is_a_question():
    text = "Serial,Location\nD-1,Lab\nLine 2,\nD-2,Lab\n"
    with pytest.raises(UnsettledError, match=r"option row\.3"):
        read(text, REGISTER)
    assert [len(read(text, REGISTER, row__3=answer).rows) for answer in ("keep", "leave_out")] == [
        3,
        2,
    ]


def test_a_total_station_is_an_instrument():
    assert len(read("Name,Serial\nTotal station,T-1\n", REGISTER).rows) == 1


def test_a_dash_is_unknown_unless_it_may_be_a_minus():
    assert column(kinds.PASS_FAIL, "P", "-", "N/A", "Rejected") == [True, None, None, False]
    with pytest.raises(UnsettledError, match="What is a dash"):
        column(kinds.PASS_FAIL, "+", "-")
    assert column(kinds.PASS_FAIL, "+", "-", dash="minus") == [True, False]
    assert column(kinds.PASS_FAIL.opposite(), "yes", "fail", "-") == [False, False, None]


def test_a_year_that_may_come_first_is_a_question():
    with pytest.raises(UnsettledError, match="ambiguous"):
        column(kinds.DATE, "25/03/14")
    assert column(kinds.DATE, "13/03/25", "26/03/25") == [date(2025, 3, 13), date(2025, 3, 26)]


def test_a_column_that_was_added_to_an_importer_leaves_old_fingerprints_alone():
    text, added = "Serial\nD-1\n", Column("maker", kinds.TEXT, extra=True)
    assert read(text, (*REGISTER, added)).fingerprint == read(text, REGISTER).fingerprint
    assert (
        read(text, (*REGISTER, replace(added, extra=False))).fingerprint
        != read(text, REGISTER).fingerprint
    )
