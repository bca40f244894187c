import json

import pytest
from django.urls import reverse

from calibration.models.procedures import Procedure
from calibration.services import procedures
from core import jobs
from core.engine.errors import InputError
from tests.calibration.builders import (
    a_point,
    a_procedure,
    an_instrument,
    calibrated,
    days_ago,
    measured,
    metrologist,
)
from tests.plans.builders import a_type

pytestmark = pytest.mark.any_database


@pytest.fixture
def meters(db):
    return a_type(code="DM-6")


def written(client, meters, points, rule="simple", name="DC volts"):
    body = {"instrument_type": meters.pk, "name": name, "rule": rule, "points": points}
    return client.post("calibration-procedures/", body)


def test_a_version_is_used_only_while_in_force_and_a_calibration_pins_it(
    api, engineer, manager, meters
):
    first, meter = a_procedure(meters), an_instrument(instrument_type=meters)
    earlier = measured(meter, first, date=days_ago(5))
    answer = written(api(engineer), meters, [a_point(5, "0.01")], name="dc  VOLTS").json()
    second = Procedure.objects.get(pk=answer["id"])
    assert (answer["name"], answer["version"], answer["status"]) == ("DC volts", 2, "waiting")
    with pytest.raises(InputError, match="not in force"):
        measured(meter, second, ["5"])

    assert api(manager).post(f"calibration-procedures/{second.pk}/approve/").status_code == 200

    with pytest.raises(InputError, match="not in force"):
        measured(meter, first)
    assert measured(meter, second, ["5.02"]).as_found == "fail"
    pinned = api(manager).get(f"calibration-certificates/{earlier.pk}/").json()
    assert (pinned["procedure"], pinned["points"][1]["as_found"]["verdict"]) == (first.pk, "pass")
    assert api(manager).post(f"calibration-procedures/{first.pk}/approve/").status_code == 400


def test_ones_own_procedure_is_refused_where_duties_are_separated(settings, meters):
    settings.SEPARATE_DUTIES = True
    with pytest.raises(InputError, match="your own work"):
        a_procedure(meters)


def test_every_faulty_point_is_named(api, engineer, meters):
    points = [
        a_point(1),
        a_point("1.0"),
        a_point(2, uncertainty=None),
        a_point(3, uncertainty="0.1"),
        a_point("three"),
    ]
    faults = written(api(engineer), meters, points, "guard_band").json()["points"]
    assert {row: list(fields) for row, fields in faults.items()} == {
        "1": ["name"], "2": ["uncertainty"], "3": ["tolerance"], "4": ["nominal"],
    }  # fmt: skip
    assert not Procedure.objects.exists()


def test_json_numbers_keep_every_digit(api, engineer, meters):
    body = {"instrument_type": meters.pk, "name": "A", "rule": "simple", "points": [a_point(7)]}
    text = json.dumps(body).replace('"7"', "5.000000000000000000010").replace('"0.10"', "0.10")
    answer = api(engineer).post("calibration-procedures/", text, content_type="application/json")
    point = answer.json()["points"][0]
    assert (point["nominal"], point["tolerance"]) == (
        "5.000000000000000000010",
        {"absolute": "0.10"},
    )


def test_the_grid_keeps_what_was_typed_and_asks_about_a_doubtful_comma(pages, engineer, meters):
    typed = {
        "instrument_type": meters.pk,
        "name": "Pressure",
        "rule": "simple",
        "points.nominal": ["−2,5", "", "1,000"],
        "points.unit": ["bar", "", "bar"],
        "points.uncertainty": ["0,01 k=2,3", "", "0.01"],
        "points.percent_of_reading": ["±2%", "", "1"],
    }
    refusal = pages(engineer).post(reverse("procedure-create"), typed).text
    assert "Is this comma a decimal mark?" in refusal
    assert 'value="−2,5"' in refusal

    typed["points.nominal"][2] = "1000"
    pages(engineer).post(reverse("procedure-create"), typed)
    first, second = Procedure.objects.get().steps
    assert (str(first), str(first.point.limit), str(first.k)) == ("-2.5 bar", "0.050", "2.3")
    assert second.point.limit == 10
    again = pages(engineer).get(reverse("procedure-revise", args=[Procedure.objects.get().pk]))
    assert 'value="0.01 k=2.3"' in again.text


def test_a_saved_budget_gives_the_uncertainty_only_if_it_is_for_95_per_cent(api, engineer, meters):
    def point_from(**inputs):
        components = [{"name": "Standard", "distribution": "normal", "value": 0.0123, "dof": 9}]
        body = {"method": "uncertainty_budget", "inputs": {"components": components, **inputs}}
        budget = api(engineer).post("analyses/", body).json()["id"]
        jobs.run_queued()
        return written(api(engineer), meters, [a_point(5, budget=budget)]).json()["points"]

    assert [point_from()[0][name] for name in ("uncertainty", "k")] == ["0.029", "2.32"]
    assert "about 95%" in point_from(coverage=0.99)["0"]["budget"][0]


def test_a_points_risk_takes_the_rate_from_the_types_history(api, pages, auditor, meters):
    procedure = a_procedure(meters, [a_point(0, "1", uncertainty="0.5")])
    route, meter = f"calibration-procedures/{procedure.pk}/risks/", an_instrument("1", meters)
    at_worst = api(auditor).get(route).json()
    for day in range(13):
        calibrated(meter, days_ago(day), passed=day > 1)

    risks = api(auditor).get(route).json()

    assert (at_worst["in_tolerance"], risks["in_tolerance"]) == (None, 0.8)
    assert risks["points"][0]["false_accept"] == pytest.approx(0.034580, 1e-3)
    assert at_worst["points"][0]["false_accept"] > 0.04
    assert "reaches 3.46%" in pages(auditor).get(procedure.get_absolute_url()).text


def test_one_value_that_contradicts_the_limits_is_questioned(api, pages, inspector, meters):
    meter = an_instrument(instrument_type=meters)
    old = calibrated(meter, days_ago(9), as_found=250)
    procedures.set_limits(metrologist(), meters, "mV", -0.3, 0.3)

    def log(day, **body):
        return api(inspector).post(
            "calibrations/", {"instrument": meter.pk, "date": days_ago(day), **body}
        )

    assert (
        "outside the limits, -0.3 to 0.3 mV"
        in log(3, result="pass", as_found=250).json()["as_found"][0]
    )
    assert "as_left" in log(3, result="fail", as_found=1, as_left=1).json()
    assert log(3, result="fail", as_found=0, despite_limits=True).status_code == 201
    assert [log(2, as_found=value).json()["result"] for value in (0.3, 0.31)] == ["pass", "fail"]
    page = pages(inspector).get(reverse("calibration-detail", args=[old.pk])).text
    assert "250 is outside the limits" in page
    assert pages(inspector).get(meter.get_absolute_url()).text.count("Contradicts the limits") == 2


def test_an_import_points_out_a_value_that_contradicts_the_limits(send, meters):
    procedures.set_limits(metrologist(), meters, "mV", upper=1)
    rows = ("instrument,date,result,as_found", "A,2024-01-05,pass,250")
    answer = send("calibrations", *rows, instrument_type=meters.pk).json()
    assert any("at most 1 mV" in warning for warning in answer["warnings"])
