"""Taking in a file of instruments: every row, or none."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from calibration.models.register import Instrument
from calibration.services import bulk
from calibration.services.intake.landing import Intake
from calibration.services.intake.lines import as_details, details_of
from calibration.sheets.intervals import Interval
from core.models.accounts import User
from core.tables.reader import Row, Table
from plans.models.catalogue import InstrumentType


class InstrumentsImported(NamedTuple):
    registered: int
    changed: int


def import_instruments(
    actor: User, instrument_type: InstrumentType | None, table: Table
) -> InstrumentsImported:
    """Known instruments take the file's details; an empty cell changes nothing."""
    report = Intake(actor, instrument_type, table, is_register=True).land()
    return InstrumentsImported(report.registered, report.changed)


# The rest is for programs that were written against the first release.
def details_by_serial(rows: Iterable[Row]) -> dict[str, dict[str, Any]]:
    details: dict[str, dict[str, Any]] = {}
    for row in rows:
        details.setdefault(row["instrument"], {}).update(details_of(row))
        if isinstance(interval := row["initial_months"], Interval) and interval:
            details[row["instrument"]] |= as_details(interval)
    return details


def register_all(instrument_type: InstrumentType, details: Mapping[str, Mapping[str, Any]]) -> None:
    bulk.insert(
        [
            Instrument(instrument_type_id=instrument_type.pk, serial=serial, **given)
            for serial, given in sorted(details.items())
        ]
    )
