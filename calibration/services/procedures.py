"""Writing, approving and retiring procedures, and setting a type's limits."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.budgets import budget
from calibration.engine.measurement.points import Rule
from calibration.engine.measurement.sheet import Key, Step
from calibration.models.procedures import MOST_POINTS, Limits, Procedure
from calibration.services.due_dates import lock_register
from core import audit
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from plans.models.catalogue import InstrumentType

LONGEST = {"name": 60, "unit": 20}
_SANE_K = (1.6, 14)


@transaction.atomic
def write_procedure(
    actor: User,
    instrument_type: InstrumentType,
    name: str,
    rule: str,
    points: Sequence[Mapping[str, Any]],
    instructions: str = "",
) -> Procedure:
    """A name that the type already has makes the next version, and replaces one that waits."""
    require(actor, Action.WRITE_PROCEDURE)
    procedure = Procedure(
        instrument_type=instrument_type,
        name=" ".join(name.split()),
        rule=Rule(rule).value,
        instructions=instructions,
        points=[step.to_json() for step in _steps(Rule(rule), points)],
        created_by=actor,
    )
    lock_register(instrument_type.pk)
    names = Procedure.objects.filter(instrument_type=instrument_type).values_list("name", flat=True)
    spelt = (known for known in names if known.casefold() == procedure.name.casefold())
    procedure.name = next(spelt, procedure.name)
    procedure.version = procedure.versions.count() + 1
    for earlier in procedure.versions.waiting():
        _set_status(actor, earlier, Procedure.Status.SUPERSEDED)
    procedure.save()
    subject = _("A calibration procedure for %s is waiting for approval") % instrument_type.code
    notify(Role.MANAGER, subject, str(procedure), procedure.get_absolute_url())
    after = audit.snapshot(procedure, "instrument_type_id", "name", "version", "rule")
    audit.record(actor, "procedure.written", procedure, after=after, seal=[procedure])
    return procedure


@transaction.atomic
def approve_procedure(actor: User, procedure: Procedure) -> Procedure:
    require(actor, Action.APPROVE_PROCEDURE)
    refuse_own_work(actor, procedure.created_by_id)
    _lock(procedure)
    if procedure.status != Procedure.Status.WAITING:
        raise InputError(NO_FIELD, _("This version is not waiting for approval."))
    for earlier in procedure.versions.in_force():
        _set_status(actor, earlier, Procedure.Status.SUPERSEDED)
    procedure.approved_by, procedure.approved_at = actor, timezone.now()
    return _set_status(actor, procedure, Procedure.Status.APPROVED)


@transaction.atomic
def retire_procedure(actor: User, procedure: Procedure) -> Procedure:
    """Also turns down one that waits. Calibrations that followed it stay as they are."""
    require(actor, Action.APPROVE_PROCEDURE)
    _lock(procedure)
    if procedure.status not in (Procedure.Status.WAITING, Procedure.Status.APPROVED):
        raise InputError(NO_FIELD, _("This version is already out of use."))
    return _set_status(actor, procedure, Procedure.Status.RETIRED)


@transaction.atomic
def set_limits(
    actor: User,
    instrument_type: InstrumentType,
    unit: str = "",
    lower: float | None = None,
    upper: float | None = None,
) -> Limits:
    """Without either limit, the type has none from now on. No stored result changes."""
    require(actor, Action.WRITE_PROCEDURE)
    if lower is not None and upper is not None and not lower < upper:
        raise InputError("upper", _("The upper limit must be above the lower limit."))
    limits = Limits.objects.create(
        instrument_type=instrument_type, unit=unit, lower=_real(lower), upper=_real(upper)
    )
    after = audit.snapshot(limits, "unit", "lower", "upper")
    audit.record(actor, "limits.set", instrument_type, after=after, seal=[limits])
    return limits


def _real(value: float | None) -> float | None:
    """As the database gives it back, which is what a seal is checked against."""
    return None if value is None else value + 0.0


def _lock(procedure: Procedure) -> None:
    lock_register(procedure.instrument_type_id)
    procedure.refresh_from_db()


def _set_status(actor: User, procedure: Procedure, status: Procedure.Status) -> Procedure:
    before, procedure.status = {"status": procedure.status}, status.value
    procedure.save()
    after = {"status": procedure.status}
    audit.record(
        actor, f"procedure.{status.value}", procedure, before=before, after=after, seal=[procedure]
    )
    return procedure


def _steps(rule: Rule, points: Sequence[Mapping[str, Any]]) -> list[Step]:
    """Every faulty point is reported at once, under `points.INDEX.FIELD`."""
    if not 1 <= len(points) <= MOST_POINTS:
        raise InputError("points", _("Give from 1 to %d points.") % MOST_POINTS)
    steps: dict[Key, Step] = {}
    faults: dict[str, list[str]] = {}
    for index, given in enumerate(points):
        try:
            step = _step(rule, given)
            if steps.setdefault(step.key, step) is not step:
                message = _("%s is listed twice. Name each, such as “rising” and “falling”.")
                raise InputError("name", message % step)
        except InputError as error:
            faults |= {f"points.{index}.{name}": texts for name, texts in error.messages.items()}
    if faults:
        raise InputError.of(faults)
    return list(steps.values())


def _step(rule: Rule, given: Mapping[str, Any]) -> Step:
    words = {name: " ".join((given.get(name) or "").split()) for name in LONGEST}
    for name, most in LONGEST.items():
        if len(words[name]) > most:
            raise InputError(name, _("Use at most %d characters.") % most)
    if not words["unit"]:
        raise InputError("unit", _("Give the unit."))
    values = {**given, **words}
    if given.get("budget") is not None:
        values["uncertainty"], values["k"] = budget(given["budget"], words["unit"])
    step = Step.from_json(values)
    if not step.point.uncertainty:
        raise InputError("uncertainty", _("Give the uncertainty: a certificate must state it."))
    if not _SANE_K[0] <= step.k <= _SANE_K[1]:
        raise InputError("k", _("Give the coverage factor for about 95%, which is usually 2."))
    if obstacle := step.point.obstacle(rule):
        raise InputError("tolerance", obstacle)
    return step
