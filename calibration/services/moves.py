"""Giving many instruments one location, owner or status."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from calibration.models.register import Instrument
from calibration.services.due_dates import lock_register
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import fixed
from core.models.accounts import User
from core.roles import Action, require

MOVABLE = ("location", "owner", "status")
MOST_MOVED = 1000


@transaction.atomic
def move_instruments(actor: User, instruments: QuerySet[Instrument], **details: str) -> int:
    """Takes any of `MOVABLE`, and tells how many changed. Each gets an event of its own."""
    require(actor, Action.KEEP_REGISTER)
    if not details or details.keys() - MOVABLE:
        raise InputError(NO_FIELD, _("Give a location, an owner or a status."))
    types = dict(instruments.values_list("pk", "instrument_type")[: MOST_MOVED + 1])
    if len(types) > MOST_MOVED:
        raise InputError(NO_FIELD, _("Move at most %s instruments at once.") % fixed(MOST_MOVED))
    for type_id in sorted(set(types.values())):
        lock_register(type_id)
    changing = Instrument.objects.filter(pk__in=types).exclude(**details)
    moved = list(changing.select_related("instrument_type"))
    changing.update(**details)
    for instrument in moved:
        before = audit.snapshot(instrument, *details)
        audit.record(actor, "instrument.changed", instrument, before=before, after=details)
    return len(moved)
