"""Putting audit events into words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model, QuerySet
from django.db.models.query import ModelIterable
from django.utils.translation import gettext as _

from core.history import catalogue
from core.history.changes import changes_in
from core.history.happenings import Company, Happening
from core.history.phrases import Change, Phrase, Who
from core.models.audit import AuditEvent

_REASONS = ("reason", "comment", "note")
# The trail must stay readable when an event was tampered with, which is when it matters most.
_MISSHAPEN = (LookupError, TypeError, ValueError, AttributeError, ObjectDoesNotExist)


@dataclass(frozen=True)
class Told:
    sentence: Phrase
    reason: str = ""
    changes: Sequence[Change] = ()
    is_worded: bool = True
    """False for the fallback, which only names the action."""

    def __str__(self) -> str:
        reason = [f"“{self.reason}”"] if self.reason else []
        changes = [f"{name}: {before} → {after}." for name, before, after in self.changes]
        return " ".join([str(self.sentence), *reason, *changes])


def told_events(record: Model | None = None) -> QuerySet[AuditEvent]:
    """Events that have `told`. Whatever is fetched at once shares its few further queries."""

    class Telling(ModelIterable):
        def __iter__(self) -> Iterator[Any]:
            company = Company(list(super().__iter__()), record)
            for event in company.events:
                event.told = _told(Happening(event, company))
                yield event

    events = AuditEvent.objects.defer("seals")
    events._iterable_class = Telling
    return events


def _told(happening: Happening) -> Told:
    try:
        says = catalogue.sentences()[happening.event.action]
        deed = says(happening) if callable(says) else happening.says(says)
        str(deed)  # fails here, not on the page, if the event lacks a value
        before, after = happening.before, happening.after
        if (changes := deed.changes) is None:
            changes = list(changes_in(happening, happening.model, before, after))
        reason = deed.reason or next(filter(None, map(after.get, _REASONS)), "")
    except _MISSHAPEN:
        values = {"action": happening.event.action, "subject": happening.subject}
        deed = Phrase(_("recorded “%(action)s” for %(subject)s"), values)
        return Told(_sentence(happening.event, deed), is_worded=False)
    return Told(_sentence(happening.event, deed), str(reason), changes)


def _sentence(event: AuditEvent, deed: Phrase) -> Phrase:
    who = event.actor_name if event.actor_id else "Proofhouse"
    return Phrase("%(who)s %(deed)s.", {"who": Who(who), "deed": deed})
