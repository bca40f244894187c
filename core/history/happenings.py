"""An audit event as a sentence sees it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from django.db.models import Model

from core.history import catalogue
from core.history.phrases import Link, Phrase
from core.models.audit import AuditEvent

Found = TypeVar("Found")


class Company:
    """The events that are told together. What their sentences look up is read once for all."""

    def __init__(self, events: Sequence[AuditEvent], record: Model | None = None) -> None:
        self.events, self.record = events, record
        self.found: dict[Any, Any] = {}


class Happening:
    def __init__(self, event: AuditEvent, company: Company) -> None:
        self.event, self._company = event, company
        self.before, self.after = event.before, event.after
        self.model = catalogue.subject_models().get(event.subject_type)

    @property
    def told_for(self) -> Model | None:
        """The record in whose history it stands."""
        return self._company.record

    @property
    def subject(self) -> Link | str:
        """By the name that it had then."""
        label, pk = self.event.subject_label, self.event.subject_id
        if self.model is None:
            return label
        if history := catalogue.history_of(self.model):
            return Link(label, self.look_up(_page_of, history.name, pk), history.requires)
        if not hasattr(self.model, "get_absolute_url"):
            return label
        row = self.look_up(_subjects, self.event.subject_type).get(pk)
        return Link(label, row.get_absolute_url()) if row else label

    def says(self, words: Any, **values: Any) -> Phrase:
        return Phrase(words, {**self.after, "subject": self.subject, **values})

    def look_up(self, read: Callable[..., Found], *arguments: Any) -> Found:
        """`read(events, *arguments)`, called once for all the events that are told with this."""
        found, key = self._company.found, (read, *arguments)
        if key not in found:
            found[key] = read(self._company.events, *arguments)
        return found[key]

    def named(self, model: type[Model], key: str) -> dict[int, Any]:
        """The rows that these events name by id, or by a list of ids, under this key."""
        return self.look_up(_named, model, key)


def _page_of(events: Sequence[AuditEvent], history: str, pk: int) -> str:
    return catalogue.histories()[history].page_of(pk)


def _subjects(events: Sequence[AuditEvent], subject_type: str) -> dict[int, Any]:
    ids = {event.subject_id for event in events if event.subject_type == subject_type}
    return catalogue.subject_models()[subject_type]._base_manager.in_bulk(ids)


def _named(events: Sequence[AuditEvent], model: type[Model], key: str) -> dict[int, Any]:
    values = (side.get(key) for event in events for side in (event.before, event.after))
    ids = {pk for value in values for pk in _each(value) if isinstance(pk, int)}
    return model._base_manager.select_related().in_bulk(ids)


def _each(value: Any) -> Iterable[Any]:
    return value if isinstance(value, list) else [value]
