"""The protocol of an inspection's decision."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Model
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from acceptance.models.protocols import Protocol
from acceptance.protocols import DecisionKind
from acceptance.queries.recalls import Recall, recalls_among
from core import audit
from core.batches import each
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.pdf.document import Document
from core.pdf.evidence import as_json, as_line
from core.protocols import Approval
from core.protocols.checks import problems_of
from core.protocols.sections import Issue
from inspection.documents.protocol import compose_protocol
from inspection.evidence import INSPECTION
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection, InspectionEquipment
from inspection.models.results import Result
from inspection.models.switching import Series
from inspection.queries import recomputation
from inspection.queries.flags import calibration_doubts
from inspection.queries.lots import FINDINGS, days_inspected, days_of, result_of


class InspectionProtocols(DecisionKind[InspectionDecision]):
    name = INSPECTION
    label = gettext_lazy("Inspection protocol")
    prefix = "IN"
    approval = Approval.OPTIONAL
    model = InspectionDecision

    def listing(self, record: InspectionDecision) -> tuple[str, int, str]:
        inspection = record.inspection
        title = _("Lot %(lot)s: %(plan)s") % {"lot": inspection.lot, "plan": inspection.plan.name}
        return title, inspection.lot.instrument_type_id, record.verdict

    def facts(self, record: InspectionDecision) -> list[tuple[str, object]]:
        inspection = record.inspection
        return [
            (_("Inspection"), inspection),
            (_("Lot"), inspection.lot),
            (_("Type"), inspection.lot.instrument_type),
            (_("Plan"), inspection.plan),
            (_("Result"), result_of(record)),
            (_("Reason for closing"), record.reason),
        ]

    def evidence(self, record: InspectionDecision) -> tuple[bytes, bytes, bytes]:
        """Rows appear exactly as the audit trail sealed them."""
        inspection = record.inspection
        plan = {
            "plan": inspection.plan.number,
            "terms": inspection.terms_json,
            **audit.snapshot(inspection, "submission", "lot_size", "seed", "drawn"),
        }
        results = each(inspection.results.filter(number__lte=record.last_entry), key="number")
        journal = b"".join(as_line(audit.sealed_columns(result)) for result in results)
        return as_json(plan), journal, self.statement(record, lot=inspection.lot.number)

    def compose(self, record: InspectionDecision, issue: Issue) -> Document:
        judgement = recomputation.recompute(record)
        if not recomputation.holds(record, judgement):
            message = _("The results do not give this decision any more. Run verify_records.")
            raise InputError(NO_FIELD, message)
        return compose_protocol(record, judgement, issue)

    def problems(self) -> Iterator[str]:
        yield from problems_of(Inspection, recomputation.mismatches)
        yield from problems_of(Series, recomputation.severity_mismatches)

    def audited(self, record: InspectionDecision) -> Iterable[Model]:
        return [record.inspection, record.inspection.plan, record.inspection.lot]

    def part_taken(self, record: InspectionDecision, user: User) -> list[str]:
        inspection = record.inspection
        results = inspection.results.filter(number__lte=record.last_entry, kind__in=FINDINGS)
        parts = {
            _("designed the plan"): inspection.plan.created_by_id == user.pk,
            _("started the inspection"): inspection.created_by_id == user.pk,
            _("logged results"): results.filter(entered_by=user).exists(),
        }
        return [part for part, taken in parts.items() if taken]

    def recalls(self, found_since: date | None, instrument: int | None) -> list[Recall]:
        return recalls_among(
            InspectionEquipment.objects.defer("inspection__drawn", "inspection__terms_json"),
            "inspection",
            lambda keys: days_inspected(Result.objects.filter(inspection__in=keys)),
            lambda keys: Protocol.objects.filter(kind=self.name, subject_id__in=keys),
            found_since=found_since,
            instrument=instrument,
        )

    def doubts(self, record: InspectionDecision) -> list[str]:
        days = days_of(record.inspection, record)
        flags = calibration_doubts(record.inspection, days)
        corrections = record.inspection.lot.corrections.filter(made_at__gt=record.issued_at)
        return [*(flag.text for flag in flags), *map(str, corrections)]


KIND = InspectionProtocols()
