"""Taking in a file of calibrations: every row, or none."""

from typing import cast

from calibration.models.register import CalibrationImport
from calibration.services.intake.landing import Intake
from core.models.accounts import User
from core.tables.reader import Table
from plans.models.catalogue import InstrumentType


def import_calibrations(
    actor: User, instrument_type: InstrumentType | None, table: Table
) -> CalibrationImport:
    """Unknown instruments are registered, and rows that the register holds are left out."""
    report = Intake(actor, instrument_type, table, is_register=False).land()
    return cast(CalibrationImport, report.batch)
