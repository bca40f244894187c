"""Writing a plan to the register. All that needs no lock is worked out beforehand."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from calibration.models.register import CalibrationImport, Instrument
from calibration.services import bulk
from calibration.services.intake.plan import CHANGING, Change, Plan
from calibration.services.intake.report import Report
from calibration.services.intake.staging import Staged
from calibration.services.surveillance import queue_review
from core import audit
from core.engine.digests import Canonical, RowSeals, canonical
from core.models.accounts import User
from core.notify import notify
from core.roles import Role
from plans.services.catalogue import registering_types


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
        changed = plan.changed
        differing = {name for change in changed for name in change.differing}
        self._update = bulk.Update(
            [change.instrument for change in changed], [n for n in CHANGING if n in differing]
        )
        self._told = _changes_by_type(plan.new, changed) if plan.sheet.is_register else {}
        # Only of instruments that were already registered: no work here relied on the others.
        self._findings = Counter(
            change.instrument.instrument_type.code
            for change in plan.changes
            for record in change.records
            if change.before is not None and record.is_finding
        )

    def write(self, staged: Staged | None = None) -> Report:
        """Call it in a transaction, with the register locked. The audit chain is locked last."""
        has_batch = bool(self.report.records or not self.plan.sheet.is_register)
        with registering_types(self.actor, [one for one in self.report.types if not one.pk]):
            if staged:
                staged.insert_instruments()
            else:
                self._insert_instruments()
            self._update.run()
            sealed = self._save_records(staged) if has_batch else {}
        if batch := self.report.batch:
            counts = ("instrument_type_id", "records", "instruments", "repeats")
            after = audit.snapshot(batch, *counts)
            audit.record(
                self.actor, "calibration.imported", batch, after=after, seal=[batch], sealed=sealed
            )
        for kind in (one for one in self.report.types if one.code in self._told):
            old, new = self._told[kind.code]
            audit.record(self.actor, "instrument.imported", kind, before=old, after=new)
        return self.report

    def _insert_instruments(self) -> None:
        new = sorted(self.plan.new, key=lambda one: (one.instrument_type.pk, one.serial))
        for instrument in new:
            instrument.instrument_type = instrument.instrument_type  # to learn a new type's id
        with audit.BulkRows(Instrument, audit.columns_of(new)) as rows:
            rows.insert()
        for instrument, pk in zip(new, rows.ids, strict=True):
            instrument.pk = pk

    def _save_records(self, staged: Staged | None) -> dict[str, RowSeals]:
        batch, only_type = self.batch, self.report.only_type
        batch.instrument_type_id = only_type.pk if only_type else None
        batch.save()
        self.report.batch = batch
        sealed = staged.insert_records(batch) if staged else self._insert_records()
        self._tell_of_findings()
        for instrument_type in self.report.types:
            queue_review(instrument_type.pk)
        return sealed

    def _insert_records(self) -> dict[str, RowSeals]:
        with self.plan.record_rows(self.batch.pk, self.batch) as rows:
            return rows.insert()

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


def _changes_by_type(
    new: Sequence[Instrument], changed: Sequence[Change]
) -> dict[str, tuple[Canonical, Canonical]]:
    """By each type's code, the `before` and `after` of its audit event."""
    registered = Counter(one.instrument_type.code for one in new)
    before: dict[str, dict[str, str]] = defaultdict(dict)
    after: dict[str, dict[str, str]] = defaultdict(dict)
    for change in changed:
        one, names, stored = change.instrument, change.differing, change.before or {}
        before[one.instrument_type.code][one.serial] = canonical({n: stored[n] for n in names})
        after[one.instrument_type.code][one.serial] = canonical(audit.snapshot(one, *names))
    return {
        code: (
            Canonical.of({"changed": Canonical.of(before[code]).text}),
            Canonical.of(
                {"changed": Canonical.of(after[code]).text, "registered": str(registered[code])}
            ),
        )
        for code in {*registered, *after}
    }
