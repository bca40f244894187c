"""Registering instruments, and logging and correcting their calibrations one at a time."""

from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.instruments import DETAILS
from calibration.models.register import Calibration, Correction, Instrument
from calibration.services import checks
from calibration.services.due_dates import approved_months, lock_register, refresh_instrument
from calibration.services.surveillance import queue_review
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from plans.models.catalogue import InstrumentType

CONTENT = (
    "kind", "date", "passed", "adjusted", "as_found", "as_left", "laboratory", "certificate",
    "standards", "left_in_tolerance",
)  # fmt: skip
"""Two records of an instrument that agree in all of these are the same record."""


@transaction.atomic
def register_instrument(
    actor: User, instrument_type: InstrumentType, serial: str, **details: Any
) -> Instrument:
    require(actor, Action.KEEP_REGISTER)
    checks.refuse(checks.instrument_faults(details))
    lock_register(instrument_type.pk)
    instrument = Instrument(instrument_type=instrument_type, serial=serial, **details)
    _save_if_unique(instrument)
    if instrument.stated_due_on:
        refresh_instrument(instrument)
    after = audit.snapshot(instrument, "instrument_type_id", *DETAILS)
    audit.record(actor, "instrument.registered", instrument, after=after)
    return instrument


@transaction.atomic
def change_instrument(actor: User, instrument: Instrument, **details: Any) -> Instrument:
    require(actor, Action.KEEP_REGISTER)
    checks.refuse(checks.instrument_faults(details))
    _lock(instrument)
    before = audit.snapshot(instrument, *DETAILS, "due_on")
    _state_due_date(instrument, details.pop("stated_due_on", instrument.stated_due_in_force))
    if details.get("initial_months") or details.get("initial_days"):
        instrument.initial_months = instrument.initial_days = None
    for name in details.keys() & DETAILS:
        setattr(instrument, name, details[name])
    _save_if_unique(instrument)
    refresh_instrument(instrument)
    if (after := audit.snapshot(instrument, *DETAILS, "due_on")) != before:
        audit.record(actor, "instrument.changed", instrument, before=before, after=after)
    return instrument


@transaction.atomic
def log_calibration(actor: User, instrument: Instrument, **content: Any) -> Calibration:
    """`content` is what `draft_record` takes."""
    require(actor, Action.LOG_CALIBRATION)
    _lock(instrument)
    record = _add(actor, instrument, content)
    refresh_instrument(instrument)
    after = audit.snapshot(record, *CONTENT) | audit.snapshot(instrument, "due_on")
    audit.record(actor, "calibration.logged", instrument, after=after, seal=[record])
    return record


@transaction.atomic
def correct_calibration(
    actor: User, record: Calibration, reason: str, replacement: dict[str, Any] | None = None
) -> Correction:
    """Void a record, and add the one that takes its place if `replacement` is given."""
    require(actor, Action.LOG_CALIBRATION)
    if not reason.strip():
        raise InputError("reason", _("Say what was wrong."))
    instrument = record.instrument
    _lock(instrument)
    if Correction.objects.filter(voids=record).exists():
        raise InputError(NO_FIELD, _("This record has already been voided."))
    added = [] if replacement is None else [_add(actor, instrument, replacement)]
    correction = Correction.objects.create(
        voids=record, replacement=added[0] if added else None, reason=reason, made_by=actor
    )
    refresh_instrument(instrument)
    queue_review(instrument.instrument_type_id)
    after = audit.snapshot(added[0], *CONTENT) if added else {}
    audit.record(
        actor,
        "calibration.corrected" if added else "calibration.voided",
        instrument,
        before=audit.snapshot(record, "id", *CONTENT),
        after={**after, "reason": reason, "due_on": instrument.due_on},
        seal=[correction, *added],
    )
    return correction


def draft_record(
    *,
    date: date,
    passed: bool | None = None,
    kind: str = Calibration.Kind.CALIBRATION,
    adjusted: bool | None = None,
    **more: Any,
) -> Calibration:
    """An unsaved record. Unless it says otherwise, a calibration adjusts and a check does not.

    A calibration whose result is not known has `passed` None.
    """
    if adjusted is None or kind == Calibration.Kind.CANCELLED:
        adjusted = kind == Calibration.Kind.CALIBRATION
    return Calibration(date=date, passed=passed, kind=str(kind), adjusted=adjusted, **more)


def _add(actor: User, instrument: Instrument, content: dict[str, Any]) -> Calibration:
    record = draft_record(**content, instrument=instrument, entered_by=actor)
    checks.refuse(checks.record_faults(record, timezone.localdate()))
    same = {name: getattr(record, name) for name in CONTENT}
    if Calibration.objects.current().filter(instrument=instrument, **same).exists():
        raise InputError(NO_FIELD, _("The register already holds exactly this record."))
    record.save()
    if record.is_finding:
        names = {"instrument": instrument, "date": record.date}
        notify(
            Role.MANAGER,
            _("%(instrument)s was found out of tolerance") % names,
            _("Found on %(date)s. Its measurements since its last good calibration are in doubt.")
            % names,
            instrument.get_absolute_url(),
        )
        queue_review(instrument.instrument_type_id)
    return record


def _state_due_date(instrument: Instrument, due_on: date | None) -> None:
    if due_on == instrument.stated_due_in_force:
        return
    if due_on and instrument.calibrated_on and due_on <= instrument.calibrated_on:
        raise InputError("stated_due_on", _("Enter a day after its last calibration."))
    if due_on and instrument.calibrated_on and approved_months(instrument.instrument_type_id):
        raise InputError("stated_due_on", _("The type's approved interval sets the due date."))
    instrument.stated_due_on, instrument.stated_after = due_on, instrument.calibrated_on


def _lock(instrument: Instrument) -> None:
    lock_register(instrument.instrument_type_id)
    instrument.refresh_from_db()


def _save_if_unique(instrument: Instrument) -> None:
    others = Instrument.objects.filter(instrument_type=instrument.instrument_type_id)
    if others.filter(serial=instrument.serial).exclude(pk=instrument.pk).exists():
        raise InputError(
            "serial", _("This type already has an instrument with this serial number.")
        )
    instrument.save()
