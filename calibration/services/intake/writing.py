"""Writing a plan to the register. All that needs no lock is worked out beforehand."""

from collections import Counter, defaultdict
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from calibration.models.register import Calibration, CalibrationImport, Instrument
from calibration.services import bulk
from calibration.services.intake.lines import happening
from calibration.services.intake.plan import CHANGING, Plan
from calibration.services.intake.report import Report
from calibration.services.intake.staging import Staged
from calibration.services.surveillance import queue_review
from core import audit
from core.engine.digests import plain
from core.models.accounts import User
from core.notify import notify
from core.roles import Role
from plans.services.catalogue import register_type


class Writer:
    def __init__(self, actor: User, plan: Plan) -> None:
        self.actor, self.plan = actor, plan
        self.report = report = Report.of(plan)
        self.batch = CalibrationImport(
            fingerprint=plan.sheet.table.fingerprint,
            records=report.records,
            instruments=report.registered,
            repeats=report.repeats,
            warnings=report.warnings,
            imported_by=actor,
        )
        self._registered = Counter(one.instrument_type.code for one in plan.new)
        self._changed: list[Instrument] = []
        self._columns: set[str] = set()
        self._before: dict[str, dict[str, Any]] = defaultdict(dict)
        self._after: dict[str, dict[str, Any]] = defaultdict(dict)
        for change in plan.changed:
            one, names, before = change.instrument, change.differing, change.before or {}
            self._changed.append(one)
            self._columns.update(names)
            self._before[one.instrument_type.code][one.serial] = {
                name: plain(before[name]) for name in names
            }
            self._after[one.instrument_type.code][one.serial] = audit.snapshot(one, *names)
        # Only of instruments that were already registered: no work here relied on the others.
        self._findings = Counter(
            change.instrument.instrument_type.code
            for change in plan.changes
            for record in change.records
            if change.before is not None and record.is_finding
        )

    def write(self, staged: Staged | None = None) -> Report:
        """Call it in a transaction, with the register locked."""
        for draft in (one for one in self.report.types if not one.pk):
            draft.pk = register_type(self.actor, draft.code, draft.name).pk
        if staged:
            staged.insert_instruments()
        else:
            self._insert_instruments()
        bulk.update(self._changed, [name for name in CHANGING if name in self._columns])
        if self.report.records or not self.plan.sheet.is_register:
            self._save_records(staged)
        if self.plan.sheet.is_register:
            self._record_changes()
        return self.report

    def _insert_instruments(self) -> None:
        new = sorted(self.plan.new, key=lambda one: (one.instrument_type.pk, one.serial))
        for instrument in new:
            instrument.instrument_type = instrument.instrument_type  # to learn a new type's id
        bulk.insert(new)
        stored = Instrument.objects.filter(instrument_type__in=self.report.types)
        rows = stored.order_by().values_list("instrument_type", "serial", "id")
        ids = {(type_id, serial): pk for type_id, serial, pk in rows}
        for instrument in new:
            instrument.pk = ids[instrument.instrument_type_id, instrument.serial]

    def _save_records(self, staged: Staged | None) -> None:
        batch, only_type = self.batch, self.report.only_type
        batch.instrument_type_id = only_type.pk if only_type else None
        batch.save()
        self.report.batch = batch
        sealed = staged.insert_records(batch) if staged else None
        records = [] if staged else self._insert_records()
        self._tell_of_findings()
        for instrument_type in self.report.types:
            queue_review(instrument_type.pk)
        after = audit.snapshot(batch, "instrument_type_id", "records", "instruments", "repeats")
        seal = [batch, *records]
        audit.record(
            self.actor, "calibration.imported", batch, after=after, seal=seal, sealed=sealed
        )

    def _insert_records(self) -> list[Calibration]:
        self.plan.link_records(self.batch.pk, self.batch)
        records = sorted(self.plan.records, key=happening)
        bulk.insert(records)
        stored = Calibration.objects.filter(source=self.batch).order_by("id")
        for record, pk in zip(records, stored.values_list("id", flat=True), strict=True):
            record.pk = pk
        return records

    def _record_changes(self) -> None:
        for kind in self.report.types:
            after, registered = self._after[kind.code], self._registered[kind.code]
            if after or registered:
                audit.record(
                    self.actor,
                    "instrument.imported",
                    kind,
                    before={"changed": self._before[kind.code]},
                    after={"changed": after, "registered": registered},
                )

    def _tell_of_findings(self) -> None:
        if findings := self._findings:
            names = {"type": ", ".join(sorted(findings))[:100], "count": findings.total()}
            notify(
                Role.MANAGER,
                _("%(type)s: out-of-tolerance results were imported") % names,
                _("Results out of tolerance: %(count)d. Earlier measurements are in doubt.")
                % names,
                f"{reverse('calibration-list')}?source={self.batch.pk}&result=finding",
            )
