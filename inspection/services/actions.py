"""A supplier's corrective actions, from being asked for until they are done or dropped."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from acceptance.models.review import ActionState
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require
from inspection.engine.sample import Severity
from inspection.models.actions import ACTION_FIELDS, SupplierAction
from inspection.models.switching import Series
from inspection.services.switching import record_corrective_action

_AUDITED = ("description", "owner_id", "due", "state")


@transaction.atomic
def add_action(actor: User, series: Series, **given: Any) -> SupplierAction:
    """Takes `description`, and optionally `owner`, `due` and `state`."""
    require(actor, Action.RECORD_CORRECTIVE_ACTION)
    return _save(actor, SupplierAction(series=_locked(series.pk)), given)


@transaction.atomic
def change_action(actor: User, action: SupplierAction, **given: Any) -> SupplierAction:
    require(actor, Action.RECORD_CORRECTIVE_ACTION)
    series = _locked(action.series_id)
    action = series.corrective_actions.get(pk=action.pk)
    if not action.is_open:
        state = action.get_state_display().lower()
        raise InputError(NO_FIELD, _("This action is %s already. Add a new one.") % state)
    return _save(actor, action, given)


def _locked(series_id: int) -> Series:
    return Series.objects.select_for_update(no_key=True).get(pk=series_id)


def _save(actor: User, action: SupplierAction, given: dict[str, Any]) -> SupplierAction:
    before = audit.snapshot(action, *_AUDITED) if action.pk else None
    for name in given.keys() & ACTION_FIELDS:
        setattr(action, name, given[name])
    action.description, action.state = action.description.strip(), str(action.state)
    if not action.description:
        raise InputError("description", _("Say what the supplier is to do, or has done."))
    if given.get("owner") and not given["owner"].is_active:
        raise InputError("owner", _("This account is no longer active."))
    action.save()
    after, series = audit.snapshot(action, *_AUDITED), action.series
    if before is None:
        audit.record(actor, "series.action_added", series, after=after, seal=[action])
    elif after != before:
        audit.record(
            actor, "series.action_changed", series, before=before, after=after, seal=[action]
        )
    if action.state == ActionState.DONE and series.severity == Severity.DISCONTINUED:
        record_corrective_action(actor, series, action.description)
    return action
