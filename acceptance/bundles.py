"""ZIP files for auditors: one protocol's evidence, and many protocols at once."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from django.db.models import Model, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine import evidence
from acceptance.models.decisions import Decision
from acceptance.models.protocols import Protocol, ProtocolQuerySet, number_of
from acceptance.queries.recomputation import terms_of
from core import audit, files
from core.engine.digests import plain
from core.engine.errors import NO_FIELD, InputError
from core.models.audit import AuditEvent
from core.tables.export import to_csv

MOST_PROTOCOLS = 10_000


def evidence_files(decision: Decision) -> dict[str, bytes]:
    """What the verdict rests on. Rows appear exactly as the audit trail sealed them."""
    campaign = decision.campaign
    entries = campaign.entries.filter(number__lte=decision.last_entry).iterator(chunk_size=2000)
    plan = {
        "plans": [plan.number for plan in campaign.plans],
        "terms": [terms.to_json() for terms in terms_of(campaign)],
    }
    stated = {
        "protocol": number_of(decision),
        "campaign": campaign.name,
        "decision": plain(audit.sealed_columns(decision)),
    }
    return {
        evidence.PLAN: json.dumps(plan, indent=1, ensure_ascii=False).encode(),
        evidence.JOURNAL: b"".join(_line(audit.sealed_columns(entry)) for entry in entries),
        evidence.DECISION: json.dumps(stated, indent=1, ensure_ascii=False).encode(),
    }


def evidence_bundle(protocol: Protocol) -> IO[bytes]:
    stored = {
        evidence.PROTOCOL: protocol.latest_file.digest,
        evidence.PLAN: protocol.plan_digest,
        evidence.JOURNAL: protocol.journal_digest,
        evidence.DECISION: protocol.decision_digest,
    }
    with _new_zip(ZIP_DEFLATED) as (bundle, output):
        bundle.writestr("README.txt", _instructions(protocol))
        for name, digest in stored.items():
            bundle.writestr(name, files.read(digest))
        with bundle.open(evidence.AUDIT, "w", force_zip64=True) as trail:
            for event in _events_about(protocol).iterator(chunk_size=500):
                trail.write(_line({**event.chained(), "hash": event.hash}))
    return output


def archive(protocols: ProtocolQuerySet) -> IO[bytes]:
    """Each protocol's latest PDF, and an index of them all."""
    if protocols.count() > MOST_PROTOCOLS:
        message = _("An archive holds at most %(count)s protocols. Choose a shorter period.")
        raise InputError(NO_FIELD, message % {"count": MOST_PROTOCOLS})
    index = []
    with _new_zip(ZIP_STORED) as (bundle, output):
        for protocol in protocols.for_lists().order_by("id").iterator(chunk_size=500):
            name, digest = file_name(protocol), protocol.latest_file.digest
            bundle.writestr(name, files.read(digest))
            campaign = protocol.decision.campaign
            issued = timezone.localtime(protocol.issued_at).isoformat(timespec="seconds")
            about = campaign.name, campaign.instrument_type.code, protocol.decision.verdict
            index.append([protocol.number, issued, *about, protocol.state.value, name, digest])
        headings = ["number", "issued", "campaign", "type", "verdict", "state", "file", "sha256"]
        bundle.writestr("index.csv", to_csv(headings, index))
    return output


def file_name(protocol: Protocol) -> str:
    """A signed file cannot be marked afterwards, so its name carries the mark."""
    return f"{protocol.number}{'-SUPERSEDED' if protocol.is_superseded else ''}.pdf"


@contextmanager
def _new_zip(compression: int) -> Iterator[tuple[ZipFile, IO[bytes]]]:
    """Built on disk, so that memory stays small. The caller closes the file."""
    output = TemporaryFile()  # noqa: SIM115
    try:
        with ZipFile(output, "w", compression) as bundle:
            yield bundle, output
    except BaseException:
        output.close()
        raise
    output.seek(0)


def _line(value: Any) -> bytes:
    return json.dumps(plain(value), ensure_ascii=False).encode() + b"\n"


def _events_about(protocol: Protocol) -> QuerySet[AuditEvent]:
    campaign = protocol.decision.campaign
    requirements = [plan.requirement for plan in campaign.plans]
    subjects: Iterable[Model] = (campaign, *campaign.plans, *requirements, *protocol.revisions)
    about = (Q(subject_type=row._meta.label_lower, subject_id=row.pk) for row in subjects)
    return AuditEvent.objects.filter(Q(*about, _connector=Q.OR)).order_by("id")


def _instructions(protocol: Protocol) -> str:
    text = _(
        "Evidence for protocol %(number)s (%(state)s when this bundle was made).\n\n"
        "protocol.pdf        the signed protocol; it prints the SHA-256 of the next three files\n"
        "plan.json           the frozen decision rules and the units\n"
        "journal.jsonl       the journal as it stood at the decision, one entry a line\n"
        "decision.json       the decision as it was recorded\n"
        "audit-events.jsonl  the audit events of the campaign, its plans and its protocols\n\n"
        "To recompute the verdict, install Proofhouse and run the command below.\n"
        "It needs no database, no settings and no network.\n\n"
        "    proofhouse recompute %(number)s-evidence.zip\n"
    )
    return text % {"number": protocol.number, "state": protocol.state.label.lower()}
