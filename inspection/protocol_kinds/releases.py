"""The certificate of conformity, and the notice that withdraws one."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from acceptance.models.campaigns import VerdictChoice
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.attested import Attested
from core.pdf.document import Document
from core.pdf.evidence import DECISION, as_json, as_line
from core.protocols import Approval, Headline, ProtocolKind
from core.protocols.checks import problems_of
from core.protocols.sections import Issue
from inspection.documents.certificate import compose_certificate
from inspection.evidence import BASES, LOT, RELEASE
from inspection.models.releases import Release
from inspection.queries.flags import flags_of
from inspection.queries.releases import mismatches, objection_to


class Certificates(ProtocolKind[Release]):
    name = RELEASE
    label = gettext_lazy("Certificate of conformity")
    prefix = "CC"
    approval = Approval.GIVEN
    evidence_names = (LOT, BASES, DECISION)
    model = Release

    def listing(self, record: Release) -> tuple[str, int, str]:
        verdict = VerdictChoice.CONTINUE if record.is_withdrawal else VerdictChoice.ACCEPT
        title = _("Lot %s") % record.particulars["number"]
        return title, record.lot.instrument_type_id, verdict.value

    def headline(self, verdict: str) -> Headline:
        if verdict == VerdictChoice.ACCEPT:
            return _("Released"), "good"
        return _("Release withdrawn"), "bad"

    def facts(self, record: Release) -> list[tuple[str, object]]:
        acceptances = (basis.decision for basis in record.bases.filter(counts=True))
        return [
            (_("Lot"), record.lot),
            (_("Type"), record.lot.instrument_type),
            (_("Supplier"), record.particulars["supplier"]),
            (_("Customer"), record.particulars["customer"]),
            (_("Order"), record.particulars["order"]),
            *((_("Rests on"), getattr(each, "protocol", None)) for each in acceptances),
            (_("By"), str(record.issued_by)),
            (_("Reason"), record.reason),
        ]

    def evidence(self, record: Release) -> tuple[bytes, bytes, bytes]:
        bases = b"".join(as_line(audit.sealed_columns(basis)) for basis in record.bases.all())
        return as_json(record.particulars), bases, self.statement(record)

    def compose(self, record: Release, issue: Issue) -> Document:
        if problem := next(mismatches(record), None):
            raise InputError(NO_FIELD, _("%s Run verify_records.") % problem)
        return compose_certificate(record, issue)

    def problems(self) -> Iterator[str]:
        return problems_of(Release, mismatches)

    def rests_on(self, record: Release) -> Iterable[Attested]:
        return [basis.decision for basis in record.bases.all()]

    def doubts(self, record: Release) -> list[str]:
        if record.is_superseded or record.is_withdrawal:
            return []
        corrections = record.lot.corrections.filter(made_at__gt=record.issued_at)
        acceptances = (basis.decision for basis in record.bases.filter(counts=True))
        objections = (flag for each in acceptances for flag in objection_to(each))
        flags = [*flags_of(record.lot), *(o for o in objections if o.key not in record.weighed)]
        return [*(flag.text for flag in flags), *map(str, corrections)]


KIND = Certificates()
