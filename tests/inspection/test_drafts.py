from django.urls import reverse

from core.models.notices import Notice
from inspection.models.plans import InspectionPlan
from tests.plans.builders import a_type, planner


def drafted(browser, **changes):
    typed = {"instrument_type": a_type().pk, "name": "Incoming", "scheme": "zero_accept"}
    typed |= {"rejectable": "0.65", "consumer_risk": "10"} | changes
    return browser.post(reverse("inspection-plan-create"), typed)


def test_a_plan_from_the_page_waits_for_nobody_until_it_is_submitted(pages, api, engineer, manager):
    drafted(pages(engineer))
    plan = InspectionPlan.objects.get()
    assert (plan.state, InspectionPlan.objects.waiting().count()) == ("draft", 0)
    assert not Notice.objects.exists()
    assert api(manager).post(f"inspection-plans/{plan.pk}/approve/").status_code == 400

    pages(engineer).post(reverse("inspection-plan-submit", args=[plan.pk]))

    assert (InspectionPlan.objects.waiting().get(), Notice.objects.count()) == (plan, 1)


def test_one_who_works_alone_submits_and_approves_at_once(db, pages):
    browser = pages(planner())
    url = drafted(browser).url
    assert "Submit and approve" in browser.get(url).text
    browser.post(f"{url}submit/", {"approve": ""})
    assert InspectionPlan.objects.get().state == "approved"


def test_a_discarded_draft_leaves_the_list(pages, engineer):
    browser = pages(engineer)
    browser.post(f"{drafted(browser).url}withdraw/")
    assert "No inspection plan yet" in browser.get(reverse("inspection-plan-list")).text


def test_a_risk_typed_as_a_fraction_is_queried(pages, engineer):
    assert "Type 10 for 10%" in drafted(pages(engineer), consumer_risk="0.1").text
