"""Is this file a protocol of ours, and is the record behind the protocols whole?"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from acceptance.models.protocols import Protocol, Signature, SignedFile, number_of
from core import audit, files
from core.batches import each
from core.models.audit import AuditEvent
from core.models.files import damaged_files
from core.pdf.checking import examine
from core.protocols import kinds

# In the PDF's keywords. An editor that saves the file anew may escape the separator.
_DECISION_MARK = re.compile(rb"decision(?::|\\072)([0-9a-f]{64})")


class Authenticity(TextChoices):
    VALID = "valid", gettext_lazy("Valid")
    SUPERSEDED = "superseded", gettext_lazy("Genuine, but superseded")
    ALTERED = "altered", gettext_lazy("Altered")
    FOREIGN = "foreign", gettext_lazy("Not a protocol of this site")


@dataclass(frozen=True)
class Verification:
    """`protocol` is the one that the file is, or was before somebody changed it."""

    status: Authenticity
    protocol: Protocol | None = None
    signatures: tuple[Signature, ...] = ()
    """Those that this very file carries."""
    doubts: tuple[str, ...] = ()
    """What has put a protocol in doubt that is genuine and has not been replaced."""

    @property
    def valid(self) -> bool:
        return self.status in (Authenticity.VALID, Authenticity.SUPERSEDED)

    @property
    def superseded(self) -> bool:
        return self.status is Authenticity.SUPERSEDED

    @property
    def lacks_signatures(self) -> bool:
        """Whether a manager has signed since this copy was made."""
        return bool(self.protocol and self.protocol.signatures.count() > len(self.signatures))

    @property
    def message(self) -> str:
        if self.protocol is None:
            return _(
                "This site did not issue this file as a protocol. It may come from another site, "
                "or be a scan or a print-out. Ask for the original PDF."
            )
        record = self.protocol.record
        names = {"number": self.protocol, "newer": number_of(record, record.subject.revision)}
        if self.status is Authenticity.ALTERED:
            text = _("This file was changed after it was issued as %(number)s. Do not rely on it.")
        elif self.superseded:
            text = _("This is %(number)s, unchanged, but %(newer)s has replaced it.")
        elif self.doubts:
            text = _("This is %(number)s, unchanged, but what it says has been put in doubt.")
        else:
            text = _("This is %(number)s, unchanged since it was issued, and it is in force.")
        if self.status is Authenticity.VALID and self.lacks_signatures:
            text += " " + _(
                "A manager has signed since this copy was made: a signed one now exists."
            )
        return text % names


def verify_file(content: bytes) -> Verification:
    """Only a file that is byte for byte one of ours is ever parsed as a PDF."""
    digest = files.digest_of(content)
    signature = Signature.objects.filter(digest=digest).first()
    protocol = signature.protocol if signature else Protocol.objects.filter(digest=digest).first()
    if protocol is None:
        mark = _DECISION_MARK.search(content)
        origin = mark and Protocol.objects.filter(decision_digest=mark[1].decode()).first()
        if origin:
            return Verification(Authenticity.ALTERED, origin)
        return Verification(Authenticity.FOREIGN)
    if not _is_signed(content, signature or protocol):
        return Verification(Authenticity.ALTERED, protocol)
    status = Authenticity.SUPERSEDED if protocol.is_superseded else Authenticity.VALID
    carried = protocol.signatures.filter(pk__lte=signature.pk if signature else 0)
    doubts = [] if protocol.is_superseded else protocol.issuer.doubts(protocol.record)
    return Verification(status, protocol, tuple(carried), tuple(doubts))


def _is_signed(content: bytes, issued: SignedFile) -> bool:
    signature = examine(content)
    return signature.intact and signature.fingerprint == issued.certificate


def record_problems() -> Iterator[str]:
    """A sentence for each thing that was changed behind the application's back."""
    yield from audit.problems()
    yield from damaged_files()
    yield from _forgotten_heads()
    for kind in kinds().values():
        yield from kind.problems()


def _forgotten_heads() -> Iterator[str]:
    """A chain that was rewritten from some event on is whole again, but the PDFs remember."""
    head = AuditEvent.objects.filter(id=OuterRef("chain_number"), hash=OuterRef("chain_hash"))
    for protocol in each(Protocol.objects.annotate(in_chain=Exists(head))):
        with suppress(files.DamagedFileError):  # reported already
            printed = protocol.chain_hash.encode() in files.read(protocol.digest)
            if not (printed and protocol.in_chain):
                text = _("The audit trail is not the one that protocol %(number)s was issued on.")
                yield text % {"number": protocol.number}
