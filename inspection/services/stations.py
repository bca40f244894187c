"""Records from OpenHTF test stations, entered as results."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.db.models import F
from django.utils.translation import gettext as _

from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from core.tables.cells import quoted
from inspection.engine.judging import Characteristic
from inspection.engine.stations.counting import count_run, particulars
from inspection.engine.stations.files import MOST_FAULTS, Delivery, holds_records, read_delivery
from inspection.engine.stations.records import Run
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan
from inspection.models.results import Result
from inspection.services.drafts import Draft, DraftError
from inspection.services.results import add_results

MOST_NOTES = 100


@dataclass(frozen=True)
class StationReport:
    """`added` is what the inspection did not have yet."""

    inspection: Inspection
    records: int
    added: list[Result]
    notes: list[str]

    @property
    def duplicates(self) -> int:
        return self.records - len(self.added)


def is_station_file(upload: UploadedFile) -> bool:
    return holds_records(upload.name or "", _content(upload))


def import_records(
    actor: User, inspection: Inspection, upload: UploadedFile, *, lot_key: str = ""
) -> StationReport:
    """Add all the new runs or none. With `lot_key`, each record must name the inspection's lot."""
    require(actor, Action.INSPECT_LOT)
    delivery = read_delivery(upload.name or "", _content(upload))
    if lot_key:
        _check_lot(delivery, lot_key, inspection.lot.number)
    return _add(actor, inspection, delivery)


def import_for_lot(
    actor: User,
    upload: UploadedFile,
    *,
    lot: str = "",
    lot_key: str = "",
    plan: InspectionPlan | None = None,
) -> StationReport:
    """The same for a station that knows only the lot's number, or holds it in its metadata."""
    require(actor, Action.INSPECT_LOT)
    if not (lot or lot_key):
        raise InputError("lot", _("Give the lot's number, or the metadata key that holds it."))
    delivery = read_delivery(upload.name or "", _content(upload))
    if lot_key:
        lot = lot or delivery.runs[0][1].labels.get(lot_key, "")
        _check_lot(delivery, lot_key, lot)
    return _add(actor, _inspection_of(lot, plan), delivery)


def _content(upload: UploadedFile) -> bytes:
    content = upload.read()
    upload.seek(0)
    return content


def _check_lot(delivery: Delivery, key: str, number: str) -> None:
    faults = []
    for where, run in delivery.runs:
        named = run.labels.get(key, "")
        names = {"key": quoted(key), "named": quoted(named), "lot": quoted(number)}
        if not named:
            faults.append((where, _("Its metadata has no %(key)s.") % names))
        elif named.casefold() != number.casefold():
            faults.append((where, _("It is of lot %(named)s, not %(lot)s.") % names))
    _refuse(faults)


def _inspection_of(number: str, plan: InspectionPlan | None) -> Inspection:
    current = Inspection.objects.in_force().filter(submission=F("lot__submission"))
    current = (current.filter(plan=plan) if plan else current).defer("drawn")
    found = list(current.filter(lot__number=number) or current.filter(lot__number__iexact=number))
    if not found:
        message = _("No inspection of lot %s has been started. An inspector starts it first.")
        raise InputError("lot", message % quoted(number))
    if len(found) > 1:
        message = _("Several inspections have this lot number: %s. Name the plan, by its id.")
        raise InputError("plan", message % ", ".join(each.number for each in found))
    return found[0]


def _add(actor: User, inspection: Inspection, delivery: Delivery) -> StationReport:
    known = _earlier_runs(inspection)
    runs = sorted(
        ((where, run) for where, run in delivery.runs if run.key not in known),
        key=lambda found: found[1].started,
    )
    drafts = [_draft(run, inspection.terms.characteristics) for _where, run in runs]
    try:
        added = add_results(actor, inspection, drafts) if drafts else []
    except DraftError as error:
        _refuse([(runs[index][0], message) for index, _field, message in error.faults])
        raise
    notes = [_("%s is not a record, and was left out.") % name for name in delivery.ignored]
    notes += [f"{result.unit}: {flag}" for result in added for flag in _flags(result)]
    return StationReport(inspection, len(delivery.runs), added, notes[:MOST_NOTES])


def _flags(result: Result) -> list[str]:
    return (result.station or {}).get("flags", [])


def _earlier_runs(inspection: Inspection) -> set[str]:
    """A run from before the lot was sorted or reworked says nothing of it now."""
    if inspection.submission == 1:
        return set()
    earlier = Result.objects.filter(
        inspection__lot=inspection.lot_id, inspection__submission__lt=inspection.submission
    )
    return set(earlier.values_list("run_key", flat=True))


def _draft(run: Run, characteristics: Sequence[Characteristic]) -> Draft:
    counted = count_run(run, characteristics)
    return Draft(
        unit=run.unit,
        at=run.started,
        conforming=counted.conforming,
        not_judged=counted.not_judged,
        readings=counted.readings,
        units=counted.units,
        description=" ".join(counted.flags)[:1000],
        run_key=run.key,
        station=particulars(run, counted),
    )


def _refuse(faults: list[tuple[str, str]]) -> None:
    if faults:
        raise InputError.of({"file": [f"{where}: {why}" for where, why in faults[:MOST_FAULTS]]})
