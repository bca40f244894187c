"""What every kind of plan goes through once it is computed. Call these in a transaction."""

from typing import Any, TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.models.jobs import Computed
from core.notify import notify
from core.roles import Action, Role, require

AnyPlan = TypeVar("AnyPlan", bound=Computed)


def locked(plan: AnyPlan) -> AnyPlan:
    return type(plan)._default_manager.select_for_update(no_key=True).get(pk=plan.pk)


def announce(plan: Any, *figures: str) -> None:
    """Seal a locked plan that has just been computed, and tell the managers that it waits."""
    if not plan.retired:
        subject = _("Plan %(number)s waits for approval") % {"number": plan.number}
        notify(Role.MANAGER, subject, str(plan), plan.get_absolute_url())
    _record(None, "computed", plan, *figures)


def approve(actor: User, given: AnyPlan, *figures: str, obstacle: str = "") -> AnyPlan:
    """Approving a plan again changes nothing, so a request may be retried."""
    require(actor, Action.APPROVE_PLAN)
    plan: Any = locked(given)
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is retired."))
    if plan.is_approved:
        return plan
    if not plan.is_ready:
        raise InputError(NO_FIELD, _("Only a plan that has been computed can be approved."))
    if obstacle:
        raise InputError(NO_FIELD, obstacle)
    refuse_own_work(actor, plan.created_by_id)
    plan.approved_by, plan.approved_at = actor, timezone.now()
    plan.save(update_fields=["approved_by", "approved_at"])
    subject = _("Plan %(number)s is approved") % {"number": plan.number}
    notify(Role.ENGINEER, subject, str(plan), plan.get_absolute_url())
    _record(actor, "approved", plan, "approved_at", *figures)
    return plan


def withdraw(actor: User, given: AnyPlan) -> AnyPlan:
    require(actor, Action.DESIGN_PLAN)
    plan: Any = locked(given)
    if plan.is_approved:
        raise InputError(NO_FIELD, _("This plan is approved. Only a manager can retire it."))
    return _end(actor, plan, "withdrawn")


def retire(actor: User, given: AnyPlan) -> AnyPlan:
    require(actor, Action.APPROVE_PLAN)
    plan: Any = locked(given)
    return _end(actor, plan, "retired" if plan.is_approved else "declined")


def _end(actor: User, plan: Any, how: str) -> Any:
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is already retired."))
    plan.retired = True
    plan.save(update_fields=["retired"])
    _record(actor, how, plan, "retired")
    return plan


def _record(actor: User | None, what: str, plan: Computed, *changed: str) -> None:
    # A seal covers what the database holds, and PostgreSQL respells the numbers in JSON.
    plan.refresh_from_db()
    audit.record(actor, f"plan.{what}", plan, after=audit.snapshot(plan, *changed), seal=[plan])
