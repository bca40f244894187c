"""Approved intervals that today's rules would not give: finding them, and revising them."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.studies import Approval, Reassessment, Study
from calibration.queries.reassessment import reassess
from calibration.services.due_dates import lock_register
from calibration.services.studies import compute_study, months_to_approve, put_in_force
from core import audit
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.models.jobs import Job, Status
from core.notify import notify
from core.roles import Action, Role, require


def reassess_intervals() -> list[Reassessment]:
    """Unsaved, for each interval in force not yet assessed. Call it outside any transaction."""
    found = []
    for approval in Approval.objects.unassessed().select_related("study"):
        found.append(reassess(approval.study, approval.months))
        found[-1].approval = approval
    return found


@transaction.atomic
def store_reassessments(found: list[Reassessment]) -> None:
    Reassessment.objects.filter(approval__in=[one.approval for one in found]).delete()
    Reassessment.objects.bulk_create(found)
    if count := sum(one.is_too_long for one in found):
        notify(
            Role.MANAGER,
            _("Approved intervals to review: %d") % count,
            _(
                "The rules for calibration intervals have changed, and would give these types a "
                "shorter one. Each interval stays in force until you revise it."
            ),
            reverse("interval-outdated"),
        )


def study_afresh(actor: User, approval: Approval) -> Study:
    """Unsaved: the approval's method and inputs, by today's rules and on today's records."""
    study = Study(
        instrument_type=approval.instrument_type,
        method=approval.study.method,
        inputs=approval.study.inputs,
        created_by=actor,
    )
    compute_study(study)
    return study


def revise_interval(
    actor: User, approval: Approval, reason: str, months: int | None = None
) -> Approval:
    """Approve what a fresh study recommends, or other `months`. The old records stay."""
    require(actor, Action.APPROVE_INTERVAL)
    if not reason.strip():
        raise InputError("reason", _("Say why the interval is revised, or why it may stay."))
    if not approval.study.follows_earlier_rules:
        raise InputError(NO_FIELD, _("This interval was already set under today's rules."))
    refuse_own_work(actor, approval.study.created_by_id)
    study = study_afresh(actor, approval)
    months = months_to_approve(study, months, reason)
    with transaction.atomic():
        lock_register(approval.instrument_type_id)
        if Approval.objects.latest_for(approval.instrument_type_id) != approval:
            raise InputError(NO_FIELD, _("This interval is no longer in force."))
        study.save()
        study.job = Job.objects.create(
            name="calibration.compute_study",
            subject_id=study.pk,
            status=Status.READY,
            progress=1,
            finished_at=timezone.now(),
        )
        study.save(update_fields=["job"])
        after = audit.snapshot(study, "method", "inputs", "recommended_months")
        audit.record(
            actor, "study.computed", study, after=after | {"revises": approval.number}, seal=[study]
        )
        return put_in_force(actor, study, months, reason)
