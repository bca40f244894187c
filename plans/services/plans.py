"""A plan's life: asked for, computed, approved and retired."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit, jobs
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from plans.engine.results import Design
from plans.models.plans import Comparison, Plan, Requirement

_FIGURES = ("true_producer_risk", "true_consumer_risk", "max_volume", "engine_version")


def design_plan(
    actor: User,
    requirement: Requirement,
    method: str,
    *,
    lot_size: int | None = None,
    place: str = "",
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
        created_by=actor,
    )
    plan.designer.check(method, plan.chosen)
    with transaction.atomic():
        plan.save()
        jobs.enqueue("plans.compute", plan)
        asked = audit.snapshot(plan, "requirement_id", "method", "options", "lot_size", "place")
        audit.record(actor, "plan.requested", plan, after=asked)
    return plan


@transaction.atomic
def store_design(plan: Plan, design: Design) -> Plan:
    """The worker's part: keep the result, and tell the managers that it waits for them."""
    plan = _locked(plan)
    figures, rule = design.to_json(), design.rule
    plan.rule_json, plan.figures = figures.pop("rule"), figures
    plan.engine_version, plan.kind = rule.engine_version, rule.kind.value
    plan.true_producer_risk = rule.true_risks.producer
    plan.true_consumer_risk = rule.true_risks.consumer
    plan.max_volume, plan.one_stage_volume = rule.max_volume, design.one_stage_volume
    plan.save()
    if not plan.retired:
        subject = _("Plan %(number)s waits for approval") % {"number": plan.number}
        notify(Role.MANAGER, subject, str(plan), plan.get_absolute_url())
    _record(None, "plan.computed", plan, *_FIGURES)
    return plan


@transaction.atomic
def approve_plan(actor: User, plan: Plan) -> Plan:
    """Freeze the plan. Approving it again changes nothing, so a request may be retried."""
    require(actor, Action.APPROVE_PLAN)
    plan = _locked(plan)
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is retired."))
    if plan.is_approved:
        return plan
    if not plan.is_ready:
        raise InputError(NO_FIELD, _("Only a plan that has been computed can be approved."))
    if plan.requirement.retired:
        raise InputError(NO_FIELD, _("This plan's requirement is retired."))
    refuse_own_work(actor, plan.created_by_id)
    plan.approved_by, plan.approved_at = actor, timezone.now()
    plan.save(update_fields=["approved_by", "approved_at"])
    subject = _("Plan %(number)s is approved") % {"number": plan.number}
    notify(Role.ENGINEER, subject, str(plan), plan.get_absolute_url())
    _record(actor, "plan.approved", plan, "approved_at", *_FIGURES)
    return plan


@transaction.atomic
def withdraw_plan(actor: User, plan: Plan) -> Plan:
    """An engineer takes back a plan that is not approved, so that it waits for nobody."""
    require(actor, Action.DESIGN_PLAN)
    plan = _locked(plan)
    if plan.is_approved:
        raise InputError(NO_FIELD, _("This plan is approved. Only a manager can retire it."))
    return _retire(actor, plan, "plan.withdrawn")


@transaction.atomic
def retire_plan(actor: User, plan: Plan) -> Plan:
    """A manager declines a plan, or ends its use. Campaigns under way keep to it."""
    require(actor, Action.APPROVE_PLAN)
    plan = _locked(plan)
    return _retire(actor, plan, "plan.retired" if plan.is_approved else "plan.declined")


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


def _retire(actor: User, plan: Plan, action: str) -> Plan:
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is already retired."))
    plan.retired = True
    plan.save(update_fields=["retired"])
    _record(actor, action, plan, "retired")
    return plan


def _locked(plan: Plan) -> Plan:
    return Plan.objects.select_for_update(no_key=True).get(pk=plan.pk)


def _record(actor: User | None, action: str, plan: Plan, *changed: str) -> None:
    # A seal covers what the database holds, and PostgreSQL respells the numbers in JSON.
    plan.refresh_from_db()
    audit.record(actor, action, plan, after=audit.snapshot(plan, *changed), seal=[plan])
