import numpy as np
import pytest
from django.urls import reverse

from calibration.engine.history import History, Record
from calibration.engine.months import add_months
from calibration.engine.study import run_study
from calibration.models.register import Instrument, Standing
from calibration.models.studies import Approval
from calibration.queries.histories import history_of
from calibration.queries.status import statuses_during
from core.engine.errors import InputError
from tests.calibration.builders import (
    a_point,
    a_procedure,
    a_study,
    an_instrument,
    approved,
    calibrated,
    days_ago,
    measured,
)
from tests.plans.builders import a_type

pytestmark = pytest.mark.any_database


@pytest.fixture
def meters(db):
    return a_type(code="DM-6")


def test_the_point_that_uses_up_its_tolerance_first_sets_the_interval(pages, engineer, meters):
    """10 V drifts three times as fast as 5 V, but has ten times the room."""
    procedure = a_procedure(meters, [a_point(5, "0.10"), a_point(10, "1.0")])
    random, alone = np.random.default_rng(1), []
    for serial in "ABCDEF":
        meter, errors = an_instrument(serial, meters), random.normal((0.08, 0.24), 0.01).round(3)
        measured(meter, procedure, ["5", "10"], date=days_ago(400))
        measured(meter, procedure, [f"{5 + errors[0]:.3f}", f"{10 + errors[1]:.3f}"], ["5", "10"])
        alone += [
            Record(serial, days_ago(400), True, False, 0),
            Record(serial, days_ago(0), True, True, errors[0], 0),
        ]
    limits = {"lower_limit": -0.1, "upper_limit": 0.1, "target": 0.9}

    for method in ("drift", "fleet_drift"):
        study = a_study(meters, method)
        assert study.result["details"]["worst_point"] == "5 V"
        assert len(study.result["details"]["points"]) == 2
    expected = run_study("fleet_drift", History(alone), limits)
    assert study.result["interval_days"] == pytest.approx(expected["interval_days"])
    assert "The worst point, 5 V, sets" in pages(engineer).get(study.get_absolute_url()).text
    form = pages(engineer).get(reverse("study-create", args=[meters.pk]), {"method": "drift"}).text
    assert "every point of the type" in form
    assert "not enough evidence" not in form

    a_procedure(meters, [a_point("5.0", "0.10"), a_point(20)])
    assert any(
        "too few readings" in w and "20 V" in w for w in a_study(meters, "drift").answer.warnings
    )


def test_no_drift_is_counted_across_a_calibration_without_readings(meters):
    procedure, meter = a_procedure(meters), an_instrument("A", meters)
    measured(meter, procedure, date=days_ago(600))
    calibrated(meter, days_ago(300), adjusted=True)
    measured(meter, procedure)
    history = history_of(meters.pk)
    assert history.of_values(history.points()[0].errors).drifts == []


def test_without_a_procedure_a_drift_study_still_needs_limits(meters):
    with pytest.raises(InputError, match="Give a lower limit"):
        a_study(meters, "drift")


def test_an_own_interval_outlasts_the_types_and_does_not_rewrite_the_past(api, manager, meters):
    meter = an_instrument("A", meters, initial_months=3)
    calibrated(meter, days_ago(200))

    def set_own(months, reason="Used in a wet room."):
        body = {"months": months, "reason": reason}
        return api(manager).post(f"instruments/{meter.pk}/interval/", body).json()

    assert "reason" in set_own(9, "")
    assert set_own(9)["due_on"] == str(add_months(days_ago(200), 9))
    assert approved(meters, 12).due_dates_moved == 0
    now = [Instrument.objects.get()]
    assert statuses_during(now, days_ago(5), days_ago(5))[0].standing == Standing.OVERDUE
    assert statuses_during(now, days_ago(0), days_ago(0))[0].due_on == now[0].due_on
    assert set_own(None)["due_on"] == str(add_months(days_ago(200), 12))


def test_an_approval_first_shows_who_stops_being_overdue(api, pages, manager, meters):
    for serial, days in (("LATE", 250), ("FRESH", 100)):
        calibrated(an_instrument(serial, meters, initial_months=6), days_ago(days))
    study = a_study(meters)
    page = reverse("study-approve", args=[study.pk])

    assert "1 instrument stops being overdue" in pages(manager).get(page).text
    moves = api(manager).get(f"interval-studies/{study.pk}/effect/").json()
    assert [(m["serial"], m["stops_being_overdue"]) for m in moves] == [
        ("LATE", True),
        ("FRESH", False),
    ]
    unseen = pages(manager).post(page, {"months": 2, "reason": "Drifts.", "shown": 12})
    assert "1 instrument becomes overdue" in unseen.text
    assert not Approval.objects.exists()

    pages(manager).post(page, {"months": 12, "shown": 12})
    due = {one.serial: str(one.due_on) for one in Instrument.objects.all()}
    assert due == {move["serial"]: move["after"] for move in moves}
