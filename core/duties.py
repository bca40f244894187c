"""Approving one's own work: refused where the site separates duties, and disclosed elsewhere."""

from django.conf import settings
from django.utils.translation import gettext as _

from core.engine.errors import NO_FIELD, InputError
from core.models.accounts import User


def refuse_own_work(actor: User, *authors: int | None) -> None:
    """Call before `actor` approves or signs what the users with these ids made."""
    if settings.SEPARATE_DUTIES and actor.pk in authors:
        message = _("This is your own work, and this site separates duties. Ask another manager.")
        raise InputError(NO_FIELD, message)


def own_approval(author: User, approver: User | None, what: str) -> str:
    """A sentence for a document's first page if these are one person, and otherwise nothing."""
    if author != approver:
        return ""
    return _("%(name)s both prepared and approved %(what)s.") % {"name": author, "what": what}
