"""An inspection plan's life: asked for, computed, submitted, approved and retired."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit, jobs
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from inspection.engine.design import Design, check
from inspection.engine.judging.characteristics import Characteristic, characteristics_of
from inspection.engine.specification import Specification
from inspection.models.plans import InspectionPlan
from plans.models.catalogue import InstrumentType
from plans.services import approval


def design_plan(
    actor: User,
    *,
    instrument_type: InstrumentType,
    name: str,
    characteristics: Sequence[Mapping[str, Any]] = (),
    is_draft: bool = False,
    **inputs: Any,
) -> InspectionPlan:
    """Refuse at once what cannot be planned, and queue the rest.

    `inputs` takes the fields of the engine's `Specification`.
    """
    require(actor, Action.DESIGN_PLAN)
    if instrument_type.retired:
        raise InputError("instrument_type", _("This type is retired."))
    specification = Specification.of(**inputs)
    check(specification)
    listed = characteristics_of(characteristics, _class_names(specification))
    _check_measurable(specification, listed)
    if specification.scheme == "variables":
        two_limits = specification.two_limits or any(len(each.limits) == 2 for each in listed)
        specification = replace(specification, two_limits=two_limits)
    with transaction.atomic():
        plan = InspectionPlan.objects.create(
            instrument_type=instrument_type,
            name=name,
            scheme=specification.scheme,
            inputs=specification.to_json(),
            characteristics=[each.to_json() for each in listed],
            is_draft=is_draft,
            created_by=actor,
        )
        jobs.enqueue("inspection.plan", plan)
        asked = audit.snapshot(plan, "instrument_type_id", "name", "inputs", "characteristics")
        audit.record(actor, "plan.requested", plan, after=asked)
    return plan


@transaction.atomic
def store_design(plan: InspectionPlan, design: Design) -> InspectionPlan:
    """The worker's part: keep the result, and tell the managers that it waits for them."""
    plan = approval.locked(plan)
    plan.design_json = design.to_json()
    plan.save(update_fields=["design_json"])
    approval.announce(plan, "scheme")
    return plan


@transaction.atomic
def submit_plan(actor: User, plan: InspectionPlan, *, and_approve: bool = False) -> InspectionPlan:
    """Put a draft into the managers' queue, or approve it at once if the actor may."""
    plan = approval.submit(actor, plan, quietly=and_approve)
    return approval.approve(actor, plan) if and_approve else plan


@transaction.atomic
def approve_plan(actor: User, plan: InspectionPlan) -> InspectionPlan:
    """Freeze the plan. Approving it again changes nothing, so a request may be retried."""
    return approval.approve(actor, plan)


@transaction.atomic
def withdraw_plan(actor: User, plan: InspectionPlan) -> InspectionPlan:
    """An engineer takes back a plan that is not approved, so that it waits for nobody."""
    return approval.withdraw(actor, plan)


@transaction.atomic
def retire_plan(actor: User, plan: InspectionPlan, reason: str = "") -> InspectionPlan:
    """A manager declines a plan, or ends its use. Inspections under way keep to it."""
    return approval.retire(actor, plan, reason)


def _class_names(specification: Specification) -> list[str]:
    typed = (str(row.get("defect_class") or "").strip() for row in specification.table)
    named = [name for name in (*(each.name for each in specification.classes), *typed) if name]
    return list(dict.fromkeys(named)) or [""]


def _check_measurable(specification: Specification, listed: Sequence[Characteristic]) -> None:
    faults = []
    for each in listed:
        if each.sigma is not None and not specification.sigma_known:
            faults.append(_("%s: This plan does not use a known standard deviation.") % each.name)
        elif each.sigma is None and each.limits and specification.sigma_known:
            faults.append(_("%s: Give its known standard deviation.") % each.name)
        elif specification.scheme == "variables" and each.limits and each.lower == each.upper:
            faults.append(_("%s: A variables plan needs room between the limits.") % each.name)
    if faults:
        raise InputError.of({"characteristics": faults})
