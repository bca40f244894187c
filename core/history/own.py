"""Sentences and histories of accounts, jobs and the site itself."""

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from core.history import Happening, History, Phrase, about, listed
from core.models.accounts import User
from core.roles import Action, Role


def _user_created(event: Happening) -> Phrase:
    roles = [Role(role).label.lower() for role in event.after["roles"]]
    if not roles:
        return event.says(_("created the account of %(subject)s, with no role"))
    return event.says(_("created the account of %(subject)s, as %(roles)s"), roles=listed(roles))


def _site_changed(event: Happening) -> Phrase:
    if "logo" in event.after:
        return event.says(gettext("changed the site's settings, among them the logo"))
    return event.says(gettext("changed the site's settings"))


def _chain_checked(event: Happening) -> Phrase:
    if not (count := event.after["problems"]):
        return event.says(_("found the chain whole up to event %(events)s, in %(subject)s"))
    return event.says(
        ngettext(
            "found %(problems)s problem with the records, in %(subject)s",
            "found %(problems)s problems with the records, in %(subject)s",
            count,
        )
    )


SENTENCES = {
    "user.created": _user_created,
    "user.changed": _("changed the account of %(subject)s"),
    "user.password_changed": _("set a new password for %(subject)s"),
    "user.unlocked": _("unlocked the account of %(subject)s"),
    "token.issued": _("issued the API token “%(subject)s” to %(user)s"),
    "token.revoked": _("revoked the API token “%(subject)s”"),
    "job.retried": _("queued the failed job “%(subject)s” again"),
    "mapping.saved": lambda event: event.says(
        _("saved how to read files with the columns %(headings)s"),
        headings=listed(event.after["headings"]),
    ),
    "site.changed": _site_changed,
    "chain.check_started": _("started %(subject)s of the chain"),
    "chain.checked": _chain_checked,
}

HISTORIES = [
    History("user", User, lambda user: [about(user.tokens.all())], Action.READ_ACCOUNTS),
]
