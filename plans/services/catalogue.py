"""Registering, renaming and retiring instrument types."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from core import audit
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from plans.models.catalogue import InstrumentType


@transaction.atomic
def register_type(actor: User, code: str, name: str, description: str = "") -> InstrumentType:
    row = InstrumentType(code=code, name=name, description=description)
    with registering_types(actor, [row]):
        return row


@contextmanager
def registering_types(actor: User, types: Sequence[InstrumentType]) -> Iterator[None]:
    """Save them now, and record them after the block: the chain's lock holds up every writer."""
    for row in types:
        require(actor, Action.REGISTER_TYPE)
        try:
            with transaction.atomic():
                row.save(force_insert=True)
        except IntegrityError:
            raise InputError("code", _("Another type already has this code.")) from None
    yield
    for row in types:
        after = audit.snapshot(row)
        audit.record(actor, "instrument_type.registered", row, after=after, seal=[row])


@transaction.atomic
def change_type(
    actor: User,
    instrument_type: InstrumentType,
    *,
    name: str | None = None,
    description: str | None = None,
    retired: bool | None = None,
) -> InstrumentType:
    """Change what is given. The code stays, since issued documents name the type by it."""
    require(actor, Action.REGISTER_TYPE)
    row = InstrumentType.objects.select_for_update().get(pk=instrument_type.pk)
    given = {"name": name, "description": description, "retired": retired}
    changes = {key: value for key, value in given.items() if value not in (None, getattr(row, key))}
    if changes:
        before = audit.snapshot(row, *changes)
        for key, value in changes.items():
            setattr(row, key, value)
        row.save(update_fields=changes)
        action = "instrument_type.retired" if changes.get("retired") else "instrument_type.changed"
        audit.record(actor, action, row, before=before, after=changes, seal=[row])
    return row
