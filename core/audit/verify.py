"""Checking the chain, and every sealed row against it. No cursor stays open meanwhile."""

from collections import defaultdict
from collections.abc import Iterator

from django.apps import apps
from django.db.models import Model
from django.utils.translation import gettext as _

from core.audit.seals import Seals, column_defaults
from core.audit.trail import Head
from core.batches import each
from core.engine.digests import GENESIS, event_hash, row_seal
from core.models.audit import AuditEvent
from core.models.records import AppendOnly

_EVENTS_AT_ONCE = 50  # one may hold megabytes of seals


class _Walk:
    """The chain as read so far. It can be continued, since a live site keeps adding to it."""

    def __init__(self) -> None:
        self.last = Head(0, GENESIS)
        self.seals: Seals = defaultdict(dict)

    def advance(self) -> Iterator[str]:
        for event in each(AuditEvent.objects.filter(id__gt=self.last.number), _EVENTS_AT_ONCE):
            names = {"number": event.id, "previous": self.last.number}
            if event.id != self.last.number + 1:
                yield _("Audit events between %(previous)s and %(number)s are missing.") % names
            elif event.previous_hash != self.last.hash:
                yield _("Audit event %(number)s does not follow from event %(previous)s.") % names
            if event_hash(event.chained()) != event.hash:
                yield _("Audit event %(number)s was changed.") % names
            else:
                for label, seals in event.seals.items():
                    self.seals[label].update(seals)
            self.last = Head(event.id, event.hash)


def problems() -> Iterator[str]:
    """One sentence per broken link and per row changed, added or removed outside the site."""
    walk = _Walk()
    yield from walk.advance()
    for model in apps.get_models():
        if model is not AuditEvent and (
            issubclass(model, AppendOnly) or model._meta.label_lower in walk.seals
        ):
            yield from _row_problems(model, walk)


def _row_problems(model: type[Model], walk: _Walk) -> Iterator[str]:
    seals = walk.seals[model._meta.label_lower]
    must_be_sealed = issubclass(model, AppendOnly)
    unseen = set(seals)
    suspects: dict[str, str] = {}
    for key, seal in _present_seals(model):
        unseen.discard(key)
        if (key in seals or must_be_sealed) and seal != seals.get(key):
            suspects[key] = seal
    # A row written since the chain was read is sealed by an event that we have yet to see.
    yield from walk.advance()
    for key, seal in suspects.items():
        names = {"table": model._meta.db_table, "id": key}
        if key not in seals:
            yield _("Row %(id)s of %(table)s has no audit event.") % names
        elif seal != seals[key]:
            yield _("Row %(id)s of %(table)s was changed.") % names
    for key in sorted(unseen, key=int):
        yield _("Row %(id)s of %(table)s was deleted.") % {"table": model._meta.db_table, "id": key}


def _present_seals(model: type[Model]) -> Iterator[tuple[str, str]]:
    """What `seal_of` gives for each row, without the cost of a model instance."""
    defaults = column_defaults(model)
    for key, *values in each(model._base_manager.values_list("pk", *defaults)):
        columns = zip(defaults.items(), values, strict=True)
        yield str(key), row_seal({name: v for (name, default), v in columns if v != default})
