"""What the cells of a calibration history mean: results, identities and dates."""

from datetime import date

import pytest

from calibration.models.register import Calibration, Instrument
from calibration.queries.histories import history_of
from tests.calibration.builders import an_instrument
from tests.plans.builders import a_type


@pytest.fixture
def history(send):
    return lambda *lines, **more: send("calibrations", *lines, instrument_type=a_type().pk, **more)


def found():
    return list(Calibration.objects.order_by("instrument__serial").values_list("passed", flat=True))


@pytest.mark.parametrize(
    ("headings", "cells", "results"),
    [
        ("As Found Condition,Result", ["In Tolerance,Pass", "OOT,Pass"], [True, False]),
        ("Result,Condition as received", ["Pass,In Tol", "Pass,Out of Tol"], [True, False]),
        ("As Found,As Left", ["Accepted,Accepted", "Rejected,Adjusted"], [True, False]),
        ("Result (as left),Result (as found)", ["P,P", "P,F"], [True, False]),
        ("As found,Result", ["N/A,Pass", "-,Pass", "fail,Pass"], [None, None, False]),
        ("Final result", ["Pass", "Pass"], [None, None]),
        ("As left", ["In tolerance"], [None]),
        ("Result", ["pass", "-", "N/A", "", "fail"], [True, None, None, None, False]),
        ("OOT", ["no", "-", "yes"], [True, None, False]),
        ("Remarks", ["sticker renewed"], [None]),
    ],
)
def test_the_result_as_found_is_never_taken_from_another(history, headings, cells, results):
    rows = (f"G-{number},2025-03-14,{cell}" for number, cell in enumerate(cells))
    assert history(f"Gage ID,Cal Date,{headings}", *rows).status_code == 201
    assert found() == results
    assert not Instrument.objects.faulty().exists()


def test_a_failed_final_result_bars_the_instrument_and_puts_its_work_in_doubt(history):
    history("Serial,Date,Final result,Interval (months)", "A1,2025-03-14,Fail,12")
    gauge, (finding,) = Instrument.objects.get(), Calibration.objects.findings()
    assert (gauge.out_of_tolerance, gauge.due_on) == (True, date(2025, 3, 14))
    assert (finding.passed, finding.suspect_until) == (None, None)


def test_adjusted_as_a_result_is_asked_about(history):
    lines = ("Serial,Date,Result", "A1,2025-03-14,Pass", "A2,2025-03-14,Adjusted")
    assert "word.result_adjusted" in history(*lines).text
    history(*lines, **{"word.result_adjusted": "fail"})
    assert found() == [True, False]


@pytest.mark.parametrize("heading", ["Status", "Disposition"])
def test_passes_and_fails_under_another_heading_are_asked_about(history, heading):
    answer = history(f"Serial,Date,{heading}", "A1,2025-03-14,Pass", "A2,2025-03-14,Fail")
    assert heading in answer.json()["file"][0]


def test_results_in_unknown_words_do_not_turn_into_unknown_results(history):
    lines = ("Serial,Date,Result", "A1,2025-03-14,bestanden", "A2,2025-03-14,durchgefallen")
    assert "column.result" in history(*lines).text
    assert "bestanden" in history(*lines, **{"column.result": "C"}).json()["file"][0]
    assert history(*lines, **{"column.result": "none"}).json()["unknown"] == 2


def test_a_cancelled_status_is_no_calibration(history):
    history("Serial,Date,Status", "A1,2025-03-14,Completed", "A1,2025-06-14,Cancelled")
    assert Instrument.objects.get().calibrated_on == date(2025, 3, 14)


def test_an_unknown_result_sets_the_due_date_and_stays_out_of_studies(history):
    dates = ("A1,2022-03-14,pass,12", "A1,2023-03-14,fail,12", "A1,2024-03-14,,12")
    report = history("Serial,Date,Result,Interval months", *dates).json()
    assert (report["passes"], report["fails"], report["unknown"]) == (1, 1, 1)
    assert Instrument.objects.get().due_on == date(2025, 3, 14)
    assert len(history_of(a_type().pk).spans) == 1


@pytest.mark.parametrize("number", ["Serial number", "Asset ID", "Tag No."])
def test_a_name_does_not_merge_instruments(history, number):
    history(f"Instrument,{number},Date", "Micrometer,M-1,2025-03-14", "Micrometer,M-2,2025-03-14")
    assert dict(Instrument.objects.values_list("serial", "name")) == {
        "M-1": "Micrometer",
        "M-2": "Micrometer",
    }


def test_names_beside_an_unknown_column_are_asked_about(history):
    lines = ("Instrument,Kenn,Date", "Micrometer,M-1,2025-03-14", "Micrometer,M-2,2025-03-14")
    assert "column.instrument" in history(*lines).text
    assert history(*lines, **{"column.instrument": "Kenn"}).json()["instruments"] == 2


def test_a_records_own_id_is_not_an_instruments(history):
    rows = ("1,A1,2024-03-14", "2,A1,2025-03-14")
    assert "column.instrument" in history("id,pipette,date", *rows).text
    assert history("id,serial,date", *rows).json()["instruments"] == 1


def test_a_due_date_is_not_the_date_of_calibration(history):
    history("Serial,Date (due),Cal date", "A1,2025-09-14,2025-03-14")
    gauge = Instrument.objects.get()
    assert (gauge.calibrated_on, gauge.due_on) == (date(2025, 3, 14), date(2025, 9, 14))


def test_a_history_by_asset_number_finds_its_instruments_of_any_type(send):
    an_instrument("S-1", a_type("A"), asset_number="100")
    an_instrument("S-2", a_type("B"), asset_number="200")
    lines = ("Asset no,Date,Result", "100,2025-03-14,pass", "200,2025-03-14,fail")
    assert send("calibrations", *lines).json()["instruments"] == 0
    assert found() == [True, False]


def test_a_file_sent_again_with_a_column_more_adds_nothing(history):
    history("Serial,Date,Result", "A1,2025-03-14,pass")
    again = history("Serial,Date,Result,As left,Calibrated by", "A1,2025-03-14,pass,pass,Own lab")
    assert (again.json()["records"], again.json()["repeats"]) == (0, 1)


def test_a_result_that_is_not_known_must_be_called_so_when_typed(api, inspector):
    record = {"instrument": an_instrument(initial_months=6).pk, "date": "2025-03-14"}
    assert list(api(inspector).post("calibrations/", record).json()) == ["result"]
    logged = api(inspector).post("calibrations/", record | {"result": "unknown"})
    assert (logged.status_code, logged.json()["result"]) == (201, None)
    assert Instrument.objects.get().due_on == date(2025, 9, 14)
