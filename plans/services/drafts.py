"""From a requirement as it was typed to a draft plan, in one step."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from core.models.accounts import User
from plans.models.catalogue import InstrumentType
from plans.models.plans import STATED_FIELDS, Plan, Requirement
from plans.services.catalogue import register_type
from plans.services.plans import design_plan
from plans.services.requirements import state_requirement, unsaved_requirement


@transaction.atomic
def draft_plan(
    actor: User,
    requirement: Requirement | Mapping[str, Any],
    method: str,
    *,
    new_type: Mapping[str, str] | None = None,
    **details: Any,
) -> Plan:
    """Register the type, state the requirement and ask for the plan: all of them, or none.

    `requirement` is a saved one or the arguments of `state_requirement`, `new_type` holds those of
    `register_type`, and `details` those of `design_plan`.
    """
    saved = saved_requirement(actor, requirement, new_type)
    return design_plan(actor, saved, method, is_draft=True, **details)


@transaction.atomic
def saved_requirement(
    actor: User, requirement: Requirement | Mapping[str, Any], new_type: Mapping[str, str] | None
) -> Requirement:
    if isinstance(requirement, Requirement):
        return requirement
    values = dict(requirement)
    if new_type:
        values["instrument_type"] = register_type(actor, **new_type)
    return _already_stated(**values) or state_requirement(actor, **values)


def _already_stated(instrument_type: InstrumentType, **values: Any) -> Requirement | None:
    """Trying several methods should not leave several copies of one requirement."""
    wanted = unsaved_requirement(instrument_type, **values)
    same = {name: getattr(wanted, name) for name in ("system", "grounds", *STATED_FIELDS)}
    return instrument_type.requirements.filter(retired=False, citation={}, **same).first()
