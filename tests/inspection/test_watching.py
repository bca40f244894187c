from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from inspection.models.inspections import Inspection
from inspection.models.watching import ControlChart, Subgroup
from inspection.queries.charts import recent_signals
from inspection.services.drafts import Draft
from inspection.services.results import correct_result, void_result
from inspection.services.watching import set_baseline
from tests.inspection.builders import a_plan, an_inspection, enter, inspected, staff
from tests.inspection.process_data import FLOW_RATE, PISTON_RINGS

DIAMETER = {"name": "diameter", "unit": "mm", "lower": 73.95, "upper": 74.05}


def plan_of(size, accept=0, **more):
    return a_plan(scheme="contract", table=[{"sample_size": size, "accept": accept}], **more)


def measure(plan, readings, name="diameter"):
    inspection = an_inspection(plan)
    enter(inspection, *({"readings": {name: reading}} for reading in readings))
    return inspection


def text_of(response):
    assert response.status_code == 200
    return " ".join(response.text.split())


def test_piston_rings_from_readings_to_signals(api, pages, engineer):
    plan, program = plan_of(5, characteristics=[DIAMETER]), api(engineer)
    lots = [measure(plan, readings) for readings in PISTON_RINGS[:37]]
    chart = ControlChart.objects.get(name="diameter")
    assert "trial limits" in text_of(pages(engineer).get(chart.get_absolute_url()))

    asked = {"name": "First <b>25", "last": lots[24].pk}
    assert program.post(f"control-charts/{chart.pk}/baselines/", asked).status_code == 201
    lots += [measure(plan, readings) for readings in PISTON_RINGS[37:]]

    found = program.get(f"control-charts/{chart.pk}/figures/").json()
    assert [p["inspection"] for p in found["points"] if p["is_signal"]] == [
        i.pk for i in lots[36:39]
    ]
    assert found["points"][-1]["location"]["upper"] == pytest.approx(74.0143, abs=1e-5)
    cpk = {"value": 1.663, "lower": 1.413, "upper": 1.913}
    assert found["baseline_capability"]["cpk"] == pytest.approx(cpk, abs=6e-4)
    assert sum(found["histogram"]["counts"]) == found["capability"]["count"] == 200
    assert [each.inspection for each in recent_signals()] == lots[38:35:-1]
    assert program.get("control-charts/?has_signal=true").json()["count"] == 1

    shown = text_of(pages(engineer).get(chart.get_absolute_url()))
    assert "“First &lt;b&gt;25”, of 25 lots" in shown
    assert "73.98805 to 74.0143" in shown
    assert "the process is not steady" in shown


def test_one_lot_is_charted_reading_by_reading(api, pages, engineer):
    measure(plan_of(10, characteristics=[{"name": "flow", "upper": 60}]), FLOW_RATE, "flow")
    chart = ControlChart.objects.get(name="flow")
    found = api(engineer).get(f"control-charts/{chart.pk}/figures/").json()
    assert [point["value"] for point in found["points"]] == FLOW_RATE
    assert found["points"][0]["location"]["upper"] == pytest.approx(55.804, abs=5e-4)
    for each in ControlChart.objects.all():
        assert "<svg" in text_of(pages(engineer).get(each.get_absolute_url()))


def test_a_correction_moves_its_point_and_leaves_the_baseline(pages, engineer):
    plan = plan_of(50, accept=30)
    lots = [inspected(plan, found) for found in (12, 15, 8, 10, 4, 7)]
    chart = ControlChart.objects.get()
    baseline = set_baseline(engineer, chart, name="Start", without=[lots[4].pk])
    assert baseline.centre == pytest.approx(52 / 250)

    late = inspected(plan, 25)
    assert recent_signals().get().inspection == late
    correct_result(staff("inspector"), late.results.get(), Draft(count=50, defectives=5), "A slip.")
    void_result(staff("inspector"), lots[0].results.get(), "Another lot's.")
    assert not recent_signals()
    assert [each.found for each in chart.subgroups.all()] == [5, 7, 4, 10, 8, 15]
    assert ControlChart.objects.get().baseline.centre == pytest.approx(52 / 250)


def test_a_baseline_from_the_page_and_its_refusals(api, pages, engineer):
    plan = plan_of(50, accept=30)
    ids = [inspected(plan, found).pk for found in (0, 0, 0, 0, 0, 3)]
    chart = ControlChart.objects.get()
    for asked, field, words in (
        ({"last": ids[4]}, "non_field_errors", "no variation"),
        ({"last": ids[2]}, "last", "at least 5 points"),
        ({"first": ids[3], "last": ids[2]}, "last", "before the first"),
        ({"without": [10**9]}, "without", "not among"),
        ({"kind": "means"}, "kind", "defectives"),
    ):
        answer = api(engineer).post(f"control-charts/{chart.pk}/baselines/", {"name": "A", **asked})
        assert words in answer.json()[field][0]
    typed = {"name": "Winter", "first": ids[0], "last": ids[5]}
    pages(engineer).post(reverse("control-chart-baseline", args=[chart.pk]), typed)
    assert [each.name for each in chart.baselines.all()] == ["Winter"]


def test_a_suppliers_figures(api, pages, auditor):
    plan = a_plan()
    old, *_recent = [inspected(plan, found) for found in (0, 8, 8, 4)]
    an_inspection(plan)
    inspected(plan, 0, supplier="Other")
    long_ago = timezone.now() - timedelta(days=400)
    Inspection.objects.filter(pk=old.pk).update(decided_at=long_ago)
    Subgroup.objects.filter(inspection=old).update(at=long_ago)

    path = f"suppliers/{old.lot.supplier_id}/"
    found = api(auditor).get(path).json()
    assert (found["lots"], found["accepted"], found["severity"]) == (3, 1, "tightened")
    assert found["ppm"] == pytest.approx(
        {"value": 53_333, "lower": 32_877, "upper": 81_170}, rel=1e-3
    )
    assert (found["rates"][0]["inspected"], found["rates"][0]["defectives"]) == (375, 20)
    assert api(auditor).get(f"{path}?days=500").json()["acceptance_rate"] == 0.5
    assert [each["lots"] for each in api(auditor).get("suppliers/").json()["results"]] == [3, 1]

    shown = text_of(pages(auditor).get(f"/{path}"))
    assert "32,800 to 81,200" in shown
    assert "2 of 2 lots in a row were rejected" in shown
    listed = text_of(pages(auditor).get("/suppliers/?sort=ppm"))
    assert listed.index("Other") < listed.index("Acme")
    assert "Tightened" in pages(auditor).get("/suppliers/?export=csv").getvalue().decode()
