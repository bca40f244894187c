"""The protocol of a campaign's decision."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date

from django.db.models import Model
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from acceptance.documents.case import Case
from acceptance.documents.cover import outdated_particulars
from acceptance.documents.protocol import compose_protocol
from acceptance.engine.evidence import bears_out
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.protocols import CAMPAIGN
from acceptance.protocols import DecisionKind
from acceptance.queries import recomputation
from acceptance.queries.recalls import MEASURED, Recall, recalls
from core import audit
from core.batches import each
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import fixed
from core.files import DamagedFileError
from core.models.accounts import User
from core.pdf.document import Document
from core.pdf.evidence import as_json, as_line
from core.protocols.checks import problems_of
from core.protocols.sections import Issue


class CampaignProtocols(DecisionKind[Decision]):
    name = CAMPAIGN
    label = gettext_lazy("Test protocol")
    prefix = "PR"
    model = Decision

    @property
    def job(self) -> str:
        return "acceptance.protocol"

    def listing(self, record: Decision) -> tuple[str, int, str]:
        return record.campaign.name, record.campaign.instrument_type_id, record.verdict

    def facts(self, record: Decision) -> list[tuple[str, object]]:
        campaign = record.campaign
        unit = record.plan.rule.kind.unit if record.plan else campaign.volume_unit
        return [
            (_("Campaign"), campaign),
            (_("Lot"), campaign.lot),
            (_("Type"), campaign.instrument_type),
            (_("Units"), Truncator(", ".join(campaign.serials)).words(30)),
            (_("Plan"), record.plan),
            (_("Tested"), f"{fixed(record.volume)} {unit}"),
            (_("Failures"), record.failures),
            (_("Reason"), record.reason),
        ]

    def evidence(self, record: Decision) -> tuple[bytes, bytes, bytes]:
        """Rows appear exactly as the audit trail sealed them."""
        campaign = record.campaign
        entries = each(campaign.entries.filter(number__lte=record.last_entry), key="number")
        plan = {
            "plans": [plan.number for plan in campaign.plans],
            "terms": [terms.to_json() for terms in recomputation.terms_of(campaign, record.rules)],
        }
        journal = b"".join(as_line(audit.sealed_columns(entry)) for entry in entries)
        return as_json(plan), journal, self.statement(record, campaign=campaign.name)

    def compose(self, record: Decision, issue: Issue) -> Document:
        case = Case.of(record)
        if not bears_out(case.outcome, record.verdict, record.volume, record.failures):
            message = _("The journal does not give this decision any more. Run verify_records.")
            raise InputError(NO_FIELD, message)
        return compose_protocol(issue, case)

    def problems(self) -> Iterator[str]:
        return problems_of(Campaign, recomputation.mismatches)

    def audited(self, record: Decision) -> Iterable[Model]:
        plans = record.campaign.plans
        return [record.campaign, *plans, *(plan.requirement for plan in plans)]

    def part_taken(self, record: Decision, user: User) -> list[str]:
        campaign = record.campaign
        results = campaign.entries.filter(number__lte=record.last_entry, kind__in=MEASURED)
        parts = {
            _("designed the plan"): any(plan.created_by_id == user.pk for plan in campaign.plans),
            _("started the campaign"): campaign.created_by_id == user.pk,
            _("logged results"): results.filter(entered_by=user).exists(),
        }
        return [part for part, taken in parts.items() if taken]

    def recalls(self, found_since: date | None, instrument: int | None) -> list[Recall]:
        return recalls(found_since=found_since, instrument=instrument)

    def doubts(self, record: Decision) -> list[str]:
        text = _(
            "This campaign relied on %(instrument)s, which was found out of tolerance on %(day)s."
        )
        found = [
            text % {"instrument": recall.instrument, "day": recall.period.found_on}
            for recall in recalls(campaign=record.campaign_id)
            if not recall.is_cleared
        ]
        protocol = getattr(record, "protocol", None)
        if protocol and protocol.cover_digest and not record.is_superseded:
            with suppress(DamagedFileError):  # which the protocol's page reports by itself
                found += outdated_particulars(protocol.cover, record.campaign)
        return found


KIND = CampaignProtocols()
