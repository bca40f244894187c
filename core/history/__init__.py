"""The audit trail in sentences, and each record's share of it.

An app's `history` module has `SENTENCES`, by action, and `HISTORIES`, one for each kind of record:

    SENTENCES = {
        "lot.registered": _("registered lot %(subject)s, of %(size)s units"),
        "entries.logged": _logged,  # takes a `Happening` and returns a `Phrase`
    }
    HISTORIES = [History("lot", Lot, lambda lot: [about(lot.inspections.all())])]

A sentence leaves out who did it. Its names are `subject` and the keys of the event's `after`.
A reason, and whatever differs between `before` and `after`, are shown below it without being asked.
"""

from core.history.happenings import Happening
from core.history.phrases import Change, Link, Phrase, link_to, listed
from core.history.records import History, about, about_protocols, among

__all__ = [
    "Change",
    "Happening",
    "History",
    "Link",
    "Phrase",
    "about",
    "about_protocols",
    "among",
    "link_to",
    "listed",
]
