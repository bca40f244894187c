"""Issuing and signing protocols. A file is on disk before the row that names it commits."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth import authenticate
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import BaseDecision
from acceptance.models.protocols import Meaning, Protocol, Signature, SignedFile, State
from core import audit, files
from core.duties import refuse_own_work
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.models.attested import Attested
from core.notify import notify
from core.pdf import signing
from core.pdf.signatures import Signatory, fill_box
from core.protocols import Approval, kind_of, request_protocol
from core.protocols.codes import new_code
from core.protocols.sections import keywords, signing_name
from core.roles import Action, Role, require


def announce_decision(decision: BaseDecision, *, before: Mapping[str, Any], outlook: str) -> None:
    """Seal a new decision, order its protocol and tell the managers.

    `before` has the subject's `verdict` and `revision` until now.
    """
    subject = decision.subject
    after = audit.snapshot(decision, "verdict", "revision", "volume", "failures", "last_entry")
    audit.record(None, "decision.issued", subject, before=before, after=after, seal=[decision])
    request_protocol(decision)
    names = {
        "subject": subject,
        "verdict": Protocol.for_record(decision).listing.headline[0],
        "revision": decision.revision,
        "earlier": decision.revision - 1,
    }
    url = decision.get_absolute_url()
    if before["verdict"] != VerdictChoice.CONTINUE:
        heading = _("Decision superseded: %(subject)s is now “%(verdict)s”") % names
        news = _(
            "A late entry or a correction changed the decision. "
            "Revision %(revision)s supersedes revision %(earlier)s."
        )
        notify(Role.MANAGER, heading, f"{news % names} {outlook}", url)
    elif decision.verdict != VerdictChoice.ACCEPT or kind_of(decision).approval is Approval.AWAITED:
        notify(Role.MANAGER, _("Decision on %(subject)s: “%(verdict)s”") % names, outlook, url)


def prepare_protocol(decision: Attested) -> Protocol:
    """Render, sign and store the files. This is slow, so call it outside any transaction."""
    kind, protocol = kind_of(decision), Protocol.for_record(decision)
    digests = map(files.store, kind.evidence(decision))
    protocol.plan_digest, protocol.journal_digest, protocol.decision_digest = digests
    protocol.chain_number, protocol.chain_hash = audit.head()
    protocol.issued_at = timezone.now()
    protocol.check_code = new_code()
    document = kind.compose(decision, protocol)
    content = document.render(keywords(protocol))
    assert document.cover is not None
    protocol.cover_digest = files.store(document.cover.to_json())
    protocol.unsigned_size = len(content)
    protocol.box_page, protocol.box_top = document.box.page_index, document.box.top
    _sign_and_store(protocol, content, _("Issued as protocol %s") % protocol.number)
    return protocol


@transaction.atomic
def issue_protocol(protocol: Protocol) -> None:
    """Put a prepared protocol on record."""
    protocol.save(force_insert=True)
    if protocol.state is State.WAITING:
        subject = _("Protocol %s is waiting for a signature") % protocol.number
        notify(Role.MANAGER, subject, str(protocol.record), protocol.get_absolute_url())
    key = "decision_id" if protocol.decision_id else "record_id"
    after = audit.snapshot(protocol, "number", key, "digest")
    audit.record(None, "protocol.issued", protocol, after=after, seal=[protocol])


def sign_protocol(
    actor: User, protocol: Protocol, *, meaning: str, password: str, request: HttpRequest
) -> Signature:
    """Sign with the password entered again. A wrong one counts towards the login lockout."""
    require(actor, Action.SIGN_PROTOCOL)
    if authenticate(request, username=actor.username, password=password) != actor:
        raise InputError("password", _("This is not your password."))
    return add_signature(actor, protocol, meaning)


def add_signature(actor: User, protocol: Protocol, meaning: str) -> Signature:
    """Issue a further PDF with the signature printed. Pages and API call `sign_protocol`."""
    require(actor, Action.SIGN_PROTOCOL)
    while True:  # again only if another signature came first, and there are few meanings
        protocol = _signable(_afresh(protocol), meaning)
        earlier = list(protocol.signatures.all())
        signature = _prepare_signature(actor, protocol, Meaning(meaning), earlier)
        with transaction.atomic():
            if list(_signable(locked(protocol), meaning).signatures.all()) == earlier:
                signature.save()
                after = audit.snapshot(signature, "name", "meaning", "digest")
                audit.record(actor, "protocol.signed", protocol, after=after, seal=[signature])
                return signature


def locked(protocol: Protocol) -> Protocol:
    """Read afresh under its subject's lock, which keeps out signers and whatever supersedes it."""
    subject = protocol.record.subject
    type(subject).objects.select_for_update(no_key=True).only("id").get(pk=subject.pk)
    return _afresh(protocol)


def _afresh(protocol: Protocol) -> Protocol:
    return Protocol.objects.for_lists().get(pk=protocol.pk)


def _signable(protocol: Protocol, meaning: str) -> Protocol:
    if protocol.is_superseded:
        raise InputError(NO_FIELD, _("This protocol is superseded. Sign the latest revision."))
    if meaning not in protocol.open_meanings:
        raise InputError("meaning", _("This protocol has such a signature already."))
    return protocol


def _prepare_signature(
    actor: User, protocol: Protocol, meaning: Meaning, earlier: Sequence[Signature]
) -> Signature:
    """Slow for a long protocol, so it is done before any lock is taken."""
    parts = protocol.issuer.part_taken(protocol.record, actor)
    parts += [
        _("signed as “%s”") % each.get_meaning_display()
        for each in earlier
        if each.signer_id == actor.pk
    ]
    if parts:
        refuse_own_work(actor, actor.pk)
    signature = Signature(
        protocol=protocol,
        signer=actor,
        name=signing_name(actor),
        meaning=meaning.value,
        own_work=get_text_list([*parts], _("and")),
        signed_at=timezone.now(),
    )
    signatures = [*earlier, signature]
    printed = [Signatory(s.get_meaning_display(), s.name, s.signed_at) for s in signatures]
    # A person's later remark includes their earlier one.
    remarks = {each.signer_id: each.remark for each in signatures if each.own_work}
    try:
        unsigned = files.read(protocol.digest)[: protocol.unsigned_size]
        content = fill_box(
            unsigned, protocol.box_page, protocol.box_top, printed, " ".join(remarks.values())
        )
        _sign_and_store(signature, content, str(signature))
    except (OSError, ImproperlyConfigured) as error:
        message = _("Nothing was signed. Tell the admin: %s")
        raise InputError(NO_FIELD, message % error) from error
    return signature


def _sign_and_store(row: SignedFile, content: bytes, reason: str) -> None:
    signed, row.certificate = signing.sign_soundly(content, reason)
    row.digest = files.store(signed)
