"""All that a stranger is told of a protocol: whether it is genuine, and whether it is in force."""

from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.protocols import Meaning, Protocol, State
from acceptance.queries.verification import verify_file
from core.protocols.codes import read_code


class Standing(TextChoices):
    IN_FORCE = "in_force", _("In force")
    UNSIGNED = "unsigned", _("In force, but not yet signed")
    SIGNED = "signed", _("In force, and signed")
    SIGNED_SINCE = "signed_since", _("In force, and signed since")
    IN_QUESTION = "in_question", _("Under review")
    SUPERSEDED = "superseded", _("Superseded")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    UNKNOWN = "unknown", _("Not known here")


_ADVICE = {
    Standing.IN_FORCE: _("Nothing has replaced or withdrawn it."),
    Standing.UNSIGNED: _("Nothing has replaced it, but no manager has approved it yet."),
    Standing.SIGNED: _("If your copy has no signature, ask the issuer for the signed one."),
    Standing.SIGNED_SINCE: _(
        "This copy was made before the last signature. A signed one now exists: ask the issuer "
        "for it."
    ),
    Standing.IN_QUESTION: _("Nothing has replaced it, but ask the issuer before you rely on it."),
    Standing.SUPERSEDED: _("A later revision has replaced it. Ask the issuer for that one."),
    Standing.WITHDRAWN: _("The issuer has withdrawn it. Do not rely on it."),
}
_UNKNOWN_CODE = _("No document has this code. Compare it with the one printed on page 1.")
_UNKNOWN_FILE = _(
    "This site did not issue this file as it is. It was changed, scanned or saved anew, or comes "
    "from elsewhere. Do not rely on it: ask the issuer for the original PDF."
)


@dataclass(frozen=True)
class Answer:
    standing: Standing
    genuine: bool | None = None
    """None if only a code was given: anybody can copy that onto another sheet."""

    @property
    def in_force(self) -> bool:
        return self.standing not in (Standing.SUPERSEDED, Standing.WITHDRAWN, Standing.UNKNOWN)

    @property
    def message(self) -> str:
        unknown = _UNKNOWN_CODE if self.genuine is None else _UNKNOWN_FILE
        return str(_ADVICE.get(self.standing, unknown))


def check_code(typed: str) -> Answer:
    code = read_code(typed)
    protocol = Protocol.objects.filter(check_code=code).first() if code else None
    if protocol is None:
        return Answer(Standing.UNKNOWN)
    standing = _standing_of(protocol)
    is_signed = standing is Standing.IN_FORCE and _is_approved(protocol)
    return Answer(Standing.SIGNED if is_signed else standing)


def check_file(content: bytes) -> Answer:
    found = verify_file(content)
    if not (found.valid and found.protocol):
        return Answer(Standing.UNKNOWN, genuine=False)
    standing = _standing_of(found.protocol)
    if standing is Standing.IN_FORCE and _is_approved(found.protocol) and found.lacks_signatures:
        standing = Standing.SIGNED_SINCE
    return Answer(standing, genuine=True)


def _is_approved(protocol: Protocol) -> bool:
    return protocol.signatures.filter(meaning=Meaning.APPROVED).exists()


def _standing_of(protocol: Protocol) -> Standing:
    kind, record, state = protocol.issuer, protocol.record, protocol.state
    if state is State.SUPERSEDED:
        # The latest record, not its protocol, which a worker may still be preparing.
        records = kind.model._default_manager.filter(**{record.subject_field: record.subject})
        verdict = kind.listing(records.latest("revision"))[2]
        return Standing.WITHDRAWN if verdict == VerdictChoice.CONTINUE else Standing.SUPERSEDED
    if state is State.SENT_BACK or kind.doubts(record):
        return Standing.IN_QUESTION
    return Standing.UNSIGNED if state is State.WAITING else Standing.IN_FORCE
