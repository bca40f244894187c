import math
from types import SimpleNamespace

import pytest
from django.urls import reverse
from django.utils.html import escape

from analyses.catalogue import methods
from analyses.models.analyses import Analysis
from core import jobs
from core.models.audit import AuditEvent
from qa_site.demo.analyses import populate
from tests.core.pdfs import text_of

SPARES = {"failure_rate": 0.05, "repair_rate": 0.5, "spares": 3, "hours": 100, "standby": "cold"}
GROUPS = [
    {"name": "pump", "options": [{"cost": 0, "value": 0.9}, {"cost": 5, "value": 0.99}]},
    {"name": "valve", "options": [{"cost": 0, "value": 0.8}, {"cost": 6, "value": 0.96}]},
]


@pytest.mark.parametrize(
    ("method", "inputs", "expected"),
    [
        ("spares", SPARES, {"reliability": 0.3839}),
        ("redundancy_budget", {"budget": 10, "groups": GROUPS}, {"value": 0.864, "cost": 6}),
        (
            "maintenance_period",
            {"service_hours": 5, "failure_rate": 0.002, "use_factor": 0.226},
            {"period_hours": 148.7},
        ),
        (
            "repair_queue",
            {"units": 9, "benches": 3, "failure_rate": 0.1671, "repair_rate": 0.3},
            {"busy_benches": 2.708, "units_down": 4.138, "units_waiting": 1.429},
        ),
        ("measuring_system", methods()["measuring_system"].example.inputs, {"output": 0.942612}),
        (
            "effectiveness",
            {"averaging": "mission", "weights": [0.6, 1], "failure_rate": 0.5, "hours": 1},
            {"effectiveness": 0.8179},
        ),
    ],
)
def test_results_through_the_api(run, method, inputs, expected):
    analysis = run(method, inputs).json()
    assert analysis["status"] == "ready"
    assert {name: analysis["result"][name] for name in expected} == pytest.approx(
        expected, rel=4e-4
    )


def test_every_method_has_a_page_a_pdf_and_a_form_that_starts_from_it(pages, engineer):
    populate(SimpleNamespace(engineer=engineer))
    jobs.run_queued()
    client = pages(engineer)
    assert {analysis.method for analysis in Analysis.objects.all()} == set(methods())
    for analysis in Analysis.objects.all():
        page = client.get(analysis.get_absolute_url()).text
        printed = text_of(client.get(reverse("analysis-pdf", args=[analysis.pk])).content)
        for _label, value in analysis.presentation().figures:
            assert value in page
            assert value in printed
        assert "<svg" in page
        again = client.get(
            reverse("analysis-inputs", args=[analysis.method]), {"like": analysis.pk}
        )
        assert f'value="{escape(analysis.name)}"' in again.text
    assert "Twin pumps" in client.get(reverse("analysis-list"), {"method": "markov"}).text


def test_the_page_and_the_api_save_the_same_inputs(run, pages, engineer):
    typed = {
        "budget": "10",
        "groups-part": ["pump", "", "valve", "", "valve"],
        "groups-name": [""] * 5,
        "groups-cost": ["0", "5", "0", "", "6"],
        "groups-value": ["0.9", "0.99", "0.8", "", "0.96"],
    }
    pages(engineer).post(reverse("analysis-inputs", args=["redundancy_budget"]), typed)
    from_page = Analysis.objects.get()
    assert (
        from_page.inputs
        == run("redundancy_budget", {"budget": 10, "groups": GROUPS}).json()["inputs"]
    )
    assert AuditEvent.objects.filter(action="analysis.requested", actor=engineer).count() == 2


def test_a_wrong_row_is_named_and_the_typing_is_kept(pages, engineer):
    typed = {
        "states-name": ["up", "<b>down</b>"],
        "states-up": ["True", "False"],
        "transitions-source": ["up"],
        "transitions-target": ["dwon"],
        "transitions-rate": ["0.25"],
    }
    page = pages(engineer).post(reverse("analysis-inputs", args=["markov"]), typed).text
    assert "Row 1: there is no state “dwon”." in page
    assert 'value="0.25"' in page
    assert "<b>down" not in page
    assert not Analysis.objects.exists()


@pytest.mark.parametrize(
    ("method", "inputs", "field", "words"),
    [
        ("spares", SPARES | {"failure_rate": "nan"}, "failure_rate", "finite"),
        ("spares", SPARES | {"repair_rate": 0}, "repair_rate", "above zero"),
        ("spares", SPARES | {"spares": 10**6}, "spares", "200"),
        ("spares", SPARES | {"spares": 1.5}, "spares", "whole"),
        ("spares", SPARES | {"hours": True}, "hours", "finite"),
        ("spares", SPARES | {"target": 90}, "target", "fraction"),
        ("spares", SPARES | {"standby": "warm"}, "standby", "valid choice"),
        ("spares", SPARES | {"stock": 1}, "stock", "no such input"),
        ("redundancy_budget", {"budget": 1, "groups": []}, "groups", "required"),
        ("redundancy_budget", {"budget": 1, "groups": {"a": 1}}, "groups", "Give a list"),
        ("redundancy_budget", {"budget": 1, "groups": [7]}, "groups", "Row 1"),
        ("redundancy_budget", {"budget": 1, "groups": GROUPS * 51}, "groups", "at most 100"),
        (
            "redundancy_budget",
            {"budget": 1, "groups": [{"name": "pump", "options": [{"cost": -1, "value": 1}]}]},
            "groups",
            "“pump”, options: Row 1, Cost",
        ),
        ("effectiveness", {"weights": [0.5, "x"], "channel_availability": 0.9}, "weights", "Row 2"),
        ("markov", {"states": [{"name": "a"}], "transitions": []}, "states", "yes or no"),
        ("lab_queue", {"benches": 1, "service_rate": 1}, "arrival_rate", "register"),
        (
            "lab_queue",
            {"arrival_rate": 2, "benches": 1, "service_rate": 1},
            "benches",
            "without end",
        ),
    ],
)
def test_bad_input_is_refused_by_name(run, method, inputs, field, words):
    answer = run(method, inputs)
    assert answer.status_code == 400
    assert words in " ".join(answer.json()["inputs"][field])
    assert not Analysis.objects.exists()


@pytest.mark.parametrize(
    ("method", "inputs", "field"), [("magic", {}, "method"), ("spares", [1], "inputs")]
)
def test_a_bad_request_is_refused_by_name(run, method, inputs, field):
    assert list(run(method, inputs).json()) == [field]


def test_what_only_the_solver_can_see_fails_the_job_readably(run, pages, auditor):
    analysis = run(
        "lab_queue", {"arrival_rate": 9, "benches": 1, "service_rate": 1, "universal_benches": 1}
    ).json()
    assert (analysis["status"], analysis["result"]) == ("failed", None)
    assert (
        "cannot keep up"
        in pages(auditor).get(reverse("analysis-detail", args=[analysis["id"]])).text
    )
    assert pages(auditor).get(reverse("analysis-pdf", args=[analysis["id"]])).status_code == 404


def test_only_an_engineer_runs_one(api, inspector):
    assert (
        api(inspector).post("analyses/", {"method": "spares", "inputs": SPARES}).status_code == 403
    )


def test_a_result_is_plain_finite_json(run):
    states = [{"name": "new", "up": False}, {"name": "in use", "up": True}]
    result = run(
        "markov",
        {"states": states, "transitions": [{"source": "new", "target": "in use", "rate": 1}]},
    ).json()["result"]
    assert (result["availability"], result["mtbf"]) == (1, None)
    assert all(map(math.isfinite, result["reliability_curve"]["x"]))
