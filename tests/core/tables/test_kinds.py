from dataclasses import replace
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from core.engine.errors import InputError
from core.tables.columns import Column
from core.tables.kinds import DATE, DATETIME, HOURS, INTEGER, NUMBER, PASS_FAIL, TEXT, TIME, YES_NO
from core.tables.problems import BadRowsError
from core.tables.questions import Options, UnsettledError
from core.tables.reader import read_table
from tests.core.tables.samples import column

MARCH_2, MARCH_25 = date(2026, 3, 2), date(2026, 3, 25)


@pytest.mark.parametrize(
    ("kind", "cells", "values"),
    [
        (NUMBER, ["1,234", "7,5"], [1.234, 7.5]),
        (NUMBER, ["1,234", "7.5"], [1234, 7.5]),
        (NUMBER, ["1.234", "1.234,5"], [1234, 1234.5]),
        (NUMBER, ["0,125", "1,125"], [0.125, 1.125]),
        (NUMBER, ["1'234.5", "−2", "１２", "1e-3", "n/a"], [1234.5, -2, 12, 0.001, None]),
        (INTEGER, ["1,000", "50"], [1000, 50]),
        (INTEGER, ["12.0"], [12]),
        (HOURS, ["7:30", "90 h", "1,5 ч", "30 min"], [7.5, 90, 1.5, 0.5]),
        (DATE, ["02/03/2026", "25/03/2026"], [MARCH_2, MARCH_25]),
        (DATE, ["03/02/2026", "03/25/2026"], [MARCH_2, MARCH_25]),
        (DATE, ["03/03/2026"], [date(2026, 3, 3)]),
        (DATE, ["02.03.26", "2026/03/02", "20260302", "46083"], [MARCH_2] * 4),
        (DATE, ["2 March 2026", "Mar 2nd, 2026", "02-Mar-26", "2 марта 2026 г."], [MARCH_2] * 4),
        (
            DATETIME,
            ["2026-03-02T00:00Z", "2026-03-02 05:30:00+0530", "2026-03-01 24:00", "46083,0"],
            [datetime(2026, 3, 2, tzinfo=UTC)] * 4,
        ),
        (TIME, ["16:30", "12:05 am"], [time(16, 30), time(0, 5)]),
        (YES_NO, ["Yes", "н", "TRUE", "0", "1.0"], [True, False, True, False, True]),
        (PASS_FAIL, ["Годен", "не годен", "out of tolerance"], [True, False, False]),
        (TEXT, ["007", "'=1+1", "two\nlines"], ["007", "=1+1", "two\nlines"]),
    ],
)
def test_values(kind, cells, values):
    assert column(kind, *cells) == values


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        *((NUMBER, cell) for cell in ("NaN", "inf", "1e999", "1,23,4", "1_0", "10²", "ca. 5")),
        *((DATE, cell) for cell in ("2026-02-30", "2026", "0001-01-01", "9999-12-31 24:00")),
        *((YES_NO, cell) for cell in ("maybe", "yes?", "-1", "2")),
        (INTEGER, "2,5"),
        (HOURS, "7:75"),
        (HOURS, "3 km"),
        (DATETIME, "2026-03-02 10:00+99"),
        (TEXT, "a\x01b"),
    ],
)
def test_refused(kind, cell):
    with pytest.raises(BadRowsError, match="Row 2, x: “"):
        column(kind, cell)


@pytest.mark.parametrize(
    ("kind", "cell", "option", "answers"),
    [
        (NUMBER, "1,234", "decimal_mark", {"point": 1234, "comma": 1.234}),
        (NUMBER, "1.234", "decimal_mark", {"point": 1.234, "comma": 1234}),
        (INTEGER, "5,000", "decimal_mark", {"point": 5000, "comma": 5}),
        (DATE, "02/03/2026", "date_order", {"day_first": MARCH_2, "month_first": date(2026, 2, 3)}),
        (DATE, "26-03-02", "date_order", {"day_first": date(2002, 3, 26), "year_first": MARCH_2}),
    ],
)
def test_an_ambiguous_column_is_a_question(kind, cell, option, answers):
    with pytest.raises(UnsettledError, match=f"ambiguous.*option {option}.x") as error:
        column(kind, cell)
    assert error.value.questions[0].choices.keys() == answers.keys()
    for answer, value in answers.items():
        assert column(kind, cell, **{option: answer}) == [value]
        assert column(kind, cell, **{f"{option}.x": answer}) == [value]


def test_an_unknown_answer_is_refused_on_its_option():
    with pytest.raises(InputError) as error:
        column(DATE, "02/03/2026", date_order="sideways")
    assert list(error.value.messages) == ["date_order"]


def test_a_point_in_a_comma_separated_file_is_the_decimal_mark():
    assert column(NUMBER, "1.234", separator=",") == [1.234]


@pytest.mark.parametrize(
    ("kind", "cells"),
    [(NUMBER, ["1,5", "2,5", "3.5"]), (DATE, ["13/01/2026", "14/01/2026", "01/15/2026"])],
)
def test_a_cell_that_contradicts_its_column_is_a_bad_row(kind, cells):
    with pytest.raises(BadRowsError, match=r"^Row 4, x: .* this column"):
        column(kind, *cells)


def test_a_caller_can_take_placeholder_dates():
    any_date = replace(DATE, years=range(1, 10_000))
    assert column(any_date, "0001-01-01", "9999-12-31") == [date.min, date.max]


def test_minutes_in_the_heading_are_converted():
    assert column(HOURS, "90", heading="x (min)") == [1.5]


def test_times_are_in_the_given_zone_unless_the_clocks_changed():
    def at(text, heading="x"):
        options = Options(zone=ZoneInfo("Europe/Berlin"))
        return read_table(f"{heading}\n{text}".encode(), [Column("x", DATETIME)], options).rows[0][
            "x"
        ]

    assert at("2026-07-01 12:00") == datetime(2026, 7, 1, 10, tzinfo=UTC)
    assert at("2026-07-01 12:00", "x (UTC)") == datetime(2026, 7, 1, 12, tzinfo=UTC)
    for moment in ("2026-03-29 02:30", "2026-10-25 02:30"):
        with pytest.raises(BadRowsError, match="clocks changed"):
            at(moment)
