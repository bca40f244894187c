"""What every kind of plan goes through once it is computed. Call these in a transaction."""

from typing import Any, TypeVar

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.models.jobs import Computed
from core.notify import notify
from core.roles import Action, Role, may, require

AnyPlan = TypeVar("AnyPlan", bound=Computed)

REASON_LENGTH = 2000


def locked(plan: AnyPlan) -> AnyPlan:
    return type(plan)._default_manager.select_for_update(no_key=True).get(pk=plan.pk)


def announce(plan: Any, *figures: str) -> None:
    """Seal a locked plan that has just been computed, and tell the managers that it waits."""
    if not (plan.retired or _is_draft(plan)):
        _tell_managers(plan)
    _record(None, "computed", plan, *figures)


def submit(actor: User, given: AnyPlan, *, obstacle: str = "", quietly: bool = False) -> AnyPlan:
    """Put a draft into the managers' queue. Submitting it again changes nothing.

    `quietly` sends no notice, for one who goes on to approve it.
    """
    require(actor, Action.DESIGN_PLAN)
    plan: Any = locked(given)
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is retired."))
    if not plan.is_draft:
        return plan
    if obstacle:
        raise InputError(NO_FIELD, obstacle)
    plan.is_draft = False
    plan.save(update_fields=["is_draft"])
    if plan.is_ready and not quietly:  # otherwise `announce` tells them
        _tell_managers(plan)
    _record(actor, "submitted", plan, "is_draft")
    return plan


def may_approve(actor: User, author_id: int | None) -> bool:
    return may(actor, Action.APPROVE_PLAN) and not (
        settings.SEPARATE_DUTIES and actor.pk == author_id
    )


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
    if _is_draft(plan):
        raise InputError(NO_FIELD, _("This plan is a draft. An engineer must submit it first."))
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
    return _end(actor, plan, "discarded" if _is_draft(plan) else "withdrawn")


def retire(actor: User, given: AnyPlan, reason: str = "") -> AnyPlan:
    """The engineers are told, with the reason: it is theirs to design another."""
    require(actor, Action.APPROVE_PLAN)
    reason = reason.strip()
    if len(reason) > REASON_LENGTH:
        raise InputError("reason", _("Keep the reason to %s characters.") % REASON_LENGTH)
    plan: Any = locked(given)
    news = _("Plan %s is retired") if plan.is_approved else _("Plan %s is declined")
    body = f"{plan}: {reason}" if reason else str(plan)
    if not plan.retired:
        notify(Role.ENGINEER, news % plan.number, body, plan.get_absolute_url())
    return _end(actor, plan, "retired" if plan.is_approved else "declined", reason)


def _is_draft(plan: Computed) -> bool:
    return getattr(plan, "is_draft", False)


def _tell_managers(plan: Any) -> None:
    subject = _("Plan %(number)s waits for approval") % {"number": plan.number}
    notify(Role.MANAGER, subject, str(plan), plan.get_absolute_url())


def _end(actor: User, plan: Any, how: str, reason: str = "") -> Any:
    if plan.retired:
        raise InputError(NO_FIELD, _("This plan is already retired."))
    plan.retired = True
    plan.save(update_fields=["retired"])
    _record(actor, how, plan, "retired", reason=reason)
    return plan


def _record(actor: User | None, what: str, plan: Computed, *changed: str, reason: str = "") -> None:
    # A seal covers what the database holds, and PostgreSQL respells the numbers in JSON.
    plan.refresh_from_db()
    after = audit.snapshot(plan, *changed) | ({"reason": reason} if reason else {})
    audit.record(actor, f"plan.{what}", plan, after=after, seal=[plan])
