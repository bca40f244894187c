"""The laboratory's coming workload, read from the register."""

from dataclasses import dataclass

from django.db.models import Count
from django.utils import timezone

from calibration.engine.months import DAYS_IN_MONTH
from calibration.engine.servicing.workload import Batch, Month, monthly_load, yearly_rate
from calibration.models.register import Instrument
from plans.models.catalogue import InstrumentType

DEFAULT_MONTHS = 12
MOST_MONTHS = 60


@dataclass(frozen=True)
class Workload:
    """`without_interval` counts calibrated instruments that have no due date, and are left out."""

    months: list[Month]
    instruments: int
    without_interval: int
    calibrations_a_year: float

    @property
    def backlog(self) -> int:
        return self.months[0].backlog

    @property
    def busiest(self) -> Month:
        return max(self.months, key=lambda month: month.total)


def workload(
    instrument_type: InstrumentType | None = None, months: int = DEFAULT_MONTHS
) -> Workload:
    instruments = Instrument.objects.in_service()
    if instrument_type:
        instruments = instruments.filter(instrument_type=instrument_type)
    alike = instruments.order_by().values_list("calibrated_on", "due_on", "out_of_tolerance")
    batches, without_interval = [], 0
    for calibrated_on, due_on, out_of_tolerance, count in alike.annotate(count=Count("id")):
        interval = None
        if calibrated_on and due_on:
            interval = max(round((due_on - calibrated_on).days / DAYS_IN_MONTH), 1)
        elif calibrated_on and not out_of_tolerance:
            without_interval += count
            continue
        batches.append(Batch(None if out_of_tolerance else due_on, interval, count))
    return Workload(
        months=monthly_load(batches, timezone.localdate(), months),
        instruments=without_interval + sum(batch.count for batch in batches),
        without_interval=without_interval,
        calibrations_a_year=yearly_rate(batches),
    )
