"""Stickers' dates, statuses kept in other ways, and long files."""

import pytest
from django.db import connection

from calibration.models.register import Calibration, Instrument
from calibration.services.intake import landing
from core import audit
from tests.calibration.builders import an_instrument
from tests.plans.builders import a_type


def column(name):
    return [
        str(value) for value in Instrument.objects.order_by("serial").values_list(name, flat=True)
    ]


def test_a_due_month_lasts_to_its_end(send):
    cells = ("03/2026", "Apr-26", "2026-02", "June 2026", "2026-03-14")
    rows = (f"G{n},Caliper,2025-03-14,{cell}" for n, cell in enumerate(cells))
    report = send("instruments", "Gage ID,Name,Certified,Recall date", *rows).json()
    assert column("due_on") == [
        f"2026-{day}" for day in ["03-31", "04-30", "02-28", "06-30", "03-14"]
    ]
    assert "a month was read as its last day" in report["notes"][0]


def test_a_status_is_taken_from_a_yes_or_no_and_from_a_sections_title(send):
    send("instruments", "Serial,Name,Active?", "A1,Rule,Y", "A2,Rule,N")
    send("instruments", "Serial,Name,Location", "B1,Rule,Lab", "SCRAPPED,,", "B2,Rule,Bin")
    assert column("status") == ["in_service", "out_of_service", "in_service", "retired"]


def test_a_pass_is_not_taken_as_found_beside_a_sign_that_it_was_not(send):
    kind = a_type().pk
    for heading, cell in (("Comments", "Out of tol; adjusted"), ("In spec on arrival", "No")):
        lines = (f"Serial,Date,Result,{heading}", f"G1,2025-01-15,Pass,{cell}")
        assert "result" in send("calibrations", *lines, instrument_type=kind).json()["column"]
    lines = ("Serial,Date,Result,Comments", "G1,2025-01-15,Fail,Out of tol; adjusted")
    assert send("calibrations", *lines, instrument_type=kind).json()["fails"] == 1


@pytest.mark.parametrize("interruptions", [0, 1, 3])
def test_a_long_file_lands_whole_though_the_register_changes_meanwhile(
    send, monkeypatch, interruptions
):
    if connection.vendor != "sqlite":
        pytest.skip("only SQLite has one lock for all")
    send("instruments", "Serial,Type,Last cal,Interval", "K1,Rule,2024-01-15,12")
    kind, stage, serials = a_type(), landing.staged, [f"X{n}" for n in range(interruptions)]

    def interrupted(*arguments):
        if serials:
            an_instrument(instrument_type=kind, serial=serials.pop())
        return stage(*arguments)

    monkeypatch.setattr(landing, "_LONG_FILE", 1)
    monkeypatch.setattr(landing, "staged", interrupted)
    rows = ("K1,Rule,2025-01-15,12", "N2,Scale,2025-02-03,6", "N1,Block,2025-03-04,12")
    report = send("instruments", "Serial,Type,Last cal,Interval", *rows).json()
    assert (report["registered"], report["changed"], serials) == (2, 1, [])
    assert column("due_on")[:3] == ["2026-01-15", "2026-03-04", "2025-08-03"]
    names = ("instrument__serial", "instrument__instrument_type__code")
    records = Calibration.objects.order_by("date").values_list(*names)
    assert list(records)[1:] == [("K1", "Rule"), ("N2", "Scale"), ("N1", "Block")]
    assert not list(audit.problems())


@pytest.mark.parametrize("found", ["fail", "pass"])
@pytest.mark.parametrize("status", ["out of tolerance", "in service"])
def test_a_register_sent_again_mends_no_instrument(send, found, status):
    heading = "Serial,Type,Last cal,Interval,Status,Result as found"
    send("instruments", heading, f"G1,Rule,2025-06-15,12 months,out of tolerance,{found}")
    again = send("instruments", heading, f"G1,Rule,2025-06-15,12 months,{status},{found}").json()

    assert (again["records"], again["repeats"], again["changed"]) == (0, 1, 0)
    assert Calibration.objects.get().instrument.out_of_tolerance
    assert column("due_on") == ["2025-06-15"]
