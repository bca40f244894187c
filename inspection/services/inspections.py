"""Starting an inspection, naming its equipment, and ending it without a verdict."""

import secrets
from collections.abc import Iterable, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acceptance.models.lots import Lot
from acceptance.services.lots import open_lot
from calibration.models.register import Instrument
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require
from inspection.engine.design import Design
from inspection.engine.drawing import draw_units
from inspection.engine.judging import ClassTerms, ResultKind, Terms
from inspection.engine.sample import Severity
from inspection.models.inspections import Inspection, InspectionEquipment
from inspection.models.plans import InspectionPlan
from inspection.models.switching import Series
from inspection.queries.switching import series_of
from inspection.services.appending import open_record
from inspection.services.drafts import Draft
from inspection.services.results import state
from plans.engine.boundary import Verdict

LARGEST_SAMPLE = 100_000


@transaction.atomic
def start_inspection(
    actor: User,
    *,
    lot: Lot,
    plan: InspectionPlan,
    equipment: Sequence[Instrument] = (),
    confirm_verdicts: bool = False,
    seed: int | None = None,
) -> Inspection:
    """Fix the severity and the sample, and draw it. Only a simulation gives a `seed`."""
    require(actor, Action.INSPECT_LOT)
    lot = open_lot(lot)
    design = _design_for(lot, plan)
    classes = tuple(_class_terms(lot, design, name) for name in design.class_names)
    terms = Terms(classes, plan.listed, confirm_verdicts)
    if terms.is_variables and not terms.limited:
        raise InputError("plan", _("This variables plan lists no characteristic with a limit."))
    if terms.sample_size > LARGEST_SAMPLE:
        message = _("The sample would have %s units, which is more than one inspection can hold.")
        raise InputError("plan", message % f"{terms.sample_size:,}")
    seed = secrets.randbelow(2**31) if seed is None else seed
    inspection = Inspection.objects.create(
        lot=lot,
        plan=plan,
        submission=lot.submission,
        lot_size=lot.size,
        terms_json=terms.to_json(),
        severity=classes[0].severity.value,
        sample_size=classes[0].plan.sample_size,
        seed=seed,
        drawn=list(draw_units(lot.size, terms.sample_size, seed)),
        confirm_verdicts=confirm_verdicts,
        created_by=actor,
    )
    after = audit.snapshot(inspection, "lot_id", "plan_id", "severity", "sample_size", "seed")
    sealed = [inspection, *_use(inspection, equipment)]
    audit.record(actor, "inspection.started", inspection, after=after, seal=sealed)
    return inspection


def add_equipment(actor: User, inspection: Inspection, equipment: Sequence[Instrument]) -> None:
    """Name more measuring instruments that the inspection relies on."""
    require(actor, Action.INSPECT_LOT)
    with open_record(inspection):
        named = set(inspection.equipment.all())
        if uses := _use(inspection, (each for each in equipment if each not in named)):
            after = {"equipment": [use.instrument_id for use in uses]}
            audit.record(actor, "inspection.equipment_added", inspection, after=after, seal=uses)


def close_inspection(actor: User, inspection: Inspection, reason: str) -> None:
    """Cancel one that has no results. Any other is inconclusive, so no sample is ever dropped."""
    require(actor, Action.CLOSE_CAMPAIGN)
    if not reason.strip():
        raise InputError("reason", _("Give the reason for closing it."))
    with open_record(inspection) as record:
        locked = record.inspection
        if locked.cancelled or locked.verdict != Verdict.CONTINUE:
            raise InputError(NO_FIELD, _("This inspection has ended already."))
        if locked.awaits_confirmation:
            raise InputError(NO_FIELD, _("The results give a verdict. Confirm or correct them."))
        if locked.result_count:
            state(actor, record, "inspection.closed", Draft(kind=ResultKind.CLOSURE, reason=reason))
            return
        locked.cancelled = inspection.cancelled = True
        locked.save(update_fields=["cancelled"])
        after = {"reason": reason.strip()}
        audit.record(actor, "inspection.cancelled", locked, after=after, seal=[locked])


def _design_for(lot: Lot, plan: InspectionPlan) -> Design:
    if plan.retired:
        raise InputError("plan", _("%s has been retired.") % plan)
    if not plan.is_approved or plan.design is None:
        raise InputError("plan", _("%s has not been approved by a manager yet.") % plan)
    if plan.instrument_type_id != lot.instrument_type_id:
        message = _("The plan is for %(planned)s, but the lot is of %(given)s.")
        names = {"planned": plan.instrument_type.code, "given": lot.instrument_type.code}
        raise InputError("plan", message % names)
    # Otherwise another scheme would be a way round the block.
    if stopped := series_of(lot).filter(severity=Severity.DISCONTINUED).first():
        message = _("Inspection is discontinued for %s, until a corrective action is recorded.")
        raise InputError("lot", f"{message % stopped} {stopped.reason}")
    tries = Inspection.objects.in_force().filter(lot=lot, plan=plan, submission=lot.submission)
    if earlier := tries.first():
        message = _(
            "This lot has been sampled under this plan already, in %s. "
            "It gets another sample only after it is sorted or reworked."
        )
        raise InputError("lot", message % earlier)
    return plan.design


def _class_terms(lot: Lot, design: Design, name: str) -> ClassTerms:
    severity, reason = Severity.NORMAL, ""
    if design.switches:
        series, _is_new = Series.objects.get_or_create(
            supplier=lot.supplier, instrument_type=lot.instrument_type, defect_class=name.lower()
        )
        severity = Severity(series.severity)
        reason = series.reason or _("Inspection starts on normal, and nothing has changed that.")
        if severity is Severity.REDUCED and lot.submission > 1:
            severity, reason = Severity.NORMAL, _("A resubmitted lot is never inspected reduced.")
        elif severity is Severity.REDUCED and not design.has_reduced:
            severity, reason = Severity.NORMAL, _("The plan has no reduced samples.")
    return ClassTerms(name, design.sample_plan(lot.size, severity, name), severity, reason)


def _use(inspection: Inspection, equipment: Iterable[Instrument]) -> list[InspectionEquipment]:
    return InspectionEquipment.objects.bulk_create(
        InspectionEquipment(inspection=inspection, instrument=instrument)
        for instrument in dict.fromkeys(equipment)
    )
