"""How far out an instrument was found, for judging the measurements that it made."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from calibration.models.procedures import Limits
from calibration.models.register import Calibration


class FoundError(NamedTuple):
    error: Decimal
    """Its size."""
    unit: str
    """Empty if the record does not say."""
    point: str


def found_errors(
    finding: Calibration, by_type: Mapping[int, Limits] | None = None
) -> list[FoundError]:
    """The largest in each unit. There are none if the record holds only a result.

    For many findings, pass `Limits.by_type()`, which saves a query for each.
    """
    if hasattr(finding, "measured"):
        errors = [
            FoundError(judged.error.copy_abs(), line.step.unit, str(line.step))
            for line in finding.measured.sheet.lines
            for judged in (line.found, line.left)
            if judged.error is not None
        ]
        return list({found.unit: found for found in sorted(errors)}.values())
    type_id = finding.instrument.instrument_type_id
    limits = Limits.of(type_id) if by_type is None else by_type.get(type_id)
    true_value = _true_value(finding, limits)
    if finding.as_found is None or true_value is None:
        return []
    error = abs(Decimal(str(finding.as_found)) - true_value)
    return [FoundError(error, limits.unit if limits else "", "")]


def _true_value(finding: Calibration, limits: Limits | None) -> Decimal | None:
    """The middle of the type's limits, or else the value that the instrument was adjusted to."""
    if limits and limits.lower is not None and limits.upper is not None:
        return (Decimal(str(limits.lower)) + Decimal(str(limits.upper))) / 2
    is_put_right = finding.adjusted and finding.left_in_tolerance is not False
    return Decimal(str(finding.as_left)) if is_put_right and finding.as_left is not None else None
