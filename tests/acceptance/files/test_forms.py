"""Each form of journal that people keep: its totals, or the question that it raises."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from core.engine.errors import InputError
from core.tables.questions import UnsettledError
from tests.acceptance.files.reading import Campaigns, asked, totals
from tests.core.tables.samples import workbook

pytestmark = pytest.mark.django_db


@pytest.fixture
def campaigns():
    return Campaigns()


HOURS = {
    "quantity": ("hours,failed,quantity\n30,yes,2\n250,no,8\n", 2060, 2),
    "grouped, as textbooks": (
        "Hours,Status,Number of Units\n50,Censored,288\n230,Failed,1\n",
        14630,
        1,
    ),
    "state and count": ("Number in State,State F or S,State End Time\n2,F,10\n3,S,40\n", 140, 2),
    "life table": ("Time,Number failed,Number suspended\n10,2,0\n40,1,3\n", 180, 3),
    "F and S": ("Time,F/S\n120,F\n500,S\n", 620, 1),
    "status 1 and 0": ("time,status\n12,1\n18,1\n25,0\n31,1\n40,0\n", 126, 3),
    "censored": ("Life (h),Censored\n120,0\n500,1\n90,0\n", 710, 2),
    "true and false": ("hours,failed\n5,T\n6,F\n7,F\n", 18, 1),
    "minutes in the heading": ('"Time, min",Failed\n120,no\n90,yes\n', 3.5, 1),
    "minutes as a word": ("Run time minutes,Failed\n120,no\n", 2, 0),
    "days": ("Days,Failed\n2,no\n0.5,yes\n", 60, 1),
    "thousands of hours": ("Hours (x1000),Failed\n1.5,no\n", 1500, 0),
    "a column of units": ("Duration,Unit,Failed\n90,min,no\n4,h,yes\n1,d,no\n", 29.5, 1),
    "spelt out": ("Duration,Failed\n7h 30m,no\n1 day 2 h,yes\n", 33.5, 1),
    "a bare list": ("23\n261\n87\n7\n", 378, 4),
    "a bare list on one line": ("23, 261, 87, 7, 120\n", 498, 5),
    "a bare list with decimal commas": ("23,5\n261\n7,25\n", 291.75, 3),
    "times between failures": ("No.,Time between failures\n1,23\n2,261\n3,87\n", 371, 3),
    "several failures in a row": ("Hours,Failures\n100,2\n50,0\n80,3\n", 230, 5),
    "start and end": ("Start,End,Failed\n2025-03-02 20:00,2025-03-03 08:30,yes\n", 12.5, 1),
    "a night shift": (
        "Date,From,To,Failed\n2025-03-02,22:00,06:00,no\n2025-03-03,16:00,24:00,no\n",
        16,
        0,
    ),
    "dates and times apart": (
        "Start date,Start time,End date,End time,Failed\n2025-03-02,08:00,2025-03-04,09:00,no\n",
        49,
        0,
    ),
    "two readings": ("Start,End,Failed\n1210,1234,no\n1234,1250.5,yes\n", 40.5, 1),
    "weekdays": ('Date,Hours,Failed\n"Monday, 3 March 2025",8,no\nTue 4 Mar 2025,7,no\n', 15, 0),
    "a running total beside the hours": (
        "Hours,Cumulative hours,Failed\n8,8,no\n7,15,yes\n",
        15,
        1,
    ),
    "a status that agrees": ("Hours,Failed,Result\n8,no,OK\n7,yes,Fail\n", 15, 1),
    "harmless columns": (
        "No.,Shift,Operator,Temperature,Hours,Failed,Checked,Notes,Comments\n"
        "1,Day,F,85,8,no,yes,,\n2,Day,F,85,7,yes,yes,Total loss of power,x\n",
        15,
        1,
    ),
    "total hours": ("Shift,Hours,Failed\n1,60,no\n2,45,yes\nTotal hours,105,\n", 105, 1),
    "total in a later cell": ("Hours,Failed,Note\n60,no,\n45,yes,\n105,,Total\n", 105, 1),
    "an unlabelled sum": ("Hours,Failed\n60,no\n45,yes\n105,\n", 105, 1),
    "subtotals": ("Hours,Failed\n6,no\n4,yes\n10,\n7,no\n2,no\n9,\n19,\n", 19, 1),
    "titles and footers": (
        "Date,Hours,Failed\nWeek 10,,\n2025-03-03,8,no\nWeek 11,,\n2025-03-10,7,yes\n"
        "Average,7.5,\nPrepared by: QA,,\nPage 1 of 1,,\n",
        15,
        1,
    ),
    "a total on top": ("Shift,Hours,Failed\n,40,\n1,10,0\n2,25,1\n3,5,0\n", 40, 1),
    "counts with decimals": ("Hours\tEvent\tCount\n1150.000\tFail\t2.000\n", 2300, 2),
    "one entry a row": ("Event,Hours\nrun,20\nfailure,\nrun,5\n", 25, 1),
}
TRIALS = {
    "a row per trial": ("Trial,Result\n1,Pass\n2,Fail\n3,Pass\n", 3, 1),
    "a row per trial, with yes": ("Attempt,Passed\n1,yes\n2,no\n3,yes\n", 3, 1),
    "passes": ("Trials,Passed\n50,48\n20,20\n", 70, 2),
    "passes and failures": ("Passes,Failures\n48,2\n20,0\n", 70, 2),
    "results counted": ("Result,Count\nPass,48\nFail,2\n", 50, 2),
    "thousands": ("Cycles (thousands),Failures\n2.5,0\n3,1\n", 5500, 1),
    "a scale before the name": ("kcycles,Failures\n2,1\n", 2000, 1),
}
METER = "Date,Hours,Failed\n2025-03-02,1210,no\n2025-03-03,1234,yes\n2025-03-04,1250,no\n"
AGES = (
    "id,time,status\na,98,1\na,667,0\nb,258,1\nb,328,1\nb,377,1\nb,650,0\nc,61,1\nc,539,1\n"
    "c,648,0\n"
)
QUESTIONS = {
    "a meter": (METER, {"readings": "meter"}, 40, 1),
    "ages at failure": (AGES, {"readings": "totals"}, 1965, 6),
    "said to be cumulative": (
        "Hours (cumulative),Failed\n8,no\n20,yes\n",
        {"readings": "totals"},
        20,
        1,
    ),
    "failures numbered": ("Hours,Failures\n9,1\n4,2\n7,3\n", {"failure_counts": "totals"}, 20, 3),
    "two columns of hours": ("Hours,Duration,Failed\n8,7,no\n", {"column.hours": "B"}, 7, 0),
    "something like a quantity": (
        "Hours,Failed,How many\n8,no,3\n9,yes,2\n",
        {"column.quantity": "C"},
        42,
        2,
    ),
    "something like a status": ("Hours,Failed,Visual\n8,no,FAIL\n", {"column.failed": "C"}, 8, 1),
    "a quantity by its numbers": (
        "Hours,Failed,Copies\n5,1,2\n7,0,40\n",
        {"column.quantity": "C"},
        290,
        2,
    ),
    "items inspected": (
        "hours,inspected,failed\n4,39,0\n10,53,4\n",
        {"column.quantity": "B"},
        686,
        4,
    ),
    "rows that are not valid": (
        "Hours,Failed,Valid\n5,no,no\n6,yes,yes\n",
        {"struck_out": "leave_out"},
        6,
        1,
    ),
    "times beside running failures": (
        "Time,Cum failures\n10,1\n30,4\n",
        {"readings": "totals"},
        30,
        4,
    ),
    "no word on failures": ("Hours\n8\n3\n", {"every_row": "survived"}, 11, 0),
    "a code of its own": ("Hours,Status\n8,Mode1\n9,Censored\n", {"word.mode1": "failed"}, 17, 1),
    "1 under cens": ("time,cens\n8,1\n9,1\n", {"word.1": "survived"}, 17, 0),
    "only F": ("hours,failed\n8,F\n9,F\n", {"word.f": "survived"}, 17, 0),
    "failures of a group": ("Hours,Qty,Failures\n100,10,1\n", {"failures_of": "row"}, 1000, 1),
    "perhaps a sum": ("Hours,Failed\n60,\n45,yes\n105,\n", {"row.4": "leave_out"}, 105, 1),
    "a unit of its own": ("Hours (op),Failed\n30,no\n", {"measure.hours": "minutes"}, 0.5, 0),
    "units of which column": (
        "Duration,Repair,Units,Failed\n90,30,min,yes\n",
        {"measure_of.C": "all"},
        1.5,
        1,
    ),
}


@pytest.mark.parametrize("name", HOURS)
def test_forms_of_hours(campaigns, name):
    text, *expected = HOURS[name]
    assert totals(campaigns.read(text)) == tuple(expected)


@pytest.mark.parametrize("name", TRIALS)
def test_forms_of_trials(campaigns, name):
    text, *expected = TRIALS[name]
    assert totals(campaigns.read(text, trials=True)) == tuple(expected)


@pytest.mark.parametrize("name", QUESTIONS)
def test_what_is_open_is_asked_and_then_read(campaigns, name):
    text, answers, *expected = QUESTIONS[name]
    with pytest.raises(UnsettledError) as error:
        campaigns.read(text)
    assert answers.keys() <= asked(error)
    assert totals(campaigns.read(text, answers | {"failures_of": "row"})) == tuple(expected)


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        ("Span in minutes,Failed\n90,no\n", {"column.hours": "A"}, (1.5, 0)),
        ("Hours,Was it censored\n9,1\n4,0\n5,0\n", {"column.failed": "B"}, (18, 2)),
        ("8,no\n7,yes\n", {"column.hours": "A", "column.failed": "B"}, (15, 1)),
        ("8,failed\n7,ok\n", {"column.hours": "A", "column.failed": "B"}, (15, 1)),
    ],
)
def test_a_column_chosen_by_hand_keeps_its_meaning_and_its_first_row(
    campaigns, text, answers, expected
):
    assert totals(campaigns.read(text, answers)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Duration,Units,Failed\n90,km,no\n4,h,no\n", "Row 2, Units: “km” is not a unit"),
        ("Duration,Units,Failed\n90,,no\n4,min,no\n", "Row 2, Units: The unit of measure"),
        ("Hours,Failed\n8,N/A\n", "Row 2, Failed"),
        ("Hours,Failures,Repair\n8,2,1\n", "Several failures share"),
        ("Hours,Failed,Qty\n8,no,\n9,no,2\n", "Row 2, Qty"),
        ("Hours,Failed,Qty\n8,no,1000000000\n", "more than the limit"),
        ("Hours,Failures\n8,1000000000\n", "more than the limit"),
    ],
)
def test_refused(campaigns, text, cause):
    with pytest.raises(InputError, match=cause):
        campaigns.read(text)


def test_a_meter_that_runs_backwards_is_a_bad_row(campaigns):
    with pytest.raises(InputError, match="Row 4, Hours: This total is below the 1,234"):
        campaigns.read(METER.replace("1250", "125"), {"readings": "meter"})


def test_gaps_sorted_by_size_are_not_taken_for_running_totals(campaigns):
    gaps = [3, 5, 5, 13, 14, 15, 22, 23, 30, 36, 39, 44, 46, 50, 72, 79, 88, 97, 102, 139, 188, 210]
    text = "hours,failed\n" + "".join(f"{hours},yes\n" for hours in gaps)
    assert totals(campaigns.read(text)) == (sum(gaps), len(gaps))


def test_hours_across_a_change_of_the_clocks_are_those_that_passed(campaigns):
    text = "Date,Start,End,Failed\n2025-03-29,22:00,06:00,no\n"
    (run,) = campaigns.read(text, zone=ZoneInfo("Europe/Berlin")).drafts
    assert (run.hours, run.at) == (7, datetime(2025, 3, 30, 4, tzinfo=UTC))


def test_serials_are_found_beside_names_and_under_any_heading(campaigns):
    file = campaigns.read("Instrument,Serial,Hours,Failed\nPump,B,8,no\n", units="AB")
    assert [draft.unit for draft in file.drafts] == ["B"]
    with pytest.raises(UnsettledError, match="“Thing” looks like “unit”"):
        campaigns.read("Thing,Hours,Failed\nB,8,no\n", units="AB")


def test_lives_without_serials_can_be_given_the_campaigns_units(campaigns):
    text = "Hours,Status,Qty\n50,F,1\n500,S,2\n"
    with pytest.raises(UnsettledError) as error:
        campaigns.read(text, units="ABC")
    assert asked(error) == {"column.unit", "units"}
    file = campaigns.read(text, {"units": "in_turn"}, units="ABC")
    assert [(d.unit, d.hours) for d in file.drafts] == [
        ("A", 50),
        ("A", None),
        ("B", 500),
        ("C", 500),
    ]


def test_a_merged_serial_holds_for_its_rows_and_a_merged_failure_counts_once(campaigns):
    def merge(book):
        for cells in ("A2:A3", "C2:C3"):
            book.worksheets[0].merge_cells(cells)

    rows = [["Unit", "Hours", "Failed"], ["A", 50, "yes"], [None, 35], ["B", 20, "no"]]
    file = campaigns.read(workbook(rows, edit=merge), units="AB")
    assert totals(file) == (105, 1)
    assert [draft.unit for draft in file.drafts if draft.hours] == ["A", "A", "B"]


def test_a_percentage_is_not_taken_for_a_count(campaigns):
    with pytest.raises(UnsettledError, match="“Failed %” looks like “failures”"):
        campaigns.read("Trials,Failed %\n50,4\n", trials=True)
