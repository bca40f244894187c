"""Taking in a file of instruments: every row, or none."""

from typing import NamedTuple

from calibration.services.intake.landing import Intake
from core.models.accounts import User
from core.tables.reader import Table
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
