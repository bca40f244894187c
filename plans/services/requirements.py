"""Stating and retiring requirements."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require
from plans.engine.indicators import INDICATORS, Kind
from plans.models.catalogue import InstrumentType
from plans.models.plans import Requirement
from plans.models.systems import System


def state_requirement(
    actor: User,
    instrument_type: InstrumentType,
    *,
    system: System | None = None,
    grounds: str = "",
    citation: Mapping[str, Any] | None = None,
    **stated: Any,
) -> Requirement:
    """`stated` takes the fields of the engine's `Requirement`."""
    require(actor, Action.STATE_REQUIREMENT)
    row = unsaved_requirement(instrument_type, system=system, grounds=grounds, **stated)
    row.created_by, row.citation = actor, dict(citation or {})
    with transaction.atomic():
        row.save()
        row.refresh_from_db()
        audit.record(actor, "requirement.stated", row, after=audit.snapshot(row), seal=[row])
    return row


def unsaved_requirement(
    instrument_type: InstrumentType | None = None, **values: Any
) -> Requirement:
    """Checked as `state_requirement` checks it. Its type may be left open."""
    row = Requirement(instrument_type=instrument_type, **values)
    if row.system and row.mission_hours is None and _needs_mission(row.indicator):
        row.mission_hours = row.system.model.mission_hours
    _check(row, instrument_type)
    return row


@transaction.atomic
def retire_requirement(actor: User, requirement: Requirement) -> Requirement:
    """Its approved plans stay in force, until a manager retires them."""
    require(actor, Action.STATE_REQUIREMENT)
    row = Requirement.objects.select_for_update().get(pk=requirement.pk)
    if row.retired:
        raise InputError(NO_FIELD, _("This requirement is already retired."))
    row.retired = True
    row.save(update_fields=["retired"])
    audit.record(actor, "requirement.retired", row, after={"retired": True}, seal=[row])
    return row


def _needs_mission(indicator: str) -> bool:
    return indicator in INDICATORS and INDICATORS[indicator].needs_mission


def _check(row: Requirement, instrument_type: InstrumentType | None) -> None:
    if instrument_type and instrument_type.retired:
        raise InputError("instrument_type", _("This type is retired. Bring it back first."))
    stated = row.stated
    if row.required is None and row.discrimination_ratio is not None:
        message = _("This applies only to one required value. Leave it empty.")
        raise InputError("discrimination_ratio", message)
    if row.system and instrument_type and row.system.instrument_type_id != instrument_type.pk:
        raise InputError("system", _("This system is a model of another instrument type."))
    if row.system is not None:
        row.designer.check("one_stage")
    elif stated.stated_in.kind is Kind.SYSTEM:
        raise InputError("system", _("This indicator needs a model of the system. Choose one."))
    elif row.mission_hours is not None and not stated.stated_in.needs_mission:
        message = _("This does not apply to the chosen indicator. Leave it empty.")
        raise InputError("mission_hours", message)
