from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from core import audit, jobs
from core.models.audit import AuditEvent
from core.models.jobs import Job
from plans.engine.methods.candidates import nearest_standard
from plans.engine.options import Options
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan, Requirement
from plans.models.previews import Preview
from plans.services.previews import clear_old_previews, preview_methods
from plans.services.systems import model_system
from tests.plans.builders import a_requirement, a_type, ready_plan
from tests.plans.system_examples import PAIR_MTBF, PAIR_WITH_KNOWN_REPAIRS

LEVELS = {"indicator": "mtbf", "acceptable": 120, "rejectable": 60}
TYPED = LEVELS | {
    "code": "AC-720",
    "producer_risk_percent": "10",
    "consumer_risk_percent": "10",
    "units": 4,
    "hours_per_day": 8,
}
ASKED = LEVELS | {"producer_risk": 0.1, "consumer_risk": 0.1}


@pytest.fixture
def post(pages, engineer):
    browser = pages(engineer)
    return lambda **changes: browser.post(reverse("plan-create"), TYPED | changes)


@pytest.fixture
def compare(post, pages, engineer):
    """The table's rows by method, once the worker is done."""

    def rows(**changes):
        table = pages(engineer).get(post(**changes).context["again_url"])
        return {choice.method: choice for choice in table.context["choices"]}

    return rows


def test_all_methods_are_compared_in_hours_and_days_and_nothing_is_saved(compare):
    events = AuditEvent.objects.count()
    rows = compare()

    assert list(rows) == [
        *("one_stage", "sequential", "confidence_bound", "standard", "wald", "demonstration")
    ]
    longest = rows["one_stage"].lengths[-1]
    assert (longest.amount, longest.days) == ("1,208", "37.8")  # 1,207.68 h over 32 h a day
    assert rows["standard"].name.endswith("III-D")
    assert [(r.shown, r.is_exceeded) for r in rows["standard"].risks] == [("12.9%", True)] * 2
    assert rows["demonstration"].lengths[-1].amount == "138.2"  # 60 h times ln 10
    assert [method for method, row in rows.items() if row.is_best] == ["sequential"]
    assert not InstrumentType.objects.exists()
    assert AuditEvent.objects.count() == events


def test_the_web_process_designs_nothing(post, monkeypatch):
    monkeypatch.setattr("core.jobs.queueing.announce", lambda job: True)
    page = post()

    assert not any(choice.lengths for choice in page.context["choices"])
    assert "Waiting for a worker" in page.text


def test_choosing_saves_the_type_the_requirement_and_the_draft_that_was_shown(post, compare):
    shown = compare(max_volume=1500)["sequential"]
    seen = {"preview": Preview.objects.get().pk, "max_volume": 1500}
    answer = post(method="sequential", name="Air conditioner", check_schedule="Daily", **seen)

    plan = Plan.objects.get()
    assert answer.url == f"{plan.get_absolute_url()}?units=4&hours_per_day=8"
    assert (plan.state, plan.check_schedule) == ("draft", "Daily")
    assert str(plan.instrument_type) == "AC-720 Air conditioner"
    assert f"{plan.max_volume:,.0f}" == shown.lengths[-1].amount == "1,500"

    post(method="standard", instrument_type=plan.instrument_type.pk, **seen)
    assert Plan.objects.first().options == {"standard": "III-D"}
    assert Requirement.objects.count() == 1
    assert not list(audit.problems())


def test_a_choice_from_outdated_figures_is_compared_again(post):
    seen = post().context["preview"]
    page = post(method="one_stage", preview=seen.pk, rejectable=40)

    assert "Choose again" in page.text
    assert page.context["preview"] != seen
    assert not Plan.objects.exists()


def test_bad_input_names_its_field_and_leaves_nothing_behind(post):
    a_type("PT-200")
    for changes, field, words in [
        ({"rejectable": 200}, "rejectable", "swapped"),
        ({"producer_risk_percent": "0.1"}, "producer_risk", "per cent"),
        ({"units": 0}, "units", "greater than"),
        ({"hours_per_day": 25}, "hours_per_day", "24"),
        ({"method": "one_stage", "code": ""}, "code", "type's code"),
        ({"method": "one_stage", "code": "PT-200"}, "code", "already has"),
        ({"method": "one_stage", "rejectable": 119.999}, "rejectable", "further apart"),
        ({"method": "sequential", "max_volume": 5}, "max_volume", "shortest cap"),
        (
            {"indicator": "mttr", "acceptable": 1, "rejectable": 1.0001},
            "rejectable",
            "further apart",
        ),
    ]:
        assert words in post(**changes).context["form"].errors[field][0], changes
    assert InstrumentType.objects.count() == 1
    assert not Requirement.objects.exists()
    assert not Preview.objects.exists()


