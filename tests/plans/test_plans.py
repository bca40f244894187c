import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import audit
from core.engine.errors import InputError
from core.models.notices import Notice
from plans.models.plans import Plan
from plans.services.plans import approve_plan, design_plan
from tests.plans.builders import a_requirement, approved_plan, ready_plan
from tests.support.clients import Api

CONTRACT = [
    {"failures": 0, "accept_at": 267, "reject_until": None},
    {"failures": 1, "accept_at": 432, "reject_until": None},
    {"failures": 2, "accept_at": 450, "reject_until": 36},
    {"failures": 3, "accept_at": None, "reject_until": 450},
]


@pytest.fixture
def order(api, engineer):
    """Post a plan; answer its refusal, or the plan once it is computed."""
    client = api(engineer)

    def post(requirement, method, **options):
        answer = client.post("plans/", {"requirement": requirement.pk, "method": method, **options})
        if answer.status_code == 400:
            return answer.json()
        assert (answer.status_code, answer.json()["status"]) == (201, "queued")
        return client.get(f"plans/{answer.json()['id']}/").json()

    return post


@pytest.mark.parametrize("indicator", ["mtbf", "success_probability", "availability", "mttr"])
def test_the_main_methods_keep_both_risks(order, pages, auditor, indicator):
    requirement = a_requirement(indicator)
    for method in ("one_stage", "sequential", "confidence_bound"):
        plan = order(requirement, method)
        assert (plan["status"], plan["error"], plan["exceeds_risks"]) == ("ready", "", False)
        assert max(plan["true_producer_risk"], plan["true_consumer_risk"]) <= 0.1
        assert max(plan["expected_volume"].values()) <= plan["max_volume"] * (1 + 1e-9)
        page = pages(auditor).get(reverse("plan-detail", args=[plan["id"]]))
        assert page.text.count("<svg") >= 3
        assert len(page.context["others"]) == 2


def test_a_one_stage_plan_as_outside_programs_read_it(order):
    plan = order(a_requirement(acceptable=120, rejectable=60), "one_stage")

    volume = pytest.approx(1207.68, abs=0.01)
    assert plan["max_volume"] == plan["one_stage_volume"] == volume
    assert plan["boundary"][14:] == [
        {"failures": 14, "accept_at": volume, "reject_until": None},
        {"failures": 15, "accept_at": None, "reject_until": volume},
    ]


def test_a_finite_lot_is_given_with_the_plan(order):
    requirement = a_requirement(
        "success_probability", acceptable=0.99, rejectable=0.95, producer_risk=0.05
    )
    assert order(requirement, "one_stage", lot_size=500)["max_volume"] == 123


def test_a_standard_plan_shows_true_beside_nominal_risks(order, pages, engineer):
    plan = order(a_requirement(), "standard", standard="III-D")
    page = pages(engineer).get(reverse("plan-detail", args=[plan["id"]]))

    assert plan["nominal_risks"] == {"producer": 0.1, "consumer": 0.1}
    assert plan["true_consumer_risk"] == pytest.approx(0.128, abs=0.001)
    assert plan["exceeds_risks"]
    assert "does not keep the requested risks" in page.text
    given, better = (sum(p["expected_volume"].values()) for p in (plan, plan["replacement"]))
    assert better < given

    browser, url = pages(engineer), page.context["replacement_url"]
    browser.post(url, browser.get(url).context["form"].initial | {"method": "sequential"})
    assert 2 * Plan.objects.first().design.expected_volume.mean == pytest.approx(better, rel=0.01)


def test_a_cap_too_short_is_refused_naming_one_that_works(order):
    requirement = a_requirement(acceptable=300)
    (refusal,) = order(requirement, "sequential", max_volume=200)["max_volume"]
    shortest = float(re.search(r"shortest cap is ([\d.]+) ", refusal)[1])

    plan = order(requirement, "sequential", max_volume=shortest)
    assert plan["max_volume"] <= shortest
    assert not plan["exceeds_risks"]


def test_an_oversized_plan_is_refused_with_advice_and_never_queued(order, pages, engineer):
    requirement = a_requirement(acceptable=100.001)
    url = f"{reverse('plan-create')}?requirement={requirement.pk}"

    assert "further apart" in order(requirement, "sequential")["rejectable"][0]
    assert "further apart" in pages(engineer).post(url, {"method": "one_stage"}).text
    assert not Plan.objects.exists()


def test_bad_options_name_their_field(order):
    requirement = a_requirement()
    for method, options, field in [
        ("guess", {}, "method"),
        ("sequential", {"max_volume": "nan"}, "max_volume"),
        ("sequential", {"max_volume": -1}, "max_volume"),
        ("one_stage", {"max_volume": 1e300}, "max_volume"),
        ("one_stage", {"standard": "III-D"}, "standard"),
        ("one_stage", {"lot_size": 50}, "lot_size"),
        ("one_stage", {"lot_size": 10**30}, "lot_size"),
        ("standard", {}, "standard"),
        ("demonstration", {"allowed_failures": 10**30}, "allowed_failures"),
        ("custom", {}, "boundary"),
        ("custom", {"boundary": "rows"}, "boundary"),
        ("custom", {"boundary": [[], {"failures": "\0"}]}, "boundary"),
        ("custom", {"boundary": CONTRACT[:-1]}, "boundary"),
    ]:
        assert list(order(requirement, method, **options)) == [field]


