from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calibration.models.register import Calibration, Instrument
from calibration.queries.histories import history_of
from calibration.services import register
from core import audit
from tests.calibration.builders import an_instrument, history_file, imported, metrologist
from tests.plans.builders import a_type

HEADER = "instrument,date,result"


@pytest.fixture
def upload(api, inspector):
    def send(*lines, route="calibrations", encoding="utf-8"):
        file = SimpleUploadedFile("history.csv", "\n".join(lines).encode(encoding))
        body = {"file": file, "instrument_type": a_type().pk}
        return api(inspector).post(f"{route}/import/", body, format="multipart")

    return send


def test_unknown_instruments_are_registered_with_their_serials_as_text(upload):
    an_instrument("7", a_type(), initial_months=6)
    answer = upload(
        f"{HEADER},adjusted,as_found,as_left,Interval (months)",
        "007,2024-03-01,fail,,1.5,0.1,12",
        "007,2023-03-01,pass,no,0.25,,",
        "7,2024-01-01,pass,,,,",
    )
    assert answer.status_code == 201
    assert (answer.json()["records"], answer.json()["instruments"]) == (3, 1)
    assert dict(Instrument.objects.values_list("serial", "due_on")) == {
        "007": date(2025, 3, 1),
        "7": date(2024, 7, 1),
    }
    assert history_of(a_type().pk).drifts == [("007", 366, 1.25)]
    assert not list(audit.problems())


def test_a_russian_spreadsheet_reads_the_same(upload):
    upload(
        "Заводской номер;Дата поверки;Результат;До регулировки;Лаборатория",
        "А-1;15.03.2024;не годен;1,5;Метрологическая служба завода",
        encoding="cp1251",
    )
    record = Calibration.objects.get()
    assert (record.date, record.passed, record.as_found) == (date(2024, 3, 15), False, 1.5)


def test_a_column_of_failures_is_not_read_as_passes(upload):
    upload("instrument,date,out of tolerance", "A,2024-01-01,yes", "B,2024-01-01,no")
    assert dict(Calibration.objects.values_list("instrument__serial", "passed")) == {
        "A": False,
        "B": True,
    }


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("B,2024-01-01,limited", "limited"),
        ("B,2090-01-01,pass", "future"),
    ],
)
def test_one_bad_row_is_named_and_nothing_lands(upload, row, cause):
    answer = upload(HEADER, "A,2024-01-01,pass", row)
    (message,) = answer.json()["file"]
    assert answer.status_code == 400
    assert message.startswith("Row 3")
    assert cause in message
    assert not Instrument.objects.exists()


def test_placeholders_repeats_and_zero_intervals_are_pointed_out_and_skew_nothing(upload):
    report = upload(
        HEADER,
        "A,1970-01-01,pass",
        "A,2023-01-01,pass",
        "A,2023-01-01,pass",
        "A,2024-01-01,pass",
        "A,2024-01-01,fail",
        "A,2024-06-01,cancelled",
        "A,1900-01-01,fail",
        "A,9999-12-31,pass",
    ).json()
    said = {warning.split(" (")[0]: warning for warning in report["warnings"]}
    assert said.keys() == {"Row 2", "Row 4", "Row 5", "Row 8", "Row 9"}
    assert "placeholder" in said["Row 2"]
    assert "repeated" in said["Row 4"]
    assert "zero interval" in said["Row 5"]
    assert (report["records"], report["repeats"]) == (7, 1)
    spans = history_of(a_type().pk).spans
    assert (spans.end.tolist(), spans.failures) == ([365], 1)
    assert Instrument.objects.get().calibrated_on == date(2024, 1, 1)


def test_checks_are_kept_but_are_no_calibrations(upload):
    upload(f"{HEADER},kind", "A,2023-01-01,pass,", "A,2023-06-01,pass,in-between check")
    assert Calibration.objects.count() == 2
    assert Instrument.objects.get().calibrated_on == date(2023, 1, 1)


def test_the_same_file_twice_is_noticed_and_a_longer_one_adds_only_its_news(upload):
    rows = [HEADER, "A,2023-01-01,pass"]
    upload(*rows)
    assert "already imported" in upload(*rows).json()["file"][0]
    register.correct_calibration(metrologist(), Calibration.objects.get(), "Not ours")
    assert upload(*rows, "A,2024-01-01,pass").json()["records"] == 1
    assert Calibration.objects.current().get().date == date(2024, 1, 1)


def test_instruments_are_registered_or_updated_and_empty_cells_change_nothing(upload):
    upload(f"{HEADER},location", "A,2024-01-01,pass,Bench 1")
    header = "Serial number,Location,Status,Use factor,Interval months"
    report = upload(header, "A,,in storage,,6", "B,Rig,,0.25,", route="instruments").json()
    assert (report["registered"], report["changed"]) == (1, 1)
    assert list(Instrument.objects.values_list("location", "status", "use_factor", "due_on")) == [
        ("Bench 1", "out_of_service", 1, date(2024, 7, 1)),
        ("Rig", "in_service", 0.25, None),
    ]
    refused = upload(header, "C,,,25,", "C,,,1,", route="instruments").json()["file"]
    assert [message[:5] for message in refused] == ["Row 2", "Row 3"]


def test_queries_do_not_grow_with_rows(db):
    def queries(code, instruments):
        instrument_type, _ = a_type(code), metrologist()
        with CaptureQueriesContext(connection) as made:
            imported(instrument_type, history_file(instruments))
        return len(made)

    assert queries("A", 2) == queries("B", 12)
