import pytest
from django.urls import reverse

from core import audit, jobs
from core.models.audit import AuditEvent
from core.models.notices import Notice
from plans.models.plans import Plan
from plans.services.plans import design_plan, submit_plan
from plans.services.requirements import retire_requirement
from tests.plans.builders import a_requirement, planner


@pytest.fixture
def draft(db):
    plan = design_plan(planner(), a_requirement(), "one_stage", is_draft=True)
    jobs.run_queued()
    return Plan.objects.get(pk=plan.pk)


def press(browser, name, plan, query=""):
    return browser.post(reverse(name, args=[plan.pk]) + query, follow=True)


def test_a_plan_made_on_a_page_waits_for_nobody_until_it_is_submitted(pages, engineer, manager):
    browser = pages(engineer)
    url = f"{reverse('plan-create')}?requirement={a_requirement().pk}"
    plan = Plan.objects.get(pk=browser.post(url, {"method": "one_stage"}).url.split("/")[2])

    assert (plan.state, list(Plan.objects.in_state("draft"))) == ("draft", [plan])
    assert not Plan.objects.waiting()
    assert not Notice.objects.exists()
    assert "must submit it first" in press(pages(manager), "plan-approve", plan).text

    for _again in range(2):
        press(browser, "plan-submit", plan)
    assert list(Plan.objects.waiting()) == [plan]
    assert Notice.objects.get().role == "manager"
    assert not list(audit.problems())


def test_the_api_submits_at_once_unless_asked_for_a_draft(api, engineer):
    client, order = api(engineer), {"requirement": a_requirement().pk, "method": "one_stage"}
    ids = [client.post("plans/", order | more).json()["id"] for more in ({}, {"is_draft": True})]

    assert [client.get(f"plans/{pk}/").json()["state"] for pk in ids] == ["waiting", "draft"]
    assert client.post(f"plans/{ids[1]}/submit/").json()["state"] == "waiting"


def test_a_draft_submitted_while_it_is_computed_is_announced_once_ready(engineer):
    submit_plan(engineer, design_plan(engineer, a_requirement(), "one_stage", is_draft=True))
    assert not Notice.objects.exists()

    jobs.run_queued()
    assert Notice.objects.get().role == "manager"
    assert not list(audit.problems())


def test_one_who_holds_both_roles_submits_and_approves_in_one_step(pages, draft):
    page = press(pages(planner()), "plan-submit", draft, "?approve")

    assert page.context["plan"].state == "approved"
    assert not Notice.objects.filter(role="manager")
    assert AuditEvent.objects.filter(action__in=["plan.submitted", "plan.approved"]).count() == 2


def test_a_refused_approval_leaves_a_draft(pages, draft, engineer, settings):
    assert press(pages(engineer), "plan-submit", draft, "?approve").status_code == 403

    settings.SEPARATE_DUTIES = True
    page = press(pages(planner()), "plan-submit", draft, "?approve")
    assert "separates duties" in page.text
    assert "Submit and approve" not in page.text
    assert page.context["plan"].state == "draft"


def test_a_draft_of_a_retired_requirement_is_not_submitted(pages, draft, engineer):
    retire_requirement(engineer, draft.requirement)

    assert "requirement is retired" in press(pages(engineer), "plan-submit", draft).text
    assert not Plan.objects.waiting()


def test_a_discarded_draft_leaves_the_lists_and_keeps_its_history(pages, draft, engineer):
    browser = pages(engineer)
    assert "Discarded" in press(browser, "plan-withdraw", draft).text

    owners = (draft.requirement, draft.instrument_type)
    for url in ("/", reverse("plan-list"), *(owner.get_absolute_url() for owner in owners)):
        assert draft.number not in browser.get(url).text
    assert AuditEvent.objects.filter(action="plan.discarded").exists()
    assert not list(audit.problems())
