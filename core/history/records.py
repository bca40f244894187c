"""Which events make up a record's history."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db.models import Model, Q, QuerySet

from core.links import url_of
from core.models.audit import AuditEvent
from core.roles import Action


@dataclass(frozen=True)
class History:
    name: str
    """In its address. The record's own page is the route `NAME-detail`."""
    model: type[Model]
    parts: Callable[[Any], Iterable[Q]] = lambda record: ()
    """Conditions on events, which add to those whose subject is the record itself."""
    requires: Action = Action.READ
    title: Callable[[Any], str] = str
    only: Q | None = None
    """Where not every row of the model is such a record."""

    @property
    def records(self) -> QuerySet[Any]:
        return self.model._base_manager.filter(self.only or Q())

    def page_of(self, pk: int) -> str:
        return url_of(f"{self.name}-detail", pk)

    def event_numbers(self, record: Model) -> list[int]:
        """Newest first. The conditions are asked one by one, so that each has its index."""
        own = Q(subject_type=subject_type_of(self.model), subject_id=record.pk)
        numbers = AuditEvent.objects.order_by().values_list("id", flat=True)
        found = {n for condition in (own, *self.parts(record)) for n in numbers.filter(condition)}
        return sorted(found, reverse=True)


def subject_type_of(model: type[Model]) -> str:
    return getattr(model, "audit_label", model._meta.label_lower)


def about(rows: QuerySet[Any]) -> Q:
    """The events whose subject is one of the rows."""
    return Q(subject_type=subject_type_of(rows.model), subject_id__in=rows.order_by().values("pk"))


def about_protocols(kind: str, subjects: QuerySet[Any]) -> Q:
    """The issue and signing of the subjects' protocols. Not for campaigns, which are linked."""
    protocols = apps.get_model("acceptance.Protocol")._base_manager  # which core may not import
    return about(protocols.filter(kind=kind, subject_id__in=subjects.order_by().values("pk")))


def among(condition: Q, concerns: Callable[[AuditEvent], bool]) -> Q:
    """Those of a few events that pass a test which SQL cannot put."""
    return Q(id__in=[event.id for event in AuditEvent.objects.filter(condition) if concerns(event)])
