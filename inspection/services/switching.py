"""Switching: by itself after each verdict, and by people where the rules ask for them."""

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from inspection.engine.judging import Judgement
from inspection.models.inspections import Inspection
from inspection.models.switching import Series, SeriesLot, SeverityChange, SwitchingAction
from inspection.queries.switching import (
    after_action,
    history_of,
    reduction_of,
    series_of,
    state_after,
)
from plans.engine.boundary import Verdict

_DECIDED = (Verdict.ACCEPT, Verdict.REJECT)


def approve_reduced(actor: User, series: Series, reason: str = "") -> Series:
    """The approval also vouches that production is steady."""
    require(actor, Action.APPROVE_SWITCHING)
    return _act(actor, series, SwitchingAction.Kind.REDUCE, reason)


def restore_normal(actor: User, series: Series, reason: str) -> Series:
    require(actor, Action.APPROVE_SWITCHING)
    if not reason.strip():
        raise InputError("reason", _("Give the cause, such as irregular or delayed production."))
    return _act(actor, series, SwitchingAction.Kind.RESTORE, reason)


def record_corrective_action(actor: User, series: Series, reason: str) -> Series:
    require(actor, Action.RECORD_CORRECTIVE_ACTION)
    if not reason.strip():
        raise InputError("reason", _("Say what the supplier has done."))
    return _act(actor, series, SwitchingAction.Kind.RESUME, reason)


def lock_series(inspection: Inspection) -> list[Series]:
    """Those that the inspection's verdict counts in. Call it before any audit event."""
    design = inspection.plan.design
    if inspection.submission > 1 or design is None or not design.switches:
        return []
    names = [name.lower() for name in design.class_names]
    return list(
        series_of(inspection.lot).filter(defect_class__in=names).select_for_update(no_key=True)
    )


def follow_verdict(
    locked: list[Series], inspection: Inspection, judgement: Judgement, is_revision: bool
) -> None:
    """Put the inspection into its series as it now stands, and replay them."""
    names = [name.lower() for name in judgement.terms.class_names]
    for series in locked:
        place = names.index(series.defect_class)
        its, finding = judgement.terms.classes[place], judgement.classes[place]
        series.lots.filter(inspection=inspection).delete()
        if judgement.verdict in _DECIDED and finding.verdict in _DECIDED:
            SeriesLot.objects.create(
                series=series,
                inspection=inspection,
                accepted=finding.verdict is Verdict.ACCEPT,
                severity=its.severity.value,
                sample_size=finding.inspected,
                defectives=finding.defectives,
                in_gap=its.plan.in_gap(finding.defectives),
            )
        replay(None, series, inspection, is_revision)


@transaction.atomic
def _act(actor: User, series: Series, kind: SwitchingAction.Kind, reason: str) -> Series:
    series = Series.objects.select_for_update(no_key=True).get(pk=series.pk)
    state = state_after(history_of(series))
    action = SwitchingAction(series=series, kind=kind.value, reason=reason.strip(), taken_by=actor)
    if kind is SwitchingAction.Kind.REDUCE:
        action.aql, action.limit_number, record = reduction_of(series, state)
        if not record.qualifies:
            raise InputError(NO_FIELD, record.reason)
    after_action(state, action)
    action.save()
    after = audit.snapshot(action, "kind", "reason")
    audit.record(actor, "series.action_taken", series, after=after, seal=[action])
    replay(actor, series)
    return series


def replay(
    actor: User | None, series: Series, cause: Inspection | None = None, is_revision: bool = False
) -> None:
    """Bring a locked series to the severity that its lots and actions give."""
    history = history_of(series)
    state, before = state_after(history), series.severity
    turn = next((step for step in reversed(history) if step.is_change), None)
    series.severity, series.reason = state.severity.value, state.reason
    if turn and turn.lot:
        series.reason += " " + _("The deciding lot was %s.") % turn.lot.number
    qualified, series.may_reduce = series.may_reduce, reduction_of(series, state).record.qualifies
    series.save()
    if series.may_reduce and not qualified:
        subject = _("Reduced inspection can be approved: %s") % series
        body = _("The record qualifies. Approve it if production is steady.")
        notify(Role.MANAGER, subject, body, series.get_absolute_url())
    if series.severity != before:
        reason = series.reason
        if cause and is_revision:
            reason = f"{_('Recomputed after a change to lot %s.') % cause.lot.number} {reason}"
        change = SeverityChange.objects.create(
            series=series,
            before=before,
            after=series.severity,
            reason=reason.strip(),
            inspection=cause,
        )
        after = audit.snapshot(change, "after", "reason")
        audit.record(
            actor,
            "series.switched",
            series,
            before={"severity": before},
            after=after,
            seal=[change],
        )
        notify(Role.MANAGER, str(change), change.reason, series.get_absolute_url())
