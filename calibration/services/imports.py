"""Taking in a file of calibrations: every row, or none."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.register import Calibration, CalibrationImport
from calibration.services import bulk, checks
from calibration.services.due_dates import (
    approved_months,
    lock_register,
    refresh_type,
)
from calibration.services.instrument_imports import details_by_serial, register_all
from calibration.services.register import CONTENT, draft_record
from calibration.services.surveillance import queue_review
from core import audit
from core.engine.errors import InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require
from core.tables.problems import RowProblems
from core.tables.reader import Table
from plans.models.catalogue import InstrumentType

Kind = Calibration.Kind
MOST_WARNINGS_OF_A_KIND = 100
_content = attrgetter(*CONTENT)


class Draft(NamedTuple):
    row: int
    serial: str
    record: Calibration


@dataclass
class Remarks:
    """Doubtful rows, grouped by what is doubtful about them."""

    rows: dict[str, list[tuple[int, str, date]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, draft: Draft, message: str) -> None:
        self.rows[message].append((draft.row, draft.serial, draft.record.date))

    def sentences(self) -> list[str]:
        sentences = []
        for message, rows in self.rows.items():
            sentences += [
                _("Row %(row)d (%(serial)s, %(date)s): %(message)s")
                % {"row": row, "serial": serial, "date": day, "message": message}
                for row, serial, day in sorted(rows)[:MOST_WARNINGS_OF_A_KIND]
            ]
            if (more := len(rows) - MOST_WARNINGS_OF_A_KIND) > 0:
                sentences.append(
                    _("%(more)d more rows: %(message)s") % {"more": more, "message": message}
                )
        return sentences


def import_calibrations(
    actor: User, instrument_type: InstrumentType, table: Table
) -> CalibrationImport:
    """Unknown instruments are registered, and rows that the register holds are left out."""
    require(actor, Action.LOG_CALIBRATION)
    remarks = Remarks()
    drafts = _drafts(actor, table, remarks)
    # An instrument's details are taken from its latest row.
    details = details_by_serial(sorted(table.rows, key=lambda row: row["date"]))
    with transaction.atomic():
        lock_register(instrument_type.pk)
        fresh = _without_repeats(instrument_type, drafts, remarks)
        if not fresh:
            _refuse_same_file(instrument_type, table)
        known = set(instrument_type.instruments.order_by().values_list("serial", flat=True))
        new = {serial: given for serial, given in details.items() if serial not in known}
        register_all(instrument_type, new)
        batch = CalibrationImport.objects.create(
            instrument_type=instrument_type,
            fingerprint=table.fingerprint,
            records=len(fresh),
            instruments=len(new),
            repeats=len(drafts) - len(fresh),
            warnings=remarks.sentences(),
            imported_by=actor,
        )
        records = _save(batch, fresh)
        refresh_type(instrument_type.pk, approved_months(instrument_type.pk))
        _tell_of_findings(batch, sum(d.serial in known and d.record.passed is False for d in fresh))
        queue_review(instrument_type.pk)
        after = audit.snapshot(batch, "instrument_type_id", "records", "instruments", "repeats")
        audit.record(actor, "calibration.imported", batch, after=after, seal=[batch, *records])
    return batch


def _drafts(actor: User, table: Table, remarks: Remarks) -> list[Draft]:
    """In the order that they happened, with a day's failures before its retests."""
    problems, today, now = RowProblems(), timezone.localdate(), timezone.now()
    drafts = []
    for row in table.rows:
        content = {
            name: row[name] for name in CONTENT if name not in ("passed", "left_in_tolerance")
        }
        if row["result"] == Kind.CANCELLED:
            content["kind"] = Kind.CANCELLED
        else:
            content["passed"] = row["result"]
        record = draft_record(**content, entered_by_id=actor.pk, entered_at=now)
        drafts.append(draft := Draft(row.number, row["instrument"], record))
        if checks.is_placeholder(record.date):
            record.kind = Kind.UNDATED.value
            remarks.add(
                draft,
                _(
                    "a placeholder date. The record is kept, but counts for nothing until "
                    "corrected."
                ),
            )
        if row["initial_months"] == 0:
            remarks.add(draft, _("an interval of zero months, which was taken as not given."))
        for name, message in (
            *checks.record_faults(record, today),
            *checks.instrument_faults({"initial_months": row["initial_months"] or None}),
        ):
            problems.add(row.number, table.columns.get(name, name), message)
    problems.raise_if_any()
    return sorted(drafts, key=lambda draft: (draft.record.date, draft.record.passed is not False))


def _without_repeats(
    instrument_type: InstrumentType, drafts: list[Draft], remarks: Remarks
) -> list[Draft]:
    """Voided records count as held, so that sending a file again does not bring them back."""
    stored = Calibration.objects.filter(instrument__instrument_type=instrument_type).order_by()
    held = set(stored.values_list("instrument__serial", *CONTENT).iterator(5000))
    visits = set(stored.full().values_list("instrument__serial", "date").iterator(5000))
    repeated = _("a repeated row, which was left out.")
    same_day = _("a zero interval: a second calibration on one day. Studies count the two as one.")
    fresh = []
    for draft in drafts:
        if (key := (draft.serial, *_content(draft.record))) in held:
            remarks.add(draft, repeated)
            continue
        held.add(key)
        fresh.append(draft)
        if draft.record.kind == Kind.CALIBRATION:
            if (visit := (draft.serial, draft.record.date)) in visits:
                remarks.add(draft, same_day)
            visits.add(visit)
    return fresh


def _refuse_same_file(instrument_type: InstrumentType, table: Table) -> None:
    same = CalibrationImport.objects.filter(
        instrument_type=instrument_type, fingerprint=table.fingerprint
    )
    if earlier := same.last():
        raise InputError(
            "file",
            _("The same file was already imported on %(date)s, so nothing was added.")
            % {"date": timezone.localdate(earlier.imported_at)},
        )


def _save(batch: CalibrationImport, drafts: list[Draft]) -> list[Calibration]:
    instruments = dict(batch.instrument_type.instruments.order_by().values_list("serial", "id"))
    for _row, serial, record in drafts:
        record.instrument_id, record.source_id = instruments[serial], batch.pk
    records = [draft.record for draft in drafts]
    bulk.insert(records)
    ids = Calibration.objects.filter(source=batch).order_by("id").values_list("id", flat=True)
    for record, pk in zip(records, ids, strict=True):
        record.pk = pk
    return records


def _tell_of_findings(batch: CalibrationImport, findings: int) -> None:
    """Only of instruments that were already registered: no work here relied on the others."""
    if findings:
        names = {"type": batch.instrument_type.code, "count": findings}
        notify(
            Role.MANAGER,
            _("%(type)s: out-of-tolerance results were imported") % names,
            _("Results out of tolerance: %(count)d. Earlier measurements are in doubt.") % names,
            f"{reverse('calibration-list')}?source={batch.pk}&result=fail",
        )
