"""The way from an empty site to its first protocol, as a checklist that ticks itself."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from acceptance.models.campaigns import Campaign, VerdictChoice
from core import site
from core.models.accounts import User
from core.roles import ALLOWED, Action, Role, may
from plans.models.plans import Plan

_WORKING_ROLES = (Role.ENGINEER, Role.INSPECTOR, Role.MANAGER)


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    is_done: bool
    action: Action
    url: str = ""
    """Empty while the step has to wait for an earlier one."""
    button: str = ""

    @property
    def roles(self) -> str:
        return _(" or ").join(str(role.label).lower() for role in ALLOWED[self.action])


def first_steps(user: User) -> list[dict[str, Any]]:
    """Each step, whether it is this user's to take, and whether it is the one to take now."""
    steps = [*_setting_up(), *_testing()]
    open_steps = [
        step for step in steps if not step.is_done and step.url and may(user, step.action)
    ]
    return [
        {"step": step, "is_own": may(user, step.action), "is_next": [step] == open_steps[:1]}
        for step in steps
    ]


def _setting_up() -> list[Step]:
    teams = list(User.objects.filter(is_active=True).values_list("roles", flat=True))
    missing = [role for role in _WORKING_ROLES if not any(role in roles for roles in teams)]
    if missing:
        needed = _("Still needed: %(roles)s. One person may hold several roles, you too.") % {
            "roles": ", ".join(str(role.label).lower() for role in missing)
        }
    else:
        needed = _("This site separates duties, so a second person must approve and sign.")
    return [
        Step(
            _("Name your organisation"),
            _("It heads every protocol. Set the logo, address and time zone there too."),
            site.profile().is_named,
            Action.RUN_SITE,
            reverse("site-settings"),
            _("Open the settings"),
        ),
        Step(
            _("Give out the roles"),
            needed,
            not missing and (len(teams) > 1 or not settings.SEPARATE_DUTIES),
            Action.MANAGE_ACCOUNTS,
            reverse("user-list"),
            _("Add colleagues or roles"),
        ),
    ]


def _testing() -> list[Step]:
    plans = Plan.objects.filter(retired=False).only("is_draft")
    approved = plans.in_force().first()
    plan = approved or plans.waiting().first() or plans.first()
    campaigns = Campaign.objects.filter(plan__isnull=False).only("pk")
    campaign = campaigns.filter(verdict=VerdictChoice.CONTINUE).first() or campaigns.first()
    return [
        Step(
            _("Plan a test"),
            _("Say what the product must show, and compare the methods in hours and days."),
            plan is not None,
            Action.DESIGN_PLAN,
            reverse("plan-create"),
            _("Plan a test"),
        ),
        Step(
            _("Have the plan approved"),
            _("An engineer submits the draft, and a manager's approval freezes it."),
            approved is not None,
            Action.DESIGN_PLAN if plan and plan.is_draft else Action.APPROVE_PLAN,
            plan.get_absolute_url() if plan else "",
            _("Open the plan"),
        ),
        Step(
            _("Start a campaign"),
            _("Name the units that go on test."),
            campaign is not None,
            Action.START_CAMPAIGN,
            reverse("campaign-create", query={"plan": approved.pk}) if approved else "",
            _("Start a campaign"),
        ),
        Step(
            _("Log the results"),
            _("After each entry the page says what comes next. The verdict brings the protocol."),
            False,
            Action.LOG_ENTRY,
            campaign.get_absolute_url() if campaign else "",
            _("Open the campaign"),
        ),
    ]
