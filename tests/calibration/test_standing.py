from datetime import date

import pytest

from calibration.models.register import Calibration, Standing
from calibration.queries.status import statuses_during, suspect_periods
from calibration.services import register
from tests.calibration.builders import an_instrument, approved, calibrated, days_ago, metrologist

pytestmark = pytest.mark.django_db


def month(number, year=2023):
    return date(year, number, 1)


def status(instrument, start, end):
    return statuses_during([instrument], start, end)[0]


@pytest.fixture
def meter():
    meter = an_instrument(initial_months=3)
    calibrated(meter, month(2), certificate="C-1")
    calibrated(meter, month(7), certificate="C-2")
    return meter


@pytest.mark.parametrize(
    ("start", "end", "standing", "certificate"),
    [
        (1, 3, Standing.UNCALIBRATED, ""),
        (2, 5, Standing.VALID, "C-1"),
        (4, 8, Standing.OVERDUE, "C-1"),
        (7, 9, Standing.VALID, "C-2"),
    ],
)
def test_a_period_takes_the_worst_standing_in_it(meter, start, end, standing, certificate):
    found = status(meter, month(start), month(end))
    assert (found.standing, found.certificate) == (standing, certificate)


def test_a_later_approval_does_not_rewrite_the_past(meter):
    approved(meter.instrument_type, months=600)
    assert status(meter, month(6), month(6)).standing == Standing.OVERDUE
    assert status(meter, days_ago(0), days_ago(0)).standing == Standing.VALID


def test_a_finding_puts_the_time_since_the_last_good_calibration_in_doubt(meter):
    calibrated(meter, month(8), kind="check")
    finding = calibrated(meter, month(9), False)
    (period,) = suspect_periods(Calibration.objects.all())
    assert (period.since, period.until) == (month(7), month(9))
    assert str(status(meter, month(8), month(8))) == (
        "In calibration, but found out of tolerance on 2023-09-01"
    )
    assert status(meter, month(3), month(4)).is_sound
    assert status(meter, month(10), month(11)).is_sound
    register.correct_calibration(metrologist(), finding, "Another instrument")
    assert status(meter, month(8), month(8)).is_sound


def test_the_doubt_lasts_until_the_instrument_is_put_right(meter):
    calibrated(meter, month(8), False, kind="check")
    assert suspect_periods(Calibration.objects.all())[0].until is None
    assert status(meter, month(9), month(9)).standing == Standing.OUT_OF_TOLERANCE
    calibrated(meter, month(10))
    assert suspect_periods(Calibration.objects.all())[0].until == month(10)


def test_many_instruments_take_four_queries(meter, django_assert_num_queries):
    instruments = [meter, an_instrument("B"), an_instrument("C")]
    with django_assert_num_queries(4):
        statuses_during(instruments, month(1), month(12))
