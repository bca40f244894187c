"""Taking in a file: every row, or none."""

from collections import Counter
from dataclasses import dataclass

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.models.register import Calibration, CalibrationImport, Instrument
from calibration.services import bulk
from calibration.services.due_dates import lock_every_register, lock_register
from calibration.services.intake.lines import Sheet, happening, read_sheet
from calibration.services.intake.plan import CHANGING, Plan, make_plan
from calibration.services.intake.report import Report
from calibration.services.surveillance import queue_review
from core import audit
from core.engine.digests import plain
from core.engine.errors import InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, may, require
from core.tables.problems import RowProblems
from core.tables.reader import Table
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type

_MOST_TYPES_NAMED = 10


@dataclass(frozen=True)
class Intake:
    """Without an `instrument_type`, the types are taken from the file and the register."""

    actor: User
    instrument_type: InstrumentType | None
    table: Table
    is_register: bool
    """One row an instrument; otherwise, one row a calibration."""

    def preview(self) -> Report:
        """Every check that `land` makes, and its totals, with nothing written."""
        return Report.of(self._plan(self._read()))

    def land(self) -> Report:
        sheet = self._read()
        with transaction.atomic():
            if sheet.chosen:
                lock_register(sheet.chosen.pk)
            else:
                lock_every_register()
            plan = self._plan(sheet)
            report = Report.of(plan)
            self._save_instruments(plan)
            if report.records or not self.is_register:
                report.batch = self._save_records(plan, report)
            if self.is_register:
                self._record_changes(plan)
        return report

    def _read(self) -> Sheet:
        require(self.actor, Action.KEEP_REGISTER if self.is_register else Action.LOG_CALIBRATION)
        return read_sheet(self.table, self.instrument_type, self.is_register)

    def _plan(self, sheet: Sheet) -> Plan:
        plan = make_plan(sheet)
        missing = [one.code for one in plan.types if not one.pk]
        if missing and not may(self.actor, Action.REGISTER_TYPE):
            message = _(
                "The site lacks %(count)d of the file's types, such as %(types)s. An engineer "
                "registers types: ask one to import this file, or choose one type for every row."
            )
            names = {"count": len(missing), "types": ", ".join(missing[:_MOST_TYPES_NAMED])}
            raise InputError("instrument_type", message % names)
        if not may(self.actor, Action.LOG_CALIBRATION):
            _refuse_clearing_faults(plan)
        if not (self.is_register or plan.records or plan.new):
            _refuse_same_file(plan)
        return plan

    def _save_instruments(self, plan: Plan) -> None:
        for draft in (one for one in plan.types if not one.pk):
            draft.pk = register_type(self.actor, draft.code, draft.name).pk
        new = sorted(plan.new, key=lambda one: (one.instrument_type.pk, one.serial))
        for instrument in new:
            instrument.instrument_type = instrument.instrument_type  # to learn a new type's id
        bulk.insert(new)
        bulk.update([change.instrument for change in plan.changed], CHANGING)
        stored = Instrument.objects.filter(instrument_type__in=[one.pk for one in plan.types])
        rows = stored.order_by().values_list("instrument_type", "serial", "id")
        ids = {(type_id, serial): pk for type_id, serial, pk in rows}
        for instrument in new:
            instrument.pk = ids[instrument.instrument_type_id, instrument.serial]

    def _save_records(self, plan: Plan, report: Report) -> CalibrationImport:
        batch = CalibrationImport.objects.create(
            instrument_type_id=report.only_type.pk if report.only_type else None,
            fingerprint=self.table.fingerprint,
            records=report.records,
            instruments=report.registered,
            repeats=report.repeats,
            warnings=report.warnings,
            imported_by=self.actor,
        )
        for change in plan.changes:
            for record in change.records:
                record.instrument_id, record.source_id = change.instrument.pk, batch.pk
                record.entered_by_id, record.entered_at = self.actor.pk, batch.imported_at
        records = sorted(plan.records, key=happening)
        bulk.insert(records)
        ids = Calibration.objects.filter(source=batch).order_by("id").values_list("id", flat=True)
        for record, pk in zip(records, ids, strict=True):
            record.pk = pk
        _tell_of_findings(plan, batch)
        for instrument_type in plan.types:
            queue_review(instrument_type.pk)
        after = audit.snapshot(batch, "instrument_type_id", "records", "instruments", "repeats")
        audit.record(self.actor, "calibration.imported", batch, after=after, seal=[batch, *records])
        return batch

    def _record_changes(self, plan: Plan) -> None:
        registered = Counter(one.instrument_type.pk for one in plan.new)
        changed = plan.changed
        for kind in plan.types:
            own = [change for change in changed if change.instrument.instrument_type is kind]
            before = {
                one.instrument.serial: {n: plain((one.before or {})[n]) for n in one.differing}
                for one in own
            }
            after = {
                one.instrument.serial: audit.snapshot(one.instrument, *one.differing) for one in own
            }
            if own or registered[kind.pk]:
                audit.record(
                    self.actor,
                    "instrument.imported",
                    kind,
                    before={"changed": before},
                    after={"changed": after, "registered": registered[kind.pk]},
                )


def _refuse_clearing_faults(plan: Plan) -> None:
    problems = RowProblems()
    message = _("%s is out of tolerance. An inspector logs the calibration that puts it right.")
    for change in plan.changed:
        if "out_of_tolerance" in change.differing and not change.instrument.out_of_tolerance:
            problems.add(change.lines[-1].row, "", message % change.instrument)
    problems.raise_if_any()


def _refuse_same_file(plan: Plan) -> None:
    same = CalibrationImport.objects.filter(
        instrument_type=plan.types[0] if len(plan.types) == 1 else None,
        fingerprint=plan.sheet.table.fingerprint,
    )
    if earlier := same.last():
        raise InputError(
            "file",
            _("The same file was already imported on %(date)s, so nothing was added.")
            % {"date": timezone.localdate(earlier.imported_at)},
        )


def _tell_of_findings(plan: Plan, batch: CalibrationImport) -> None:
    """Only of instruments that were already registered: no work here relied on the others."""
    findings = Counter(
        change.instrument.instrument_type.code
        for change in plan.changes
        for record in change.records
        if change.before is not None and record.is_finding
    )
    if findings:
        names = {"type": ", ".join(sorted(findings))[:100], "count": findings.total()}
        notify(
            Role.MANAGER,
            _("%(type)s: out-of-tolerance results were imported") % names,
            _("Results out of tolerance: %(count)d. Earlier measurements are in doubt.") % names,
            f"{reverse('calibration-list')}?source={batch.pk}&result=finding",
        )
