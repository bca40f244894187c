"""Registering instruments, and logging and correcting their calibrations one at a time."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.instruments import DETAILS
from calibration.models.procedures import Limits
from calibration.models.register import Calibration, Correction, Instrument
from calibration.models.studies import OwnInterval
from calibration.services import certificates, checks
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
    "standards", "left_in_tolerance", "uncertainty", "note",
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
def register_instruments(
    actor: User, instrument_type: InstrumentType, serials: Sequence[str], **details: Any
) -> list[Instrument]:
    """All or none, alike but for their serials."""
    require(actor, Action.KEEP_REGISTER)
    known = Instrument.objects.filter(instrument_type=instrument_type, serial__in=serials)
    if len(serials) > 1 and (taken := known.first()):
        raise InputError("serial", _("%s is registered already, so none was added.") % taken)
    return [register_instrument(actor, instrument_type, serial, **details) for serial in serials]


@transaction.atomic
def change_instrument(actor: User, instrument: Instrument, **details: Any) -> Instrument:
    require(actor, Action.KEEP_REGISTER)
    checks.refuse(checks.instrument_faults(details))
    lock(instrument)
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
    """`content` is what `draft_record` takes, and `despite_limits` to confirm a result."""
    require(actor, Action.LOG_CALIBRATION)
    lock(instrument)
    record = add_record(actor, instrument, content)
    seal_record(actor, record)
    return record


@transaction.atomic
def correct_calibration(
    actor: User, record: Calibration, reason: str, replacement: dict[str, Any] | None = None
) -> Correction:
    """Void a record, and add the one that takes its place if `replacement` is given.

    A certificate that was issued for the record is withdrawn.
    """
    require(actor, Action.LOG_CALIBRATION)
    lock_to_correct(record, reason)
    certificate = getattr(record, "measured", None)
    if certificate and replacement is not None:
        raise InputError(NO_FIELD, _("This result follows from readings. Correct those instead."))
    notice = certificate and certificates.withdrawal(actor, certificate, reason)
    added = None if replacement is None else add_record(actor, record.instrument, replacement)
    correction = void_record(actor, record, reason, added)
    if notice:
        certificates.issue(notice)
    return correction


def lock_to_correct(record: Calibration, reason: str) -> None:
    if not reason.strip():
        raise InputError("reason", _("Say what was wrong."))
    lock(record.instrument)
    if Correction.objects.filter(voids=record).exists():
        raise InputError(NO_FIELD, _("This record has already been voided."))


def seal_record(actor: User, record: Calibration) -> None:
    """The step after `add_record`, unless the record replaces another."""
    instrument = record.instrument
    refresh_instrument(instrument, record)
    after = audit.snapshot(record, *CONTENT) | audit.snapshot(instrument, "due_on")
    audit.record(actor, "calibration.logged", instrument, after=after, seal=[record])


def void_record(
    actor: User, record: Calibration, reason: str, replacement: Calibration | None
) -> Correction:
    instrument = record.instrument
    correction = Correction.objects.create(
        voids=record, replacement=replacement, reason=reason, made_by=actor
    )
    added = [replacement, *certificates.carry_files(record, replacement)] if replacement else []
    refresh_instrument(instrument, replacement)
    queue_review(instrument.instrument_type_id)
    after = audit.snapshot(replacement, *CONTENT) if replacement else {}
    audit.record(
        actor,
        "calibration.corrected" if replacement else "calibration.voided",
        instrument,
        before=audit.snapshot(record, "id", *CONTENT),
        after={**after, "reason": reason, "due_on": instrument.due_on},
        seal=[correction, *added],
    )
    return correction


@transaction.atomic
def set_own_interval(
    actor: User, instrument: Instrument, months: int | None, reason: str
) -> OwnInterval:
    """Depart from the type's interval, or with `months` None return to it."""
    require(actor, Action.APPROVE_INTERVAL)
    if not reason.strip():
        raise InputError("reason", _("Say why this instrument's interval changes."))
    if months is not None:
        checks.refuse(checks.months_faults("months", months))
    lock(instrument)
    if months == instrument.own_months:
        raise InputError("months", _("This is the interval that it has."))
    before = audit.snapshot(instrument, "own_months", "due_on")
    own = instrument.own_intervals.create(months=months, reason=reason.strip(), approved_by=actor)
    instrument.own_months = months
    instrument.save(update_fields=["own_months"])
    refresh_instrument(instrument)
    after = audit.snapshot(instrument, "own_months", "due_on") | {"reason": own.reason}
    audit.record(
        actor, "instrument.interval_set", instrument, before=before, after=after, seal=[own]
    )
    return own


def draft_record(
    *,
    date: date,
    passed: bool | None = None,
    kind: str = Calibration.Kind.CALIBRATION,
    adjusted: bool | None = None,
    **more: Any,
) -> Calibration:
    """An unsaved record. A calibration whose result is not known has `passed` None."""
    adjusted = is_adjusted(kind, adjusted)
    return Calibration(date=date, passed=passed, kind=str(kind), adjusted=adjusted, **more)


def is_adjusted(kind: str, stated: bool | None) -> bool:
    """Unless it says otherwise, a calibration adjusts and a check does not."""
    if stated is None or kind == Calibration.Kind.CANCELLED:
        return kind == Calibration.Kind.CALIBRATION
    return stated


def add_record(actor: User, instrument: Instrument, content: dict[str, Any]) -> Calibration:
    """Call it under `lock`, and seal the record with `seal_record` or `void_record`."""
    values = {name: value for name, value in content.items() if name != "despite_limits"}
    record = draft_record(**values, instrument=instrument, entered_by=actor)
    checks.refuse(checks.record_faults(record, timezone.localdate()))
    if not content.get("despite_limits"):
        checks.refuse(checks.limit_faults(record, Limits.of(instrument.instrument_type_id)))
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
    if due_on and instrument.calibrated_on and instrument.own_months:
        raise InputError("stated_due_on", _("Its own interval sets the due date."))
    if due_on and instrument.calibrated_on and approved_months(instrument.instrument_type_id):
        raise InputError("stated_due_on", _("The type's approved interval sets the due date."))
    instrument.stated_due_on, instrument.stated_after = due_on, instrument.calibrated_on


def lock(instrument: Instrument) -> None:
    lock_register(instrument.instrument_type_id)
    instrument.refresh_from_db()


def _save_if_unique(instrument: Instrument) -> None:
    others = Instrument.objects.filter(instrument_type=instrument.instrument_type_id)
    if others.filter(serial=instrument.serial).exclude(pk=instrument.pk).exists():
        raise InputError(
            "serial", _("This type already has an instrument with this serial number.")
        )
    instrument.save()
