"""A plan's life: asked for, computed, submitted, approved and retired."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit, jobs
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from plans.engine.results import Design
from plans.models.plans import Comparison, Plan, Requirement
from plans.services import approval

TERMS = ("place", "failure_definition", "check_schedule")
"""What a plan's programme prints, and no figure depends on."""

_ASKED = ("requirement_id", "method", "options", "lot_size", *TERMS, "is_draft")
_FIGURES = ("true_producer_risk", "true_consumer_risk", "max_volume", "engine_version")


def design_plan(
    actor: User,
    requirement: Requirement,
    method: str,
    *,
    lot_size: int | None = None,
    place: str = "",
    failure_definition: str = "",
    check_schedule: str = "",
    is_draft: bool = False,
    **options: Any,
) -> Plan:
    """Refuse at once what cannot be planned, and queue the rest.

    `options` takes the fields of the engine's `Options`; an empty one stands for its default.
    """
    require(actor, Action.DESIGN_PLAN)
    if requirement.retired:
        raise InputError("requirement", _("This requirement is retired."))
    plan = Plan(
        requirement=requirement,
        method=method,
        options={name: value for name, value in options.items() if value not in (None, "")},
        lot_size=lot_size,
        system_definition=requirement.designer.system,
        place=place,
        failure_definition=failure_definition,
        check_schedule=check_schedule,
        is_draft=is_draft,
        created_by=actor,
    )
    plan.designer.check(method, plan.chosen)
    with transaction.atomic():
        plan.save()
        jobs.enqueue("plans.compute", plan)
        audit.record(actor, "plan.requested", plan, after=audit.snapshot(plan, *_ASKED))
    return plan


@transaction.atomic
def store_design(plan: Plan, design: Design) -> Plan:
    """The worker's part: keep the result, and tell the managers that it waits for them."""
    plan = approval.locked(plan)
    figures, rule = design.to_json(), design.rule
    plan.rule_json, plan.figures = figures.pop("rule"), figures
    plan.engine_version, plan.kind = rule.engine_version, rule.kind.value
    plan.true_producer_risk = rule.true_risks.producer
    plan.true_consumer_risk = rule.true_risks.consumer
    plan.max_volume, plan.one_stage_volume = rule.max_volume, design.one_stage_volume
    plan.save()
    approval.announce(plan, *_FIGURES)
    return plan


@transaction.atomic
def submit_plan(actor: User, plan: Plan) -> Plan:
    return approval.submit(actor, plan, obstacle=_obstacle(plan))


@transaction.atomic
def approve_plan(actor: User, plan: Plan) -> Plan:
    """Freeze the plan. Approving it again changes nothing, so a request may be retried."""
    return approval.approve(actor, plan, *_FIGURES, obstacle=_obstacle(plan))


@transaction.atomic
def submit_and_approve_plan(actor: User, plan: Plan) -> Plan:
    """For one who holds both roles. If the approval is refused, the plan stays a draft."""
    return approve_plan(actor, approval.submit(actor, plan, quietly=True))


@transaction.atomic
def withdraw_plan(actor: User, plan: Plan) -> Plan:
    """An engineer discards a draft, or takes back a plan that is not approved."""
    return approval.withdraw(actor, plan)


@transaction.atomic
def retire_plan(actor: User, plan: Plan, reason: str = "") -> Plan:
    """A manager declines a plan, or ends its use. Campaigns under way keep to it."""
    return approval.retire(actor, plan, reason)


@transaction.atomic
def compare_methods(actor: User | None, plan: Plan) -> Comparison:
    """Queue the main methods side by side. A worker asks for it by itself where it is quick."""
    if actor is not None:
        require(actor, Action.DESIGN_PLAN)
    comparison, is_new = Comparison.objects.get_or_create(plan=plan)
    if is_new:
        jobs.enqueue("plans.compare", comparison)
        audit.record(actor, "plan.compared", plan)
    return comparison


def _obstacle(plan: Plan) -> str:
    is_retired = Requirement.objects.filter(pk=plan.requirement_id, retired=True).exists()
    return _("This plan's requirement is retired.") if is_retired else ""
