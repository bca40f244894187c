"""Keeping each instrument's stored due date true to its records and its type's interval."""

from collections.abc import Iterable

from calibration.models.register import Calibration, CalibrationQuerySet, Instrument
from calibration.models.studies import Approval
from calibration.queries.status import Position, position_of, results_by_instrument
from calibration.services import bulk
from plans.models.catalogue import InstrumentType


def lock_register(instrument_type_id: int) -> None:
    """Writers of one type's register take turns, so none works from a stale interval or record."""
    InstrumentType.objects.select_for_update(no_key=True).get(pk=instrument_type_id)


def lock_every_register() -> None:
    list(InstrumentType.objects.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def approved_months(instrument_type_id: int) -> int | None:
    approval = Approval.objects.latest_for(instrument_type_id)
    return approval.months if approval else None


def refresh_instrument(instrument: Instrument, added: Calibration | None = None) -> None:
    months = approved_months(instrument.instrument_type_id)
    _refresh([instrument], Calibration.objects.filter(instrument=instrument), months, added)


def refresh_type(instrument_type_id: int, months: int | None) -> int:
    """Returns how many due dates moved."""
    return _refresh(
        Instrument.objects.filter(instrument_type=instrument_type_id).order_by(),
        Calibration.objects.filter(instrument__instrument_type=instrument_type_id),
        months,
    )


def _refresh(
    instruments: Iterable[Instrument],
    records: CalibrationQuerySet,
    months: int | None,
    added: Calibration | None = None,
) -> int:
    results = results_by_instrument(records, added)
    changed, moved = [], 0
    for one in instruments:
        now = position_of(one, results[one.pk], one.own_months or months)
        if now != (one.calibrated_on, one.due_on, one.out_of_tolerance):
            moved += now.due_on != one.due_on
            one.calibrated_on, one.due_on, one.out_of_tolerance = now
            changed.append(one)
    bulk.update(changed, Position._fields)
    return moved
