"""No page is a dead end: each says what happened, and leads on."""

import pytest
from django.urls import reverse
from django.utils import timezone

from core.models.notices import Notice
from core.services.profile import change_profile
from tests.acceptance.builders import a_campaign, hour, log, run
from tests.acceptance.protocols.builders import words_of
from tests.calibration.builders import an_instrument
from tests.inspection.builders import a_plan
from tests.plans.builders import a_type, ready_plan
from tests.support.clients import make_user

pytestmark = pytest.mark.django_db

PLANS = {"plans": ready_plan, "inspection-plans": lambda: a_plan(approved=False)}


@pytest.mark.parametrize("kind", PLANS)
@pytest.mark.parametrize("by_api", [False, True])
def test_the_engineer_learns_why_a_plan_was_declined(kind, by_api, engineer, manager, pages, api):
    plan, why = PLANS[kind](), {"reason": "Too long for <our> rig."}
    path = f"{kind}/{plan.pk}/retire/"
    api(manager).post(path, why) if by_api else pages(manager).post(f"/{path}", why)

    notice = Notice.objects.get(role="engineer")
    assert notice.subject == f"Plan {plan.number} is declined"
    assert notice.body.endswith(why["reason"])
    shown = pages(engineer).get(notice.url).text
    assert "manager declined" in shown
    assert "Too long for &lt;our&gt; rig." in shown
    assert "A manager must approve" not in shown


def test_a_reason_is_optional_in_the_api_and_bounded(manager, api):
    path = f"plans/{ready_plan().pk}/retire/"
    assert api(manager).post(path, {"reason": "x" * 2001}).status_code == 400
    assert api(manager).post(path).json()["retired"]


def test_a_form_that_needed_a_type_is_returned_to(engineer, pages):
    client, form = pages(engineer), reverse("inspection-plan-create")
    detour = f"{reverse('type-create')}?next={form}"
    assert f'href="{detour}"' in client.get(form).text
    assert client.post(detour, {"code": "A-1", "name": "Valve"}).url == form

    elsewhere = f"{reverse('type-create')}?next=//example.com/"
    assert client.post(elsewhere, {"code": "A-2", "name": "Pump"}).url.startswith("/types/")


def test_the_login_page_leads_a_customer_to_the_check_while_it_is_on(admin, client):
    link = f'href="{reverse("public-check")}"'
    assert link in client.get(reverse("login")).text
    change_profile(admin, public_check=False)
    assert link not in client.get(reverse("login")).text


def test_a_card_leads_to_the_rows_that_it_has_no_room_for(manager, pages):
    ready_plan(), ready_plan()
    assert " more</a>" not in pages(manager).get("/").text
    ready_plan()
    assert 'plans_waiting/">and 1 more</a>' in pages(manager).get("/").text


def test_help_at_home_is_the_page_of_ones_role(inspector, pages):
    assert 'rel="help" href="/manual/roles/inspector/"' in pages(inspector).get("/").text


def test_what_waits_comes_first_for_one_with_several_roles(pages):
    ready_plan()
    home = pages(make_user("both", "engineer", "manager")).get("/").text
    assert home.index("Needs attention") < home.index("Latest plans")


@pytest.mark.parametrize(
    ("result", "words"),
    [("pass", "found in tolerance."), ("fail", "found out of tolerance. It must not be used.")],
)
def test_a_saved_calibration_says_what_follows(result, words, inspector, pages):
    record = {"kind": "calibration", "date": timezone.localdate(), "result": result}
    path = f"/instruments/{an_instrument().pk}/log/?from=due"
    assert words in pages(inspector).post(path, record, follow=True).text


def test_an_open_choice_is_worded(engineer, pages):
    a_type()
    form = pages(engineer).get(reverse("system-create")).text
    assert '<option value="" selected>Choose…</option>' in form


def test_a_protocol_says_why_it_has_no_estimate():
    campaign = a_campaign()
    log(campaign, run(1300, at=hour(1300)))
    assert "Estimate no failure" in words_of(campaign)
