"""Sending a protocol back instead of signing it, and answering that."""

from django.db import transaction
from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from acceptance.models.objections import LONGEST_COMMENT, Objection, ObjectionAnswer
from acceptance.models.protocols import Protocol
from acceptance.services.protocols import locked
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User
from core.notify import notify
from core.roles import Action, Role, require


def send_back(actor: User, protocol: Protocol, comment: str) -> Objection:
    """It leaves the managers' queue until somebody answers, or a revision replaces it."""
    require(actor, Action.SIGN_PROTOCOL)
    comment, workers = _checked(comment), _workers(protocol)
    with transaction.atomic():
        protocol = locked(protocol)
        if not protocol.can_be_sent_back:
            text = _("This protocol cannot be sent back: it is %s already.")
            raise InputError(NO_FIELD, text % protocol.state.label.lower())
        objection = Objection.objects.create(protocol=protocol, comment=comment, made_by=actor)
        after = {"number": protocol.number, "comment": comment}
        audit.record(actor, "protocol.sent_back", protocol, after=after, seal=[objection])
        _tell(workers, objection)
    return objection


@transaction.atomic
def answer_objection(actor: User, protocol: Protocol, comment: str) -> ObjectionAnswer:
    """Return the protocol, unchanged, to the managers."""
    require(actor, Action.ANSWER_SENT_BACK)
    comment, protocol = _checked(comment), locked(protocol)
    if protocol.open_objection is None:
        raise InputError(NO_FIELD, _("This protocol is not waiting for an answer."))
    answer = ObjectionAnswer.objects.create(
        objection=protocol.open_objection, comment=comment, made_by=actor
    )
    after = {"number": protocol.number, "comment": comment}
    audit.record(actor, "protocol.answered", protocol, after=after, seal=[answer])
    subject = _("%(name)s answered on protocol %(number)s") % {"name": actor, "number": protocol}
    notify(Role.MANAGER, subject, comment, protocol.get_absolute_url())
    return answer


def _checked(comment: str) -> str:
    if not (comment := comment.strip()):
        raise InputError("comment", _("Write a comment."))
    if len(comment) > LONGEST_COMMENT:
        raise InputError("comment", _("Keep it within %s characters.") % LONGEST_COMMENT)
    return comment


def _workers(protocol: Protocol) -> list[User]:
    users = User.objects.filter(is_active=True)
    return [user for user in users if protocol.issuer.part_taken(protocol.record, user)]


def _tell(workers: list[User], objection: Objection) -> None:
    """Notices go to roles: one to each role that it takes to reach them all, by name."""
    names: dict[Role, list[str]] = {}
    for user in workers:
        is_engineer = Role.ENGINEER in user.roles and Role.INSPECTOR not in user.roles
        names.setdefault(Role.ENGINEER if is_engineer else Role.INSPECTOR, []).append(str(user))
    protocol = objection.protocol
    words = {"name": objection.made_by, "number": protocol, "title": protocol.listing.title}
    subject = _("%(name)s sent back protocol %(number)s: %(title)s") % words
    for role, people in (names or {Role.INSPECTOR: []}).items():
        address = _("For %s.") % get_text_list([*people], _("and")) if people else ""
        notify(
            role, subject, f"{address}\n{objection.comment}".strip(), protocol.get_absolute_url()
        )
