from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from calibration import evidence
from calibration.models.certificates import Certificate
from calibration.models.register import Calibration
from calibration.queries.found_errors import found_errors
from calibration.queries.particulars import mismatches
from calibration.services import readings, register
from core import files, jobs
from core.engine.errors import InputError
from tests.calibration.builders import (
    a_point,
    a_procedure,
    an_instrument,
    calibrated,
    days_ago,
    measured,
    metrologist,
    work,
)
from tests.core.pdfs import text_of
from tests.plans.builders import a_type

pytestmark = pytest.mark.any_database

GOOD, BAD = ["0.01", "5.02", "10.03"], ["0.01", "5.25", "10.03"]


@pytest.fixture
def meter(db):
    return an_instrument(initial_months=12)


@pytest.fixture
def procedure(meter):
    return a_procedure(meter.instrument_type)


def pdf_of(certificate):
    jobs.run_queued()
    return files.read(Certificate.objects.get(pk=certificate.pk).protocol.latest_file.digest)


def verified(client, content):
    body = {"file": SimpleUploadedFile("copy.pdf", content)}
    return client.post("protocols/verify/", body, format="multipart").json()


@pytest.mark.parametrize(
    ("found", "left", "passed", "adjusted", "is_usable"),
    [
        (GOOD, [], True, False, True),
        (GOOD, ["0.010", "5.02"], True, False, True),
        (BAD, [], False, False, False),
        (BAD, GOOD, False, True, True),
        (GOOD, BAD, True, True, False),
        ([None, "5.25", None], [], False, False, False),
        ([None, "5.00", None], GOOD, None, True, True),
    ],
)
def test_the_result_follows_from_the_points(
    meter, procedure, found, left, passed, adjusted, is_usable
):
    record = measured(meter, procedure, found, left).record
    assert (record.passed, record.adjusted, meter.is_usable) == (passed, adjusted, is_usable)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"found": ["0", None, "10"]}, "readings.1.as_found"),
        ({"found": BAD, "left": ["0", "5"]}, "readings.2.as_left"),
        ({"found": ["0", "OL", "10"]}, "readings.1.as_found"),
        ({"found": ["0", "5"]}, "readings"),
        ({"other_standards": ""}, "standards"),
        ({"date": days_ago(-2)}, "date"),
    ],
)
def test_a_gap_earns_no_due_date_and_saves_nothing(meter, procedure, changes, field):
    with pytest.raises(InputError) as refusal:
        measured(meter, procedure, **changes)
    assert list(refusal.value.messages) == [field]
    assert not Calibration.objects.exists()
    assert not meter.worksheets.exists()


def test_the_same_readings_twice_are_one_calibration(meter, procedure):
    measured(meter, procedure)
    with pytest.raises(InputError, match="already holds"):
        measured(meter, procedure)


def test_passing_one_procedure_does_not_clear_a_failure_under_another(
    pages, inspector, meter, procedure
):
    other = a_procedure(meter.instrument_type, [a_point(1)], name="AC volts")
    measured(meter, procedure, BAD, date=days_ago(2))
    typed = {"procedure": other.pk, "date": days_ago(1), "readings.as_found": "1,05"}
    typed |= {"conditions": "23 °C", "other_standards": "Calibrator 7", "states_due_date": "on"}
    url = reverse("instrument-calibrate", args=[meter.pk])
    assert "stays out of tolerance" in pages(inspector).post(url, typed, follow=True).text
    assert Certificate.objects.first().particulars["due_on"] is None
    measured(meter, procedure, GOOD)
    assert meter.is_usable


def test_an_outside_calibration_clears_a_failure_under_any_procedure(meter, procedure):
    measured(meter, procedure, BAD, date=days_ago(2))
    calibrated(meter, days_ago(1))
    measured(meter, a_procedure(meter.instrument_type, name="AC volts"))
    assert meter.is_usable


@pytest.mark.parametrize(("first", "last"), [(GOOD, BAD), (BAD, GOOD)])
def test_a_correction_keeps_its_place_in_the_day(inspector, meter, procedure, first, last):
    record = measured(meter, procedure, first).record
    measured(meter, procedure, last)
    for conditions in ("24 °C", "25 °C"):
        corrected = work(first, conditions=conditions)
        record = readings.correct_readings(inspector, record, "Typo", corrected).record
        meter.refresh_from_db()
        assert meter.is_usable == (last == GOOD)


@pytest.mark.parametrize("name", ["asleft", "nominal"])
def test_a_reading_with_an_unknown_field_is_refused(api, inspector, meter, procedure, name):
    body = {"instrument": meter.pk, "procedure": procedure.pk, "date": days_ago(0)}
    body |= {"conditions": "23 °C", "other_standards": "Calibrator 7"}
    body["readings"] = [{"as_found": reading, name: 7} for reading in GOOD]
    answer = api(inspector).post("calibration-certificates/", body)
    assert (answer.status_code, Calibration.objects.count()) == (400, 0)
    assert name in str(answer.json()["readings"])


