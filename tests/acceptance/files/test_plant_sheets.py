"""Sheets by the week or month, with stops, meters and counts of failures."""

from datetime import UTC, datetime
from itertools import pairwise

import pytest

from acceptance.services.imports import import_journal_file
from acceptance.views.journal_export import export_journal
from core.engine.errors import InputError
from core.tables.questions import UnsettledError
from tests.acceptance.builders import clerk
from tests.acceptance.files.reading import Campaigns, asked, totals

pytestmark = pytest.mark.django_db

MONTHS = "Date,Hours,Failures\n2025-01-01,740,1\n2025-02-01,670,0\n2025-03-01,720,2\n"
STOPS = {"stops": "leave_out"}
METER = {"readings": "meter"}
QUESTIONS = [
    (MONTHS, {"dates": "starts"}, 2130, 3),
    (MONTHS.replace("-01,", "-15,"), {"dates": "starts"}, 2130, 3),
    (
        "Date,Event,Hours\n2025-01-06,run,90\n2025-01-13,run,80\n2025-01-16,failure,\n",
        {"dates": "starts"},
        170,
        1,
    ),
    ("Hours,Failed\n1210,no\n1234,yes\n1250,no\n1274,no\n", METER, 64, 1),
    ("Hours,Failed\n1274,no\n1250,yes\n1234,no\n1210,no\n", {"readings": "stretches"}, 4968, 1),
    ("Test hours,Failed\n24,no\n168,no\n500,no\n1000,yes\n", {"readings": "totals"}, 1000, 1),
    ("Qty,Total hours,Status\n10,5000,S\n1,230,F\n", {"hours_of": "row"}, 5230, 1),
    ("Hours,Failed,DUTs\n100,no,8\n50,yes,1\n", {"column.quantity": "C"}, 850, 1),
    ("TTF,Comment\n120,cracked\n900,did not fail\n", {"every_row": "failed"}, 1020, 2),
    ("Date,Start,Stop,Break (min),Failed\n2025-01-06,08:00,17:00,60,no\n", STOPS, 8, 0),
    ("Start,End,Downtime,Failed\n2025-01-06 08:00,2025-01-07 08:00,4,1\n", STOPS, 20, 1),
    ("Activity,Hours,Failed\nRun,20,yes\nRepair,4,no\nIdle,20,no\n", STOPS, 20, 1),
    ("Date,State,Hours\n2025-01-06,Running,20\n2025-01-07,Breakdown,4\n", STOPS, 20, 1),
    ("Uptime,Downtime,Breakdowns\n23,1,0\n19,5,2\n", {"column.repair_hours": "none"}, 42, 2),
    (
        "Month,Hours,Failures\nJan,100,0\nFeb,120,1\nMar,90,0\nQ1,310,1\nApr,80,1\nYTD,390,2\n",
        {"row.5": "leave_out"},
        390,
        2,
    ),
]
PLAIN = [
    ("Week,Hours,Failures\n1,100,0\n2,120,1\nCarried forward,220,1\n3,90,0\n", 310, 1),
    ("From,To,Failures\n2025-01-01,2025-01-31,1\n2025-02-01,2025-02-28,0\n", 1416, 1),
    ("Day,Hours,Failed\n1,8,no\n2,7,yes\n", 15, 1),
    ("Run Hrs,Down Hrs,# Failures\n22,2,1\n20,4,0\n", 42, 1),
    ("Week ending,Hours,Failures\n2025-01-05,140,1\n2025-01-12,160,0\n", 300, 1),
    ("Hours (hh.mm),Failed\n7.30,no\n6.45,yes\n", 14.25, 1),
]


@pytest.fixture
def campaigns():
    return Campaigns()


def test_what_is_open_is_asked_and_then_read(campaigns):
    for text, answers, *expected in QUESTIONS:
        with pytest.raises(UnsettledError) as error:
            campaigns.read(text)
        assert answers.keys() <= asked(error), text
        assert totals(campaigns.read(text, answers)) == tuple(expected), text


def test_what_is_plain_is_read(campaigns):
    for text, *expected in PLAIN:
        assert totals(campaigns.read(text)) == tuple(expected), text


def test_a_period_lies_after_the_date_that_begins_it(campaigns):
    def spans(file):
        return [(run.started_at, run.at) for run in file.drafts if run.hours]

    firsts = [datetime(2025, month, 1, tzinfo=UTC) for month in (1, 2, 3, 4)]
    file = campaigns.read(MONTHS, {"dates": "starts"})
    assert spans(file) == list(pairwise(firsts))
    import_journal_file(clerk(), campaigns.started[("A",), False][0], file)
    week = campaigns.read("Week commencing,Hours,Failed\n2025-01-06,140,no\n")
    assert spans(week) == [(datetime(2025, 1, 6, tzinfo=UTC), datetime(2025, 1, 13, tzinfo=UTC))]


def test_counted_failures_lie_within_their_hours_and_lives_end_in_theirs(campaigns):
    for text, within in {
        "Hours,Failures\n90,1\n": True,
        "Hours,No. of failures\n90,1\n": True,
        "Hours,Failed\n90,2\n40,1\n": True,
        "Hours,Failed\n90,1\n": None,
        "Hours,Status\n90,1\n": None,
        "Time to failure,Failures\n90,1\n": None,
        "Time,Number failed,Number suspended\n10,2,1\n": None,
    }.items():
        drafts = campaigns.read(text).drafts
        assert {one.within_run for one in drafts if one.kind == "failure"} == {within}, text


def test_counted_failures_are_not_put_off_until_after_acceptance_nor_by_an_export(campaigns):
    units = [f"U{n}" for n in range(30)]
    rows = "".join(f"U{n},{1000 + 7 * n % 13},{int(n < 27)}\n" for n in range(30))
    file = campaigns.read(f"unit,hours,failures\n{rows}", units=units)
    campaign, _columns = campaigns.started[tuple(units), False]
    import_journal_file(clerk(), campaign, file)
    assert campaign.verdict != "accept"
    exported = export_journal(campaign, campaign.entries.with_voided_by(), "csv").content
    assert sum(bool(one.within_run) for one in campaigns.read(exported, units=units).drafts) == 27


def test_times_of_suspension_are_not_taken_for_counts(campaigns):
    with pytest.raises(InputError, match="put all the times in one column"):
        campaigns.read("Failure times,Suspensions\n120,500\n340,600\n", {"every_row": "failed"})


def test_a_failure_that_only_a_remark_tells_of_is_pointed_out(campaigns):
    file = campaigns.read("Hours,Failed,Remarks\n8,,No failure\n7,,Motor failed\n")
    assert file.notes == ["“Remarks” speaks of a failure in rows that count none: 3."]
