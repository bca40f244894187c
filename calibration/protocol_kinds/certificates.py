"""The calibration certificate, and the notice that withdraws one."""

from collections.abc import Iterable, Iterator

from django.db.models import Model
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calibration.documents.certificate import compose_certificate
from calibration.engine.measurement.points import Verdict
from calibration.evidence import CALIBRATION, NAMES
from calibration.models.certificates import Certificate
from calibration.queries.particulars import mismatches
from calibration.queries.traceability import chain_of, warnings_of
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.pdf.document import Document
from core.pdf.evidence import as_json, as_line
from core.protocols import Headline, ProtocolKind
from core.protocols.checks import problems_of
from core.protocols.sections import Issue

_LISTED_AS = {"pass": "accept", "conditional_pass": "inconclusive", "": "continue"}
"""The list of protocols has one filter for the verdicts of all kinds."""


class CalibrationCertificates(ProtocolKind[Certificate]):
    name = CALIBRATION
    label = gettext_lazy("Calibration certificate")
    prefix = "CA"
    evidence_names = NAMES
    model = Certificate

    def listing(self, record: Certificate) -> tuple[str, int, str]:
        title = _("Calibration of %(instrument)s on %(date)s") % record.particulars
        verdict = _LISTED_AS.get(record.as_left, "reject")
        return title, record.procedure.instrument_type_id, verdict

    def headline(self, verdict: str) -> Headline:
        headlines: dict[str, Headline] = {
            "accept": (_("Passes as left"), "good"),
            "reject": (_("Does not pass"), "bad"),
            "inconclusive": (_("Conditional pass"), "warning"),
        }
        return headlines.get(verdict, (_("Certificate withdrawn"), "bad"))

    def facts(self, record: Certificate) -> list[tuple[str, object]]:
        return [
            (_("Readings"), record.worksheet),
            (_("Instrument"), record.worksheet.instrument),
            (_("Calibrated"), record.particulars["date"]),
            (_("Procedure"), record.procedure),
            (_("As found"), record.as_found and Verdict(record.as_found).label),
            (_("As left"), record.as_left and Verdict(record.as_left).label),
            (_("Customer"), record.particulars["customer"]),
            (_("Reason"), record.reason),
        ]

    def evidence(self, record: Certificate) -> tuple[bytes, bytes, bytes]:
        terms = audit.snapshot(record.procedure, "number", "name", "version", "rule", "points")
        return as_json(terms), b"".join(map(as_line, record.readings)), self.statement(record)

    def compose(self, record: Certificate, issue: Issue) -> Document:
        if problem := next(mismatches(record), None):
            raise InputError(NO_FIELD, _("%s Run verify_records.") % problem)
        return compose_certificate(record, issue)

    def problems(self) -> Iterator[str]:
        return problems_of(Certificate, mismatches)

    def audited(self, record: Certificate) -> Iterable[Model]:
        return [record.worksheet, record.procedure]

    def part_taken(self, record: Certificate, user: User) -> list[str]:
        so_far = record.worksheet.certificates.filter(revision__lte=record.revision)
        parts = {
            _("wrote the procedure"): record.procedure.created_by_id == user.pk,
            _("entered the readings"): so_far.filter(issued_by=user).exists(),
        }
        return [part for part, taken in parts.items() if taken]

    def doubts(self, record: Certificate) -> list[str]:
        if record.record is None or record.is_superseded:
            return []
        return warnings_of(chain_of(record.record))


KIND = CalibrationCertificates()