def test_a_missing_code_is_asked_for_with_the_comparison_still_in_view(post):
    seen = post(code="").context["preview"]
    page = post(code="", method="one_stage", preview=seen.pk)

    assert list(page.context["form"].errors) == ["code"]
    assert 'id="choose-one_stage"' in page.text


def test_a_method_that_cannot_plan_says_why_beside_those_that_can(compare):
    rows = compare(max_volume=500)

    assert "shortest cap" in rows["sequential"].refusal
    assert any(risk.is_exceeded for risk in rows["one_stage"].risks)


def test_trials_are_counted_in_days_once_a_trial_has_a_length(compare):
    trials = {"indicator": "success_probability", "acceptable": 0.95, "rejectable": 0.85}

    assert "standard" not in compare(**trials)
    assert compare(**trials)["demonstration"].lengths[-1].days == ""
    longest = compare(**trials, hours_each=32)["demonstration"].lengths[-1]
    assert (longest.amount, longest.days) == ("15", "15")
    assert Preview.objects.count() == 1


def test_a_system_is_compared_through_its_parts(compare, engineer):
    system = model_system(engineer, a_type(), "Pair", PAIR_WITH_KNOWN_REPAIRS)
    levels = {name: PAIR_MTBF[name] for name in ("acceptable", "rejectable")}
    rows = compare(instrument_type=a_type().pk, system=system.pk, **levels)

    assert list(rows) == ["one_stage", "sequential", "confidence_bound"]
    assert all(row.lengths[-1].days for row in rows.values())


def test_a_contracts_table_is_typed_in_next_and_stays_a_draft(post, pages, engineer):
    url = post(method="custom", place="Stand 2").url
    typed = {"pasted": "Failures;Accept;Reject\n0;200;\n1;;200\n"}
    pages(engineer).post(url, pages(engineer).get(url).context["form"].initial | typed)

    assert Plan.objects.values_list("place", "is_draft").get() == ("Stand 2", True)


def test_try_another_keeps_what_was_asked(pages, engineer):
    plan = ready_plan("sequential", max_volume=2500, failure_definition="Any leak")
    query = {"requirement": plan.requirement_id, "like": plan.pk}
    form = pages(engineer).get(reverse("plan-create"), query).context["form"]

    assert (form["max_volume"].value(), form["failure_definition"].value()) == (2500, "Any leak")


@pytest.mark.parametrize(
    ("acceptable", "risk", "name"),
    [(200, 0.1, "III-D"), (200, 0.2, "IV-D"), (150, 0.05, "I-D"), (280, 0.3, "VI-D")],
)
def test_the_nearest_standard_plan(db, acceptable, risk, name):
    stated = a_requirement(acceptable=acceptable, producer_risk=risk, consumer_risk=risk).stated
    assert nearest_standard(stated) == name


def test_a_new_question_stops_the_work_on_the_last_and_old_ones_are_cleared(engineer):
    designer = a_requirement().designer
    first = preview_methods(engineer, designer)
    second = preview_methods(engineer, designer, Options(max_volume=3000), instead_of=first.pk)
    jobs.run_queued()

    assert [len(Preview.objects.get(pk=one.pk).outcomes) for one in (first, second)] == [0, 6]
    assert preview_methods(engineer, designer) != first

    Preview.objects.filter(pk=first.pk).update(created_at=timezone.now() - timedelta(days=2))
    clear_old_previews()
    assert Preview.objects.count() == Job.objects.filter(name="plans.preview").count() == 2


def test_the_api_compares_without_saving(api, engineer):
    client = api(engineer)
    asked = client.post("plan-previews/", ASKED | {"standard": "IV-D"})
    address = f"plan-previews/{asked.json()['id']}/"
    designs = client.get(address, {"units": 4, "hours_per_day": 8}).json()["designs"]

    assert (asked.status_code, asked.json()["status"]) == (201, "queued")
    assert designs["one_stage"]["days"]["longest"] == pytest.approx(1207.68 / 32, abs=0.01)
    assert (designs["standard"]["standard"], designs["standard"]["exceeds_risks"]) == ("IV-D", True)
    assert client.get(address).json()["designs"]["wald"]["days"] is None
    assert "units" in client.get(address, {"units": 0}).json()
    assert "swapped" in client.post("plan-previews/", ASKED | {"rejectable": 200}).text
    assert not Requirement.objects.exists()
