"""Lots for tests."""

from acceptance.models.lots import Lot
from acceptance.services.lots import register_lot
from plans.models.catalogue import InstrumentType
from tests.acceptance.builders import clerk


def a_lot(instrument_type=None, *, size=2000, supplier="Acme", number=None, by=None, **more):
    kind = instrument_type or InstrumentType.objects.first()
    return register_lot(
        by or clerk(),
        instrument_type=kind or InstrumentType.objects.create(code="PT-200", name="Transmitter"),
        number=number or f"L-{Lot.objects.count() + 1}",
        size=size,
        supplier=supplier,
        **more,
    )
