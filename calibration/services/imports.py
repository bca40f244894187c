"""Taking in a file of calibrations: every row, or none."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, cast

from calibration.models.register import Calibration, CalibrationImport
from calibration.services.intake import remarks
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


# The rest is for programs that were written against the first release.
Kind = Calibration.Kind
MOST_WARNINGS_OF_A_KIND = remarks.MOST_WARNINGS_OF_A_KIND


class Draft(NamedTuple):
    row: int
    serial: str
    record: Calibration


@dataclass
class Remarks:
    rows: dict[str, list[tuple[int, str, date]]] = field(default_factory=dict)

    def add(self, draft: Draft, message: str) -> None:
        self.rows.setdefault(message, []).append((draft.row, draft.serial, draft.record.date))

    def sentences(self) -> list[str]:
        rows = {
            message: [(row, f"{serial}, {day}") for row, serial, day in found]
            for message, found in self.rows.items()
        }
        return remarks.Remarks(rows=rows).sentences()
