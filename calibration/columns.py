"""The columns of the two files that the register takes: calibrations, and instruments."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from calibration.sheets import instrument_columns as instrument
from calibration.sheets import record_columns as record
from calibration.sheets.words import REGISTER_STATUSES
from core.tables.columns import Column

OWN_OPTIONS = ("word", "interval_unit", "types", "known")
"""The questions that these two imports may ask, besides the reader's."""


def calibration_columns() -> Sequence[Column]:
    """One row a calibration."""
    usual = (
        instrument.serial(),
        record.date(),
        record.result(),
        *record.measurements(),
        record.job(),
        *record.papers(),
        instrument.location(),
        instrument.interval(),
    )
    rarer = (
        record.final_result(),
        record.due(),
        instrument.type_name(),
        # Here a plain "ID" is more likely the record's than the instrument's.
        *(
            replace(one, vague=()) if one.name == "asset_number" else one
            for one in instrument.description()
        ),
        instrument.status(),
    )
    return (*usual, *_rare(*rarer))


def instrument_columns() -> Sequence[Column]:
    """One row an instrument. A plain "Result" here is how it was left, and is no evidence."""
    date = replace(
        record.date(),
        required=False,
        label=_("Last calibration"),
        help=_("The day of its last calibration. No result is needed."),
    )
    standing = Column(
        "standing",
        REGISTER_STATUSES,
        label=_("Calibration status"),
        synonyms=("cal status",),
        vague=("calibration", "condition"),
        help=_("Only “out of tolerance” matters: the rest follows from the dates."),
    )
    result = replace(record.result(), vague=("result",), never=(*record.AS_LEFT, "status"))
    return (
        instrument.serial(),
        instrument.type_name(),
        *instrument.description(),
        instrument.location(),
        date,
        instrument.interval(),
        record.due(),
        replace(
            instrument.status(), kind=REGISTER_STATUSES, vague=(), hints=("status",), by_cells=True
        ),
        *_rare(
            standing,
            instrument.use_factor(),
            replace(record.final_result(), hints=("result",), by_cells=True),
            replace(result, hints=("found",), by_cells=False),
            *record.measurements(),
            *record.papers(),
        ),
    )


def _rare(*columns: Column) -> list[Column]:
    return [replace(column, extra=True) for column in columns]
