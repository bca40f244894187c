"""ZIP files for auditors: one protocol's evidence, and many protocols at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.models.protocols import Protocol, ProtocolQuerySet, number_of
from core import files
from core.batches import each
from core.engine.errors import NO_FIELD, InputError
from core.models.attested import Attested
from core.models.audit import AuditEvent
from core.pdf import evidence
from core.protocols import kind_of
from core.tables.export import to_csv

MOST_PROTOCOLS = 10_000


def evidence_files(decision: Attested) -> dict[str, bytes]:
    """What the verdict rests on, by the names that a bundle gives the files."""
    kind = kind_of(decision)
    return dict(zip(kind.evidence_names, kind.evidence(decision), strict=True))


def evidence_bundle(protocol: Protocol) -> IO[bytes]:
    kind = protocol.issuer
    stored = dict(zip(kind.evidence_names, protocol.digests, strict=True))
    enclosed = [_issued(record) for record in kind.rests_on(protocol.record)]
    with _new_zip(ZIP_DEFLATED) as (bundle, output):
        bundle.writestr("README.txt", _instructions(protocol, enclosed))
        for name, digest in {evidence.PROTOCOL: protocol.latest_file.digest, **stored}.items():
            bundle.writestr(name, files.read(digest))
        with bundle.open(evidence.AUDIT, "w", force_zip64=True) as trail:
            for event in each(_events_about(protocol), 500):
                trail.write(evidence.as_line({**event.chained(), "hash": event.hash}))
        for other in enclosed:
            name = evidence.bundle_name(other.number)
            with evidence_bundle(other) as part, bundle.open(name, "w", force_zip64=True) as member:
                copyfileobj(part, member)
    return output


def _issued(record: Attested) -> Protocol:
    if protocol := Protocol.objects.of(record).first():
        return protocol
    message = _("Protocol %s belongs in this bundle, and is still being prepared. Try again soon.")
    raise InputError(NO_FIELD, message % number_of(record))


def archive(protocols: ProtocolQuerySet) -> IO[bytes]:
    """Each protocol's latest PDF, and an index of them all."""
    if protocols.count() > MOST_PROTOCOLS:
        message = _("An archive holds at most %(count)s protocols. Choose a shorter period.")
        raise InputError(NO_FIELD, message % {"count": MOST_PROTOCOLS})
    index = []
    with _new_zip(ZIP_STORED) as (bundle, output):
        for protocol in each(protocols.for_lists(), 500):
            name, digest = file_name(protocol), protocol.latest_file.digest
            bundle.writestr(name, files.read(digest))
            listed, state = protocol.listing, protocol.state.value
            issued = timezone.localtime(protocol.issued_at).isoformat(timespec="seconds")
            about = listed.title, listed.instrument_type.code, listed.verdict
            index.append([protocol.number, issued, *about, state, name, digest, protocol.kind])
        headings = [
            "number", "issued", "campaign", "type", "verdict", "state", "file", "sha256", "kind",
        ]  # fmt: skip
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


def _events_about(protocol: Protocol) -> QuerySet[AuditEvent]:
    subjects = (*protocol.issuer.audited(protocol.record), *protocol.revisions)
    about = (Q(subject_type=row._meta.label_lower, subject_id=row.pk) for row in subjects)
    return AuditEvent.objects.filter(Q(*about, _connector=Q.OR))


def _instructions(protocol: Protocol, enclosed: list[Protocol]) -> str:
    terms, facts, decision = protocol.issuer.evidence_names
    contents = {
        evidence.PROTOCOL: _("the signed PDF; it prints the SHA-256 of the next three files"),
        terms: _("what was judged, and the frozen rules that it was judged by"),
        facts: _("the facts as they stood at the decision, one a line"),
        decision: _("the decision as it was recorded"),
        evidence.AUDIT: _("the audit events that sealed all this"),
        **{evidence.bundle_name(one.number): _("a protocol behind it") for one in enclosed},
    }
    width = max(map(len, contents)) + 2
    text = _(
        "Evidence for %(number)s (%(state)s when this bundle was made).\n\n%(contents)s\n"
        "To recompute the verdict, install Proofhouse and run the command below.\n"
        "It needs no database, no settings and no network.\n\n"
        "    proofhouse recompute %(file)s\n"
    )
    return text % {
        "number": protocol.number,
        "state": protocol.state.label.lower(),
        "contents": "".join(f"{name:{width}}{what}\n" for name, what in contents.items()),
        "file": evidence.bundle_name(protocol.number),
    }
