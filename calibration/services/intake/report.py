"""An import's totals: the same before it, as a preview, and after."""

from collections import Counter
from dataclasses import dataclass

from django.utils import timezone

from calibration.models.register import Calibration, CalibrationImport, Instrument
from calibration.services.intake.plan import Plan
from calibration.services.intake.remarks import Remarks
from plans.models.catalogue import InstrumentType


@dataclass
class Report:
    types: list[InstrumentType]
    new_types: list[str]
    registered: int
    changed: int
    records: int
    passes: int
    fails: int
    unknown: int
    repeats: int
    overdue: int
    without_due_date: int
    remarks: Remarks
    batch: CalibrationImport | None = None

    @classmethod
    def of(cls, plan: Plan) -> "Report":
        records, today = plan.records, timezone.localdate()
        results = Counter(r.passed for r in records if r.kind in Calibration.WITH_RESULT)
        instruments = (change.instrument for change in plan.changes)
        due = [one.due_on for one in instruments if one.status == Instrument.Status.IN_SERVICE]
        return cls(
            types=plan.types,
            new_types=[one.code for one in plan.types if not one.pk],
            registered=len(plan.new),
            changed=len(plan.changed),
            records=len(records),
            passes=results[True],
            fails=results[False],
            unknown=results[None],
            repeats=plan.repeats,
            overdue=sum(day is not None and day < today for day in due),
            without_due_date=due.count(None),
            remarks=plan.sheet.remarks,
        )

    @property
    def warnings(self) -> list[str]:
        return self.remarks.sentences()

    @property
    def only_type(self) -> InstrumentType | None:
        return self.types[0] if len(self.types) == 1 else None
