"""Asking for an interval study, computing it, and approving an interval from it."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.engine.registry import METHODS
from calibration.engine.study import run_study
from calibration.forms.inputs import INPUT_FORMS
from calibration.models.register import Calibration, Correction
from calibration.models.studies import Approval, Flag, MonthSeries, Study
from calibration.queries.histories import history_of, history_without_records
from calibration.queries.reassessment import reassess
from calibration.services import checks
from calibration.services.due_dates import lock_register, refresh_type
from core import audit, jobs
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.forms import nested_under, validate_json
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from plans.models.catalogue import InstrumentType

USUAL_TARGET = 0.9
"""What later results are checked against when the method neither takes nor predicts a rate."""


def start_study(actor: User, instrument_type: InstrumentType, method: str, inputs: Any) -> Study:
    require(actor, Action.STUDY_INTERVAL)
    if method not in METHODS:
        raise InputError("method", _("Choose one of: %s.") % ", ".join(METHODS))
    with nested_under("inputs"):
        cleaned = validate_json(INPUT_FORMS[method], inputs, instrument_type=instrument_type)
        given = {name: value for name, value in cleaned.items() if value is not None}
        # Without a history this is quick, and it refuses bad inputs now rather than in the worker.
        run_study(method, history_without_records(instrument_type.pk), given)
    with transaction.atomic():
        study = Study.objects.create(
            instrument_type=instrument_type, method=method, inputs=given, created_by=actor
        )
        jobs.enqueue("calibration.compute_study", study)
        after = audit.snapshot(study, "instrument_type_id", "method", "inputs")
        audit.record(actor, "study.started", study, after=after)
    return study


def compute_study(study: Study) -> None:
    """Fill in the result, unsaved. Call it outside any transaction."""
    records = Calibration.objects.filter(instrument__instrument_type=study.instrument_type_id)
    study.last_record_id = records.aggregate(last=Max("id"))["last"] or 0
    study.last_correction_id = Correction.objects.aggregate(last=Max("id"))["last"] or 0
    history = history_of(study.instrument_type_id)
    study.result = run_study(study.method, history, study.inputs, MonthSeries.current())
    study.recommended_months = study.result["recommended_months"]


@transaction.atomic
def store_study(study: Study) -> None:
    another_waits = Study.objects.waiting().filter(instrument_type=study.instrument_type).exists()
    study.save()
    if study.recommended_months and not another_waits:
        names = {"type": study.instrument_type.code, "months": study.recommended_months}
        notify(
            Role.MANAGER,
            _("An interval for %(type)s is waiting for approval") % names,
            _("%(study)s. Recommended interval, in months: %(months)d.")
            % {"study": study, **names},
            study.get_absolute_url(),
        )
    after = audit.snapshot(study, "recommended_months")
    audit.record(None, "study.computed", study, after=after, seal=[study])


def approve_interval(
    actor: User, study: Study, months: int | None = None, reason: str = ""
) -> Approval:
    """Approve the study's recommendation, or override it with other `months` and a reason."""
    require(actor, Action.APPROVE_INTERVAL)
    refuse_own_work(actor, study.created_by_id)
    study = Study.objects.select_related("instrument_type").get(pk=study.pk)
    months = months_to_approve(study, months, reason)
    if study.follows_earlier_rules and (today := reassess(study, months)).is_too_long:
        message = _(
            "This study was made under earlier rules. From the same records, today's give %s. "
            "Ask an engineer for a new study."
        )
        raise InputError("months", message % today)
    return put_in_force(actor, study, months, reason)


@transaction.atomic
def put_in_force(actor: User, study: Study, months: int, reason: str) -> Approval:
    """The step that an approval and a revision share, once each has made its own checks."""
    lock_register(study.instrument_type_id)
    current = Approval.objects.latest_for(study.instrument_type_id)
    if current and (current.study_id, current.months) == (study.pk, months):
        raise InputError(NO_FIELD, _("This interval is already in force, from this study."))
    previous = current.months if current else None
    approval = Approval.objects.create(
        instrument_type=study.instrument_type,
        study=study,
        months=months,
        reason=reason.strip(),
        target=_target(study),
        previous_months=previous,
        due_dates_moved=refresh_type(study.instrument_type_id, months),
        approved_by=actor,
    )
    flags = Flag.objects.open().filter(approval__instrument_type=study.instrument_type)
    flags.update(cleared_at=timezone.now())
    jobs.enqueue("calibration.justify", approval)
    jobs.enqueue("calibration.review_interval", approval)
    audit.record(
        actor,
        "interval.overridden" if approval.is_override else "interval.approved",
        approval,
        before={"months": previous},
        after=audit.snapshot(approval, "months", "reason", "study_id", "due_dates_moved"),
        seal=[approval],
    )
    return approval


def months_to_approve(study: Study, months: int | None, reason: str) -> int:
    if study.result is None:
        raise InputError(NO_FIELD, _("This study has no result."))
    months = study.recommended_months if months is None else months
    if months is None:
        raise InputError("months", _("This study recommends no interval. Give one, with a reason."))
    checks.refuse(checks.months_faults("months", months))
    if months != study.recommended_months and not reason.strip():
        raise InputError("reason", _("Say why the interval differs from the recommendation."))
    return months


def _target(study: Study) -> float:
    predicted = study.answer.details.get("reliability") if study.answer else None
    return min(study.inputs.get("target") or predicted or USUAL_TARGET, 0.9999)


@transaction.atomic
def set_month_series(actor: User, months: Iterable[int]) -> MonthSeries:
    """Studies that are already computed keep their recommendations."""
    require(actor, Action.APPROVE_INTERVAL)
    ordered = sorted(set(months))
    if not ordered:
        raise InputError("months", _("Give at least one number of months."))
    checks.refuse(fault for one in ordered for fault in checks.months_faults("months", one))
    before = {"months": MonthSeries.current()}
    series = MonthSeries.objects.create(months=ordered)
    audit.record(
        actor, "month_series.set", series, before=before, after={"months": ordered}, seal=[series]
    )
    return series
