"""The register, as the engine takes it."""

from calibration.engine.history import History, Record
from calibration.models.register import Calibration, Instrument


def history_of(instrument_type_id: int) -> History:
    """Retired instruments stay in: leaving out those that failed would flatter the type."""
    instruments = Instrument.objects.filter(instrument_type=instrument_type_id).order_by()
    records = Calibration.objects.full().filter(instrument__instrument_type=instrument_type_id)
    rows = records.order_by("id").values_list(
        "instrument__serial", "date", "passed", "adjusted", "as_found", "as_left", "id"
    )
    due = instruments.in_service().filter(due_on__isnull=False).values_list("serial", "due_on")
    withdrawn = instruments.exclude(status=Instrument.Status.IN_SERVICE)
    return History(
        records=[Record._make(row) for row in rows.iterator(chunk_size=5000)],
        due={serial: day for serial, day in due if day},
        withdrawn=frozenset(withdrawn.values_list("serial", flat=True)),
    )
