"""Adding to the chain."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import JSONField, Model, Value
from django.db.models.functions import Cast
from django.utils import timezone

from core.audit.seals import seals_of
from core.engine.digests import GENESIS, Canonical, event_hash, plain, seals_text
from core.models.accounts import User
from core.models.audit import AuditEvent

SYSTEM = "system"
_CHAIN_LOCK = 0x50524F4F46


class Head(NamedTuple):
    number: int
    hash: str


def head() -> Head:
    """The newest event. Whoever holds its hash can tell if any earlier event was changed."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT id, hash FROM core_auditevent ORDER BY id DESC LIMIT 1")
        return Head(*(cursor.fetchone() or (0, GENESIS)))


@transaction.atomic(savepoint=False)
def record(
    actor: User | None,
    action: str,
    subject: Model,
    *,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    seal: Iterable[Model] = (),
    sealed: Mapping[str, Mapping[str, str]] | None = None,
) -> AuditEvent:
    """Add an event; `actor` is None for the system's own work.

    `seal` takes saved rows whose attributes hold what the database holds. Append-only rows must
    be sealed; any other row may be, and must then be sealed again by every later change.
    `sealed` takes what `BulkRows.insert` returned. A long `before` or `after` may be `Canonical`.

    The chain stays locked until the transaction ends, so lock your own rows first and call late.
    """
    seals: dict[str, Mapping[str, str]] = {**seals_of(seal)}
    for label, rows in (sealed or {}).items():
        seals[label] = {**rows, **seals[label]} if label in seals else rows
    event = AuditEvent(
        actor=actor,
        actor_name=actor.username if actor else SYSTEM,
        action=action,
        subject_type=getattr(subject, "audit_label", subject._meta.label_lower),
        subject_id=subject.pk,
        subject_label=str(subject)[:200],
        before=_as_stored(before),
        after=_as_stored(after),
        seals=Canonical(seals_text(seals)) if sealed else seals,
    )
    _lock_chain()
    last = head()
    event.id, event.previous_hash, event.at = last.number + 1, last.hash, timezone.now()
    event.hash = event_hash(event.chained())
    written = {name: value for name, value in vars(event).items() if isinstance(value, Canonical)}
    vars(event).update({name: Cast(Value(one.text), JSONField()) for name, one in written.items()})
    event.save(force_insert=True)
    vars(event).update(written, seals=seals)
    return event


def _as_stored(values: Mapping[str, Any] | None) -> Any:
    return values if isinstance(values, Canonical) else plain(values or {})


def _lock_chain() -> None:
    # An immediate SQLite transaction is already the only writer.
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
