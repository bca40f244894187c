"""Calibrating by a procedure. The record's result follows from the readings, and is never typed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from calibration.engine.measurement.points import Verdict, optional, text
from calibration.engine.measurement.sheet import STAGES, Readings, Sheet, judge_sheet
from calibration.models.certificates import Certificate, Worksheet
from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Instrument
from calibration.queries.particulars import particulars_of
from calibration.services import certificates, register
from core import site
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.roles import Action, require

MOST_STANDARDS = 20
_STANDARDS_LENGTH = 500


@dataclass(frozen=True, kw_only=True)
class Work:
    """What the technician enters."""

    date: date
    readings: Sequence[Readings]
    """One for each of the procedure's points, in its order."""
    conditions: str
    standards: Sequence[Instrument] = ()
    other_standards: str = ""
    laboratory: str = ""
    customer: str = ""
    remarks: str = ""
    states_due_date: bool = False


@transaction.atomic
def log_readings(
    actor: User, instrument: Instrument, procedure: Procedure, work: Work
) -> Certificate:
    require(actor, Action.LOG_CALIBRATION)
    register.lock(instrument)
    procedure.refresh_from_db(fields=["status"])
    if procedure.instrument_type_id != instrument.instrument_type_id:
        raise InputError("procedure", _("This procedure is for another type of instrument."))
    if procedure.status != Procedure.Status.APPROVED:
        raise InputError("procedure", _("%s is not in force.") % procedure)
    return _save(actor, Worksheet.objects.create(instrument=instrument), procedure, work)


@transaction.atomic
def correct_readings(actor: User, record: Calibration, reason: str, work: Work) -> Certificate:
    """Void the record, and issue the next revision by the same version of the procedure."""
    require(actor, Action.LOG_CALIBRATION)
    if not hasattr(record, "measured"):
        raise InputError(NO_FIELD, _("This record has no readings."))
    register.lock_to_correct(record, reason)
    return _save(actor, record.measured.worksheet, record.measured.procedure, work, record, reason)


def _save(
    actor: User,
    worksheet: Worksheet,
    procedure: Procedure,
    work: Work,
    voids: Calibration | None = None,
    reason: str = "",
) -> Certificate:
    instrument = voids.instrument if voids else worksheet.instrument
    readings = _as_stored(procedure, work.readings)
    sheet = judge_sheet(procedure.decision_rule, procedure.steps, readings)
    _refuse_gaps(sheet)
    _check_circumstances(instrument, work)
    same_day = Calibration.objects.current().filter(instrument=instrument, date=work.date)
    twins = Certificate.objects.filter(record__in=same_day, procedure=procedure)
    if any(twin.readings == readings for twin in twins.exclude(worksheet=worksheet)):
        raise InputError(NO_FIELD, _("The register already holds these readings for this day."))

    certificate = certificates.next_revision(
        actor,
        worksheet,
        procedure=procedure,
        readings=readings,
        as_found=sheet.as_found.value,
        as_left=sheet.as_left.value,
        reason=reason,
    )
    standards = list(dict.fromkeys(work.standards))
    named = "; ".join(filter(None, [*map(str, standards), work.other_standards]))
    content = {
        "date": work.date,
        "passed": sheet.as_found.in_tolerance,
        "left_in_tolerance": sheet.as_left.in_tolerance,
        "adjusted": sheet.adjusted,
        "laboratory": work.laboratory or str(site.profile().organisation)[:200],
        "certificate": certificate.number,
        "standards": Truncator(named).chars(_STANDARDS_LENGTH),
    }
    record = certificate.record = register.add_record(actor, instrument, content)
    uses = [record.standard_uses.create(standard=standard) for standard in standards]
    if voids:
        register.void_record(actor, voids, reason, record)
    else:
        register.seal_record(actor, record)
    typed = ("conditions", "other_standards", "customer", "remarks", "states_due_date")
    certificate.particulars = particulars_of(record, {name: getattr(work, name) for name in typed})
    return certificates.issue(certificate, uses)


def _as_stored(procedure: Procedure, readings: Sequence[Readings]) -> list[Readings]:
    if len(readings) != len(procedure.points):
        names = {"points": len(procedure.points), "given": len(readings)}
        message = _("The procedure has %(points)d points, and there are readings for %(given)d.")
        raise InputError("readings", message % names)
    stored: list[dict[str, str | None]] = [{} for _point in readings]
    faults: dict[str, list[str]] = {}
    for index, given in enumerate(readings):
        for stage in STAGES:
            try:
                stored[index][stage] = text(optional(given.get(stage), f"readings.{index}.{stage}"))
            except InputError as error:
                faults |= error.messages
    if faults:
        raise InputError.of(faults)
    return list(stored)


def _refuse_gaps(sheet: Sheet) -> None:
    """A record gives the instrument a new due date, which a gap must not earn. A failure stands."""
    if sheet.as_left is not Verdict.INCOMPLETE:
        return
    stage, message = "as_found", _("This point has no reading, and that is never a pass.")
    if sheet.adjusted:
        stage, message = "as_left", _("After an adjustment, every point needs an as-left reading.")
    gaps = (line.number - 1 for line in sheet.lines if line.left.reading is None)
    raise InputError.of({f"readings.{index}.{stage}": [message] for index in gaps})


def _check_circumstances(instrument: Instrument, work: Work) -> None:
    if not work.conditions.strip():
        raise InputError("conditions", _("State the conditions, such as the temperature."))
    if not (work.standards or work.other_standards.strip()):
        raise InputError("standards", _("Name the standards: the results are traced through them."))
    if instrument in work.standards:
        raise InputError("standards", _("An instrument cannot be its own standard."))
    if len(work.standards) > MOST_STANDARDS:
        raise InputError("standards", _("Name at most %d standards.") % MOST_STANDARDS)
