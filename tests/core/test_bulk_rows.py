from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.db import IntegrityError, transaction

from acceptance.models.journal import Entry
from acceptance.services.drafts import Draft
from acceptance.services.journal import import_entries
from core import audit
from core.audit import bulk
from core.engine.digests import digest, event_hash
from tests.acceptance.builders import a_campaign, log, run

NOW = datetime(2026, 1, 5, 8, 0, 0, 250, UTC)
TWICE = datetime(2025, 10, 26, 2, 30, tzinfo=ZoneInfo("Europe/Berlin"))
ROWS = [
    {"kind": "run", "hours": 2.0, "at": TWICE},
    {"kind": "run", "hours": 1e20, "at": TWICE.replace(fold=1), "unit": "0042"},
    {"kind": "failure", "description": '100% "Ω"\n%d\t\\', "repair_hours": 1e-7},
    {"kind": "trials", "trials": 9, "failures": 0, "positions": None},
    {"kind": "trials", "trials": 9, "failures": 2, "positions": [3, 7], "unit": ""},
    {"kind": "switchover", "successful": False},
    {"kind": "run", "hours": 0.1},
]


@pytest.fixture
def campaign(db):
    return a_campaign()


def ready(campaign, rows, first=None):
    shared = {"campaign_id": campaign.pk, "entered_at": NOW, "at": NOW, "part": "pump"}
    return audit.BulkRows(Entry, rows, shared=shared, counted="number", first=first)


@pytest.mark.parametrize(("chunk", "first"), [(1, None), (2, 11), (2, 5), (100, 11)])
def test_rows_land_as_given_with_the_seals_of_rows_saved_singly(
    campaign, monkeypatch, chunk, first
):
    monkeypatch.setattr(bulk, "_CHUNK", chunk)
    with ready(campaign, ROWS, first) as rows:
        log(a_campaign(name="Meanwhile"), run(1))
        with rows.inserting(first=11) as sealed:
            event = audit.record(None, "test.bulk", campaign, sealed=sealed)

    entries = list(campaign.entries.all())
    assert [entry.number for entry in entries] == list(range(11, 18))
    assert [entry.pk for entry in entries] == list(rows.ids)
    for entry, given in zip(entries, ROWS, strict=True):
        expected = {"part": "pump", **given, "at": given.get("at", NOW).astimezone(UTC)}
        assert {name: getattr(entry, name) for name in expected} == expected
    assert campaign.entries.filter(at=NOW).count() == 5
    assert event.seals["acceptance.entry"] == {str(e.pk): audit.seal_of(e) for e in entries}
    assert event_hash(event.chained()) == digest(event.chained())
    assert list(audit.problems()) == []


def test_no_rows_give_no_seals(campaign):
    with ready(campaign, []) as rows:
        assert rows.insert() == {}


def test_rows_that_clash_leave_nothing_and_can_be_inserted_further_on(campaign):
    with ready(campaign, ROWS) as rows:
        rows.insert(first=5)
        with pytest.raises(IntegrityError), transaction.atomic():
            rows.insert(first=1)
        assert campaign.entries.count() == 7
        rows.insert(first=12)
    assert campaign.entries.count() == 14


def test_a_long_file_counts_what_stands_in_its_middle(campaign, inspector):
    unit = next(iter(campaign.roster))
    runs = [
        Draft(kind="run", unit=unit, hours=0.001, at=NOW - timedelta(minutes=1 + abs(place - 1000)))
        for place in range(5000)
    ]
    withdrawal = Draft(kind="withdrawal", unit=unit, at=NOW)

    import_entries(
        inspector, campaign, [*runs[:9], withdrawal, *runs[9:]], digest="", on_repeat=pytest.fail
    )

    assert campaign.entries.count() == campaign.entry_count == 5001
    assert (campaign.last_entry_at, campaign.roster[unit]) == (NOW, NOW.isoformat())
    assert campaign.volume == pytest.approx(5)
    assert list(audit.problems()) == []
