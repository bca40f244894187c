import json

import pytest
from django.urls import reverse

from core.models.audit import AuditEvent
from plans.engine.systems import computer_complex
from plans.engine.systems.model import Part, Span
from plans.models.systems import System
from plans.services.systems import model_system
from tests.core.pdfs import text_of
from tests.plans.builders import a_type
from tests.plans.system_examples import PAIR, PAIR_MTBF, PAIR_WITH_KNOWN_REPAIRS

KNOWN = PAIR | {"parts": [{"name": "channel", "failure_rate": 0.02, "repair_rate": 0.5}]}


def post_system(client, definition):
    return client.post("systems/", {"instrument_type": a_type().pk, "name": "Pair", **definition})


def test_the_api_keeps_a_model_and_answers_with_its_indicators(api, engineer):
    created = post_system(api(engineer), KNOWN | {"mission_hours": 10})
    assert created.status_code == 201
    system = api(engineer).get(f"systems/{created.json()['id']}/").json()
    assert {key: system[key] for key in KNOWN} == KNOWN
    assert system["evaluation"]["mtbf"] == pytest.approx(700)
    assert system["evaluation"]["ranking"] == [{"part": "channel", "failures": 1, "lost_output": 1}]
    assert "Ideal switching is assumed" in system["evaluation"]["assumptions"][0]
    assert AuditEvent.objects.filter(action="system.modelled").count() == 1


def test_unknown_rates_leave_the_indicators_empty(api, engineer):
    evaluation = post_system(api(engineer), PAIR).json()["evaluation"]
    assert (evaluation["mtbf"], evaluation["missing"]) == (None, ["channel"])


@pytest.mark.parametrize(
    "change",
    [
        {"blocks": [{"part": "other"}]},
        {"blocks": [{"part": "channel", "standby": 9999}]},
        {"parts": "channel"},
        {"parts": [{"name": "channel", "failure_rate": 10**400}]},
        {"mission_hours": -1},
        {"restart": "never"},
        {"earlier_tests": [{}]},
    ],
)
def test_a_bad_model_is_refused_on_its_field(api, engineer, change):
    answer = post_system(api(engineer), PAIR | change)
    assert (answer.status_code, list(answer.json())) == (400, list(change))
    assert not System.objects.exists()


def test_ranges_that_cannot_reach_a_level_are_refused_with_the_requirement(api, engineer):
    parts = [{"name": "channel", "failure_rate": [0.02, 1], "repair_rate": 0.5}]
    system = post_system(api(engineer), PAIR | {"parts": parts}).json()
    stated = {"instrument_type": system["instrument_type"], "system": system["id"], **PAIR_MTBF}
    answer = api(engineer).post("requirements/", stated)
    assert answer.status_code == 400
    assert "700 h at best" in answer.json()["acceptable"][0]


def test_a_plan_shows_its_saving_on_page_api_and_programme(api, pages, engineer):
    client = api(engineer)
    system = post_system(client, PAIR_WITH_KNOWN_REPAIRS).json()
    stated = {"instrument_type": system["instrument_type"], "system": system["id"], **PAIR_MTBF}
    requirement = client.post("requirements/", stated).json()["id"]
    plan = client.post("plans/", {"requirement": requirement, "method": "one_stage"}).json()["id"]

    shown = client.get(f"plans/{plan}/").json()
    assert (shown["status"], shown["max_volume"]) == ("ready", 1451)
    assert 650 < shown["threshold"] < 1300
    assert max(shown["true_producer_risk"], shown["true_consumer_risk"]) <= 0.1
    assert "saves 89%" in pages(engineer).get(reverse("plan-detail", args=[plan])).text
    programme = text_of(pages(engineer).get(reverse("plan-programme", args=[plan])).content)
    assert "13,083" in programme
    assert "Ideal switching is assumed" in programme


def test_the_page_draws_and_ranks_and_keeps_names_as_text(pages, engineer):
    definition = json.loads(json.dumps(computer_complex.as_predicted()).replace("memory", "<b>m"))
    system = model_system(engineer, a_type(), "Complex", definition)
    page = pages(engineer).get(system.get_absolute_url()).text
    assert "7,797 h" in page
    assert "2 × &lt;b&gt;m" in page
    assert "<b>m" not in page
    assert "7,797 h" in pages(engineer).get(reverse("system-list")).text


@pytest.mark.parametrize("structure", ['{"parts": [', "[" * 5000, '{"parts": [{"name": "x"}]}'])
def test_the_editor_gives_back_what_it_refuses(pages, engineer, structure):
    sent = {"instrument_type": a_type().pk, "name": "X", "restart": "when_able"}
    for name in ("system-create", "system-preview"):
        answer = pages(engineer).post(reverse(name), sent | {"structure": structure})
        assert answer.status_code == 200
        assert "Describe the parts" in answer.text or "Give a list" in answer.text
        if name == "system-create":
            assert answer.context["form"]["structure"].value() == structure
    assert not System.objects.exists()


def test_a_part_may_be_given_by_its_mtbf_and_repair_time(api, engineer):
    def post(**part):
        return post_system(api(engineer), PAIR | {"parts": [{"name": "channel", **part}]}).json()

    assert post(mtbf=50, repair_hours=2)["evaluation"]["mtbf"] == pytest.approx(700)
    ranged = System.objects.get(pk=post(mtbf=[50, None], repair_hours=[None, 2])["id"])
    assert ranged.model.parts == (Part("channel", Span(0, 0.02), Span(0.5)),)
    assert "not both" in post(mtbf=50, failure_rate=0.02)["parts"][0]
    assert "mtbf must be at least" in post(mtbf=0)["parts"][0]
    assert "swapped" in post(repair_hours=[3, 2])["parts"][0]
