"""The register, as the engine takes it."""

from django.db.models import Q

from calibration.engine.history import History, Record
from calibration.models.register import Calibration, CalibrationQuerySet, Instrument
from calibration.models.studies import Study


def history_of(instrument_type_id: int) -> History:
    """Retired instruments stay in: leaving out those that failed would flatter the type."""
    return _history(instrument_type_id, Calibration.objects.full())


def history_behind(study: Study) -> History:
    """The records as they stood when the study was computed."""
    records = Calibration.objects.filter(
        Q(correction__isnull=True) | Q(correction__id__gt=study.last_correction_id),
        kind=Calibration.Kind.CALIBRATION,
        id__lte=study.last_record_id,
    )
    return _history(study.instrument_type_id, records)


def _history(instrument_type_id: int, records: CalibrationQuerySet) -> History:
    instruments = Instrument.objects.filter(instrument_type=instrument_type_id).order_by()
    own = records.filter(instrument__instrument_type=instrument_type_id)
    rows = own.order_by("id").values_list(
        *("instrument__serial", "date", "passed", "adjusted", "as_found", "as_left", "id"),
        "left_in_tolerance",
    )
    due = instruments.in_service().filter(due_on__isnull=False).values_list("serial", "due_on")
    withdrawn = instruments.exclude(status=Instrument.Status.IN_SERVICE)
    return History(
        records=[Record._make(row) for row in rows],
        due={serial: day for serial, day in due if day},
        withdrawn=frozenset(withdrawn.values_list("serial", flat=True)),
    )
