"""Checking the chain, and every sealed row against it. No cursor stays open meanwhile."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.apps import apps
from django.db.models import Model
from django.utils.translation import gettext as _

from core.audit.seals import Seals, column_defaults
from core.audit.trail import Head, head
from core.batches import BATCH_SIZE, each
from core.engine.digests import GENESIS, event_hash, row_seal
from core.models.audit import AuditEvent
from core.models.records import AppendOnly

_EVENTS_AT_ONCE = 50  # one may hold megabytes of seals


class Fault(NamedTuple):
    """What is wrong, and with which row."""

    text: str
    model: type[Model]
    pk: int


class _Walk:
    """The chain as read so far. It can be continued, since a live site keeps adding to it."""

    def __init__(self, report: Callable[[float], None]) -> None:
        self.last = Head(0, GENESIS)
        self.seals: Seals = defaultdict(dict)
        self._report = report
        self._events, self._sealed, self._compared = head().number, 0, 0

    def advance(self) -> Iterator[Fault]:
        for event in each(AuditEvent.objects.filter(id__gt=self.last.number), _EVENTS_AT_ONCE):
            for text in self._follow(event):
                names = {"number": event.id, "previous": self.last.number}
                yield Fault(text % names, AuditEvent, event.id)
            self.last = Head(event.id, event.hash)
            self._tell_progress()

    def count_row(self) -> None:
        self._compared += 1
        if not self._compared % BATCH_SIZE:
            self._tell_progress()

    def _follow(self, event: AuditEvent) -> Iterator[str]:
        if event.id != self.last.number + 1:
            yield _("Audit events between %(previous)s and %(number)s are missing.")
        elif event.previous_hash != self.last.hash:
            yield _("Audit event %(number)s does not follow from event %(previous)s.")
        if event_hash(event.chained()) != event.hash:
            yield _("Audit event %(number)s was changed.")
            return
        for label, seals in event.seals.items():
            self.seals[label].update(seals)
            self._sealed += len(seals)

    def _tell_progress(self) -> None:
        """Half for the events, and half for the rows that they seal."""
        shares = (self.last.number / max(self._events, 1), self._compared / max(self._sealed, 1))
        self._report(sum(min(share, 1) for share in shares) / 2)


def problems() -> Iterator[str]:
    """One sentence per broken link and per row changed, added or removed outside the site."""
    return (fault.text for fault in faults())


def faults(report: Callable[[float], None] = lambda share: None) -> Iterator[Fault]:
    walk = _Walk(report)
    yield from walk.advance()
    for model in apps.get_models():
        if model is not AuditEvent and (
            issubclass(model, AppendOnly) or model._meta.label_lower in walk.seals
        ):
            yield from _row_faults(model, walk)


def _row_faults(model: type[Model], walk: _Walk) -> Iterator[Fault]:
    def fault(text: str, key: str) -> Fault:
        return Fault(text % {"table": model._meta.db_table, "id": key}, model, int(key))

    seals = walk.seals[model._meta.label_lower]
    must_be_sealed = issubclass(model, AppendOnly)
    unseen = set(seals)
    suspects: dict[str, str] = {}
    for key, seal in _present_seals(model):
        walk.count_row()
        unseen.discard(key)
        if (key in seals or must_be_sealed) and seal != seals.get(key):
            suspects[key] = seal
    # A row written since the chain was read is sealed by an event that we have yet to see.
    yield from walk.advance()
    for key, seal in suspects.items():
        if key not in seals:
            yield fault(_("Row %(id)s of %(table)s has no audit event."), key)
        elif seal != seals[key]:
            yield fault(_("Row %(id)s of %(table)s was changed."), key)
    for key in sorted(unseen, key=int):
        yield fault(_("Row %(id)s of %(table)s was deleted."), key)


def _present_seals(model: type[Model]) -> Iterator[tuple[str, str]]:
    """What `seal_of` gives for each row, without the cost of a model instance."""
    defaults = column_defaults(model)
    for key, *values in each(model._base_manager.values_list("pk", *defaults)):
        columns = zip(defaults.items(), values, strict=True)
        yield str(key), row_seal({name: v for (name, default), v in columns if v != default})