def test_a_boundary_typed_pasted_or_uploaded_is_the_same_plan(order, api, pages, engineer):
    requirement = a_requirement(acceptable=300)
    typed = order(requirement, "custom", boundary=CONTRACT)
    in_multiples = "Failures;Reject;Accept\n0;;2,67\n1;0;4,32\n2;0,36;4,5\n3;4,5;\n"
    url = reverse("requirement-boundary", args=[requirement.pk])
    pages(engineer).post(url, {"pasted": in_multiples, "multiples": "on"})
    exported = pages(engineer).get(reverse("plan-boundary", args=[typed["id"]]), {"export": "xlsx"})
    file = SimpleUploadedFile("boundary.xlsx", exported.getvalue())
    api(engineer).post("plans/import/", {"requirement": requirement.pk, "file": file}, "multipart")

    plans = api(engineer).get("plans/").json()["results"]
    assert [plan["boundary"] for plan in plans] == [CONTRACT] * 3
    assert typed["replacement"]["true_consumer_risk"] <= typed["true_consumer_risk"]


def test_approval_freezes_a_plan_and_may_be_retried(api, engineer, manager):
    plan = ready_plan()
    address = f"plans/{plan.pk}/"
    assert Notice.objects.get(role="manager").url == plan.get_absolute_url()
    assert list(Plan.objects.waiting()) == [plan]

    assert api(engineer).post(f"{address}approve/").status_code == 403
    first, again = (api(manager).post(f"{address}approve/").json() for _ in range(2))
    assert first == again
    assert (first["approved_by"], first["state"]) == (manager.pk, "approved")
    assert api(engineer).patch(address, {"max_volume": 1}).status_code == 405
    assert api(engineer).post(f"{address}withdraw/").status_code == 400
    assert not list(audit.problems())

    Plan.objects.update(rule_json=plan.rule_json | {"max_volume": 1})
    assert len(list(audit.problems())) == 1


def test_only_a_computed_plan_in_use_is_approved(pages, engineer, manager):
    queued = design_plan(engineer, a_requirement(), "one_stage")
    with pytest.raises(InputError, match="computed"):
        approve_plan(manager, queued)

    pages(engineer).post(reverse("plan-withdraw", args=[queued.pk]))
    with pytest.raises(InputError, match="retired"):
        approve_plan(manager, queued)
    assert not Plan.objects.waiting()
    assert not Notice.objects.exists()
    assert not list(audit.problems())


def test_a_retired_plan_is_no_longer_in_force(pages, manager):
    plan = approved_plan()
    pages(manager).post(reverse("plan-retire", args=[plan.pk]))

    assert not Plan.objects.in_force()
    assert list(Plan.objects.in_state("retired")) == [plan]
    assert not list(audit.problems())


def test_a_large_plan_is_compared_only_when_asked(order, api, engineer):
    plan = order(a_requirement(acceptable=101), "demonstration")
    client, address = api(engineer), f"plans/{plan['id']}/comparison/"
    assert client.get(address).status_code == 404

    assert client.post(address).json()["status"] == "queued"
    comparison = client.get(address).json()
    assert (comparison["status"], comparison["designs"]) == ("ready", {})
    assert "limit" in comparison["refusals"]["sequential"]


def test_calendar_time_on_page_and_api(api, pages, auditor):
    plan, bench = ready_plan(), {"units": 4, "hours_per_day": 8}
    url = plan.get_absolute_url()

    days = api(auditor).get(f"plans/{plan.pk}/schedule/", bench).json()
    assert days["longest"] == pytest.approx(2012.8 / 32, abs=0.01)
    assert ">63<" in pages(auditor).get(url, bench, headers={"HX-Request": "true"}).text
    assert "units" in pages(auditor).get(url, {"units": 0}).context["bench"].errors
    by_trials = ready_plan(indicator="success_probability")
    assert "hours_each" in api(auditor).get(f"plans/{by_trials.pk}/schedule/", bench).json()


@pytest.mark.parametrize(
    "question",
    [
        {},
        {"indicator": "failure_rate", "acceleration_factor": 10},
        {"indicator": "reliability", "mission_hours": 8},
        {"indicator": "success_probability", "hours_per_trial": 2},
    ],
)
def test_what_can_be_shown_leads_to_plans_that_fit(api, engineer, question):
    reach = api(engineer).get("plans/reach/", {"units": 5, "weeks": 6, **question}).json()

    for showing in reach["showings"][::3]:
        plan = ready_plan(**showing["requirement"])
        assert 0.8 * reach["volume"] < plan.max_volume <= reach["volume"]


def test_the_reverse_question_on_its_page(pages, auditor):
    browser, url = pages(auditor), reverse("plan-reach")

    assert browser.get(url).context["rows"][0]["rejectable"] == "2,180 h"  # 5040 h / ln 10
    assert "weeks" in browser.get(url, {"weeks": "-1"}).context["form"].errors


def test_lists_take_the_same_queries_however_long(pages, auditor, django_assert_max_num_queries):
    plans = [ready_plan() for _ in range(12)]
    browser, client = pages(auditor), Api(auditor)
    urls = [reverse(f"{name}-list") for name in ("type", "requirement", "plan")]

    for url in (*urls, f"{urls[2]}?export=csv", plans[0].instrument_type.get_absolute_url()):
        with django_assert_max_num_queries(11):
            assert b"PT-200" in browser.get(url).getvalue()
    for path in ("plans/", "requirements/"):
        with django_assert_max_num_queries(6):
            assert client.get(path).json()["count"] == 12
