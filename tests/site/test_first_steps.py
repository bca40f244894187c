from core import site
from core.models.accounts import User
from core.roles import Role
from tests.acceptance import builders as journal
from tests.acceptance.protocols.builders import protocol_of
from tests.plans.builders import approved_plan, planner
from tests.support.clients import PASSWORD

ACCOUNT = {"username": "owner", "password": PASSWORD, "password_again": PASSWORD}


def next_step(home):
    return next((i["step"].title for i in home.context["first_steps"] if i["is_next"]), None)


def test_one_who_works_alone_goes_straight_to_planning(db, pages):
    typed = ACCOUNT | {"works_alone": "on", "organisation": " Завод  №1 "}
    home = pages().post("/setup/", typed, follow=True)

    assert home.context["user"].roles == Role.values
    assert site.profile().organisation == "Завод №1"
    assert next_step(home) == "Plan a test"


def test_the_admin_of_a_team_is_told_which_roles_are_missing(db, pages):
    home = pages().post("/setup/", ACCOUNT | {"organisation": "Works"}, follow=True)

    assert next_step(home) == "Give out the roles"
    assert "Still needed: engineer, inspector, manager" in home.text
    assert "For the engineer" in home.text


def test_an_organisation_that_cannot_be_printed_makes_no_account(db, pages):
    page = pages().post("/setup/", ACCOUNT | {"organisation": "a\x07b"})

    assert "organisation" in page.context["form"].errors
    assert not User.objects.exists()


def test_the_list_follows_the_work_and_goes_with_the_first_protocol(pages, inspector):
    assert next_step(pages(inspector).get("/")) is None
    plan = approved_plan()
    assert next_step(pages(planner()).get("/")) == "Start a campaign"
    journal.a_campaign(plan=plan)
    assert next_step(pages(inspector).get("/")) == "Log the results"

    protocol_of(journal.accepted_campaign())
    assert not pages(inspector).get("/").context["first_steps"]