def test_a_certificate_states_its_results_and_can_be_recomputed(api, auditor, meter, procedure):
    certificate = measured(meter, procedure, BAD, GOOD, customer="<b>Acme</b>")
    printed = text_of(pdf_of(certificate))
    for words in (
        "Pass, after adjustment", "2 of 3 points pass. Fail: no. 2.", "<b>Acme</b>", "23 °C",
        "Results before adjustment", "Results after adjustment", "250%", "k = 2", "Calibrator 7",
        "no claim of accreditation",
    ):  # fmt: skip
        assert words in printed
    assert str(meter.due_on) not in printed
    assert found_errors(certificate.record) == [(Decimal("0.25"), "V", "5 V")]

    protocol = api(auditor).get(f"calibration-certificates/{certificate.pk}/").json()["protocol"]
    bundle = api(auditor).get(f"protocols/{protocol}/evidence/").getvalue()
    report = evidence.recompute(ZipFile(BytesIO(bundle)))
    assert (report.verdict, report.problems) == ("pass", [])
    certificate.as_found = "pass"
    assert "do not give its verdicts" in next(mismatches(certificate))


def test_a_correction_is_a_new_revision_and_voiding_withdraws_it(api, inspector, meter, procedure):
    first = measured(meter, procedure, BAD)
    copy = pdf_of(first)
    with pytest.raises(InputError, match="follows from readings"):
        register.correct_calibration(inspector, first.record, "Typo", {"date": days_ago(0)})
    body = {
        "date": days_ago(0),
        "readings": [{"as_found": reading} for reading in GOOD],
        "conditions": "23 °C",
        "other_standards": "Calibrator 7",
        "states_due_date": True,
        "reason": "Typo at 5 V",
    }
    answer = api(inspector).post(f"calibration-certificates/{first.pk}/correct/", body).json()

    second = Certificate.objects.get(pk=answer["id"])
    meter.refresh_from_db()
    assert (second.number, meter.is_usable) == (first.number.replace("R1", "R2"), True)
    assert f"It replaces {first.number}" in (printed := text_of(pdf_of(second)))
    assert str(meter.due_on) in printed
    assert [verified(api(inspector), copy)[key] for key in ("valid", "superseded")] == [True, True]
    with pytest.raises(InputError, match="already been voided"):
        readings.correct_readings(inspector, first.record, "Again", work(GOOD))

    register.correct_calibration(inspector, second.record, "Wrong instrument")
    assert "Certificate withdrawn" in text_of(pdf_of(Certificate.objects.get(revision=3)))
    assert not Calibration.objects.current().exists()
    call_command("verify_records")


def test_a_long_certificate_repeats_its_headings_and_breaks_no_number(meter):
    points = [a_point(f"{1000 + n}.000000", "0.000295", name="DC, 2 kV range") for n in range(200)]
    found = [f"{1000 + n}.000295" for n in range(200)]
    printed = text_of(pdf_of(measured(meter, a_procedure(meter.instrument_type, points), found)))
    assert all(reading in printed for reading in found)
    assert "200 of 200 points pass" in printed
    assert printed.count("Nominal") >= 4


def test_the_chain_is_followed_and_its_weak_links_are_flagged(
    api, pages, auditor, meter, procedure
):
    standards = a_type(code="CAL")
    cell = an_instrument("Z-1", standards, initial_months=12)
    calibrator = an_instrument("C-1", standards, initial_months=1)
    calibrated(cell, days_ago(200), laboratory="National institute", certificate="N-77")
    calibrated(calibrator, days_ago(100), standards="Z-1; a thermometer")
    in_time = measured(meter, procedure, standards=[calibrator], date=days_ago(90))
    late = measured(meter, procedure, standards=[calibrator], date=days_ago(10))

    chain = api(auditor).get(f"calibrations/{late.record_id}/chain/").json()
    assert [(link["depth"], link["standard"], link["status"]) for link in chain] == [
        (0, "CAL C-1", "Overdue"),
        (1, "CAL Z-1", "In calibration"),
    ]
    assert "A standard was not in calibration" in text_of(pdf_of(late))
    assert "N-77" in text_of(copy := pdf_of(in_time))
    assert verified(api(auditor), copy)["doubts"] == []

    calibrated(calibrator, days_ago(1), passed=False)
    assert "found out of tolerance" in verified(api(auditor), copy)["doubts"][0]
    served = reverse("calibration-detail", args=[in_time.record_id])
    assert served in pages(auditor).get(calibrator.get_absolute_url()).text


def test_two_standards_that_vouch_for_each_other_trace_to_nothing(pages, auditor, meter, procedure):
    other = an_instrument("0043", meter.instrument_type)
    measured(other, procedure, standards=[meter])
    record = measured(meter, procedure, standards=[other]).record
    page = pages(auditor).get(reverse("calibration-detail", args=[record.pk]))
    assert "runs in a circle" in page.text


def test_an_outside_certificate_stays_with_a_corrected_record(api, pages, inspector, meter):
    typed = {"kind": "calibration", "date": days_ago(1), "result": "pass"}
    file = SimpleUploadedFile("lab.pdf", b"%PDF outside")
    pages(inspector).post(reverse("instrument-log", args=[meter.pk]), typed | {"file": file})
    corrected = register.correct_calibration(
        metrologist(), Calibration.objects.get(), "Date", {"date": days_ago(2), "passed": True}
    )
    (kept,) = api(inspector).get(f"calibrations/{corrected.replacement_id}/").json()["files"]
    assert api(inspector).get(f"calibrations/files/{kept['id']}/").content == b"%PDF outside"
    call_command("verify_records")


def test_a_labels_code_holds_the_instruments_address(pages, settings, auditor, meter):
    settings.SITE_URL = "https://qa.example"
    page = pages(auditor).get(reverse("instrument-labels")).text
    assert f'aria-label="https://qa.example{meter.get_absolute_url()}"' in page
    assert '<path d="M0 0.5H7' in page  # the top of the first finder pattern
