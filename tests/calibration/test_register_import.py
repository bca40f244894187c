"""A plant's own register: one row an instrument, many types, no results."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calibration.models.instruments import DETAILS
from calibration.models.register import Calibration, Instrument
from calibration.queries.histories import history_of
from core import audit
from plans.models.catalogue import InstrumentType
from tests.calibration.builders import an_instrument, approved, calibrated, metrologist
from tests.plans.builders import a_type

PLANT = (
    "Calibration register,,,,,,,,,",
    "Asset No,Description,Manufacturer,Model,S/N,Location,Last Cal,Frequency,Next Due,Status",
    "Q-1,Caliper,Norda,C150,0071,Lathe,2025-03-14,12months,2026-03-14,Current",
    "Q-2,Caliper,Norda,C150,0072,Mill,2025-01-31,Quarterly,,Overdue",
    "Q-3,Torque wrench,Tork,TW-50,0071,Assembly,2025-06-02,90 days,,In use",
    "Q-4,Gauge block set,,,N/A,Lab,2024-05-20,,2026-05-31,Active",
    "Q-5,Multimeter,Volta,87,991,Lab,N/A,1 yr,,Scrapped",
    "Q-6,Multimeter,Volta,87,992,Lab,2025-02-17,1 yr,,Failed",
    "Total: 6 instruments,,,,,,,,,",
)


def due_dates():
    return {one.asset_number or one.serial: str(one.due_on) for one in Instrument.objects.all()}


def test_a_mixed_register_lands_in_one_step_as_its_preview_said(send, engineer):
    preview = send("instruments", *PLANT, user=engineer, preview=True)
    assert (preview.status_code, InstrumentType.objects.count()) == (200, 0)
    report = send("instruments", *PLANT, user=engineer).json()
    assert report == preview.json()
    assert report["new_types"] == ["Gauge block set", "Norda C150", "Tork TW-50", "Volta 87"]
    assert (report["registered"], report["records"], report["unknown"]) == (6, 5, 5)
    assert due_dates() == {
        **{"Q-1": "2026-03-14", "Q-2": "2025-04-30", "Q-3": "2025-08-31"},
        **{"Q-4": "2026-05-31", "Q-5": "None", "Q-6": "2025-02-17"},
    }
    assert Instrument.objects.get(serial="991").status == "retired"
    assert Instrument.objects.faulty().get().serial == "992"
    assert not any(len(history_of(kind.pk).spans) for kind in InstrumentType.objects.all())
    assert not list(audit.problems())


def test_the_same_register_again_changes_nothing_and_a_newer_one_moves_the_dates(send):
    send("instruments", *PLANT)
    again = send("instruments", *PLANT).json()
    assert (again["registered"], again["changed"], again["records"]) == (0, 0, 0)
    send("instruments", "Asset No,Last Cal", "Q-4,2025-06-16", "Q-3,2025-09-15")
    assert (due_dates()["Q-4"], due_dates()["Q-3"]) == ("2027-06-16", "2025-12-14")


@pytest.mark.parametrize(
    ("heading", "cells", "due"),
    [
        ("Interval (days)", "90", "2025-06-12"),
        ("Cal interval weeks", "2", "2025-03-28"),
        ("Calibration Frequency (Years)", "1.5", "2026-09-14"),
        ("Interval", "12", "2026-03-14"),
        ("Interval", "365", "2026-03-14"),
        ("Cycle", "6M", "2025-09-14"),
        ('"МПИ, мес"', "24", "2027-03-14"),
        ("Interval,Interval unit", "3,weeks", "2025-04-04"),
        ("Interval,Next due", "2,2027-03-14", "2027-03-14"),
        ("Interval,Next due", "12 months,2026-06-20", "2026-06-20"),
        ("Interval,Next due", "12 months,2024-03-14", "2026-03-14"),
        ("Interval,Next due", "CNR,N/A", "None"),
    ],
)
def test_due_dates(send, heading, cells, due):
    send("instruments", f"Serial,Model,Last calibrated,{heading}", f"A1,X1,2025-03-14,{cells}")
    assert due_dates() == {"A1": due}


@pytest.mark.parametrize(
    ("heading", "cell", "option", "answer", "outcome"),
    [
        ("Interval", "2", "interval_unit", "years", ("2027-03-14", "in_service")),
        ("Status", "Loaned", "word.status_loaned", "out_of_service", ("None", "out_of_service")),
        ("Recall due by lab", "2026-01-20", "column.due_on", "D", ("2026-01-20", "in_service")),
    ],
)
def test_what_a_careful_person_would_ask(send, heading, cell, option, answer, outcome):
    lines = (f"Serial,Model,Last cal,{heading}", f"A1,X1,2025-03-14,{cell}")
    assert option in send("instruments", *lines).text
    send("instruments", *lines, **{option: answer})
    assert (due_dates()["A1"], Instrument.objects.get().status) == outcome


def test_statuses_under_another_heading_are_asked_about(send):
    answer = send("instruments", "Serial,Model,Remarks", "A1,X1,ACTIVE", "A2,X1,IN-ACTIVE")
    assert "column.status" in answer.text


def test_a_column_chosen_by_hand_keeps_the_unit_of_its_heading(send):
    lines = ("Serial,Model,Last cal,Days between", "A1,X1,2025-03-14,90")
    send("instruments", *lines, **{"column.initial_months": "Days between"})
    assert due_dates() == {"A1": "2025-06-12"}


def test_the_types_approved_interval_holds_and_the_preview_says_so(send):
    approved(a_type("X1"), 6)
    lines = ("Serial,Model,Last cal,Due", "A1,X1,2025-03-14,2026-03-14")
    assert "approved interval" in send("instruments", *lines).json()["warnings"][0]
    assert due_dates() == {"A1": "2025-09-14"}


@pytest.mark.parametrize(("answer", "count"), [("same", 1), ("other", 2)])
def test_a_known_serial_under_another_type_is_asked_about(send, answer, count):
    an_instrument("0071", a_type("DM-6"))
    lines = ("Serial,Type", "0071,Multimeter")
    assert "known" in send("instruments", *lines).json()
    send("instruments", *lines, known=answer)
    assert (Instrument.objects.count(), InstrumentType.objects.count()) == (count, count)


def test_one_chosen_type_does_not_swallow_a_mixed_file_unasked(send):
    lines, chosen = ("Serial,Type", "1,Caliper", "2,Scale"), {"instrument_type": a_type().pk}
    assert "types" in send("instruments", *lines, **chosen).json()
    assert send("instruments", *lines, **chosen, types="chosen").json()["new_types"] == []


def test_rows_without_a_number_or_a_type_are_not_guessed(send):
    assert "instrument_type" in send("instruments", "Serial,Location", "A1,Lab").json()
    lines = ("Serial,Model,Location", "A1,X1,Lab", "N/A,X1,Lab")
    assert "row.3" in send("instruments", *lines).text
    assert send("instruments", *lines, row="leave_out").json()["registered"] == 1


def test_an_import_gives_no_role_anothers_rights(send, inspector, engineer):
    assert "engineer" in send("instruments", *PLANT, user=inspector).json()["instrument_type"][0]
    calibrated(an_instrument("A1"), date(2025, 1, 20), passed=False, adjusted=False)
    refused = send("instruments", "Serial,Last cal", "A1,2025-03-14", user=engineer)
    assert "inspector" in refused.json()["file"][0]


def test_a_stated_due_date_can_be_changed_and_ends_with_the_next_calibration(api, inspector):
    gauge = an_instrument(initial_months=12)
    calibrated(gauge, date(2025, 1, 20))
    changed = api(inspector).patch(f"instruments/{gauge.pk}/", {"stated_due_on": "2025-06-30"})
    assert changed.json()["due_on"] == "2025-06-30"
    calibrated(gauge, date(2025, 6, 16))
    assert due_dates() == {gauge.serial: "2026-06-16"}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_exports_read_back_the_same(send, client, file_format):
    send("instruments", *PLANT)
    lines = (
        "Asset no,Date,As found,Final result,As found value",
        "Q-1,2024-03-14,fail,pass,0.0123",
    )
    send("calibrations", *lines)
    client.force_login(metrologist())
    files = {
        route: client.get(reverse(f"{route[:-1]}-list"), {"export": file_format}).getvalue()
        for route in ("calibrations", "instruments")
    }
    for route, content in files.items():
        report = send(route, content).json()
        assert (report["registered"], report["changed"], report["records"]) == (0, 0, 0)

    def state(instruments):
        facts = ("instrument__serial", "date", "passed", "left_in_tolerance", "as_found")
        return (
            set(instruments.values_list(*DETAILS, "due_on", "out_of_tolerance")),
            set(Calibration.objects.filter(instrument__in=instruments).values_list(*facts)),
        )

    # With the old rows out of the way, as on another site.
    old = Instrument.objects.filter(pk__lte=Instrument.objects.order_by("pk").last().pk)
    expected = state(old)
    for one in old.all():
        Instrument.objects.filter(pk=one.pk).update(serial=f"old {one.pk}", asset_number="")
    for route, content in files.items():
        send(route, content)
    assert state(Instrument.objects.exclude(pk__in=old)) == expected


@pytest.mark.parametrize("name", ["instrument-import", "calibration-import"])
def test_a_filled_template_imports_after_a_preview_of_its_totals(client, db, name):
    client.force_login(metrologist())
    headings = client.get(reverse(name), {"template": "csv"}).getvalue().decode("utf-8-sig").strip()
    cells = {"Serial number": "A1", "Interval": "6 months"}
    cells |= dict.fromkeys(("Last calibration", "Calibration date"), "2025-03-14")
    text = headings + "\n" + ",".join(cells.get(heading, "") for heading in headings.split(","))

    def post(step):
        file = SimpleUploadedFile("sheet.csv", text.encode())
        body = {"file": file, "step": step, "instrument_type": a_type().pk}
        return client.post(reverse(name), body)

    figures = dict(post("preview").context["review"].outcome.figures)
    assert (figures["New instruments"], figures["Calibration records"]) == ("1", "1")
    assert not Instrument.objects.exists()
    post("import")
    assert due_dates() == {"A1": "2025-09-14"}
