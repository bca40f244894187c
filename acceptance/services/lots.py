"""Registering a lot, and holding it still while a test of it starts."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from acceptance.models.lots import LARGEST_LOT, Lot, Supplier, name_key
from core import audit
from core.engine.errors import InputError
from core.engine.numbers import fixed
from core.models.accounts import User
from core.roles import Action, require
from plans.models.catalogue import InstrumentType


@transaction.atomic
def register_lot(
    actor: User,
    *,
    instrument_type: InstrumentType,
    number: str,
    size: int,
    supplier: str = "",
    customer: str = "",
    order: str = "",
) -> Lot:
    """A supplier whose name is new is registered too."""
    require(actor, Action.REGISTER_LOT)
    lot = Lot(
        instrument_type=instrument_type,
        number=number.strip(),
        size=size,
        supplier=supplier_named(supplier),
        customer=customer.strip(),
        order=order.strip(),
        created_by=actor,
    )
    check_lot(lot)
    lot.save()
    sealed = [lot, *filter(None, [lot.supplier])]
    audit.record(actor, "lot.registered", lot, after=audit.snapshot(lot), seal=sealed)
    return lot


def lot_numbered(
    actor: User,
    instrument_type: InstrumentType,
    number: str,
    size: int | None = None,
    **particulars: str,
) -> Lot:
    """The type's lot with this number, registered if it is new. Call it in a transaction.

    Its errors are on `lot_number` and `lot_size`.
    """
    if not (number := number.strip()):
        raise InputError("lot_number", _("Give the lot's number, or leave out its size."))
    # As in `check_lot`: of two people who name one new lot at once, the second finds it.
    InstrumentType.objects.select_for_update(no_key=True).get(pk=instrument_type.pk)
    spellings = Q(number__iexact=number) | Q(number__in={number.upper(), number.lower()})
    known = list(instrument_type.lots.filter(spellings))
    known = [lot for lot in known if lot.number == number] or known
    known = [lot for lot in known if lot.is_open] or known[:1]
    if len(known) > 1:
        message = _(
            "Several lots have the number %s. Start the campaign from the right one's page."
        )
        raise InputError("lot_number", message % number)
    if known:
        check_size(known[0], size)
        return open_lot(known[0], "lot_number")
    if size is None:
        raise InputError("lot_size", _("Lot %s is new. Give its size to register it.") % number)
    try:
        return register_lot(
            actor, instrument_type=instrument_type, number=number, size=size, **particulars
        )
    except InputError as error:
        names = {"number": "lot_number", "size": "lot_size"}
        raise InputError.of({names.get(k, k): v for k, v in error.messages.items()}) from None


def check_size(lot: Lot, size: int | None) -> None:
    if size not in (None, lot.size):
        message = _("Lot %(number)s is registered with %(size)s units. Leave the size empty.")
        raise InputError("lot_size", message % {"number": lot.number, "size": fixed(lot.size)})


def supplier_named(name: str) -> Supplier | None:
    """Call in a transaction. The caller seals it."""
    if not name.strip():
        return None
    spelt = {"name": " ".join(name.split())}
    # The lock keeps a new lot from slipping past a merge or a renaming.
    known = Supplier.objects.select_for_update(no_key=True)
    supplier, _is_new = known.get_or_create(key=name_key(name), defaults=spelt)
    return supplier.merged_into or supplier


def check_lot(lot: Lot) -> None:
    """Call in the transaction that saves it."""
    # The type's lock keeps two people from registering one lot at once.
    types = InstrumentType.objects.select_for_update(no_key=True)
    if types.get(pk=lot.instrument_type_id).retired and lot.pk is None:
        raise InputError("instrument_type", _("This type is retired."))
    if not lot.number or not lot.number.isprintable():
        raise InputError("number", _("Give the lot's number, on one line."))
    if not 1 <= lot.size <= LARGEST_LOT:
        raise InputError("size", _("A lot has from 1 to %s units.") % fixed(LARGEST_LOT))
    twins = Lot.objects.filter(
        number=lot.number, instrument_type=lot.instrument_type, supplier=lot.supplier
    )
    if twins.exclude(pk=lot.pk).exists():
        message = _("Lot %s of this type and supplier is registered already.")
        raise InputError("number", message % lot.number)


def locked_lot(lot: Lot) -> Lot:
    """The lot as it stands now. Nobody else changes it until the transaction ends."""
    return Lot.objects.select_for_update(no_key=True).get(pk=lot.pk)


def open_lot(lot: Lot, field: str = "lot") -> Lot:
    """Like `locked_lot`, but refuses a lot that is released or disposed of."""
    lot = locked_lot(lot)
    if not lot.is_open:
        names = {"number": lot.number, "state": lot.get_state_display().lower()}
        raise InputError(field, _("Lot %(number)s is already %(state)s.") % names)
    return lot
