"""A calibration as a file gives it. A model's row would take five times the memory and time."""

from dataclasses import dataclass
from datetime import date


@dataclass(slots=True, kw_only=True)
class NewRecord:
    """The fields mean what those of `Calibration` do."""

    kind: str
    date: date
    passed: bool | None
    left_in_tolerance: bool | None
    adjusted: bool
    as_found: float | None = None
    as_left: float | None = None
    uncertainty: float | None = None
    laboratory: str = ""
    certificate: str = ""
    standards: str = ""
    instrument_id: int | None = None

    @property
    def is_finding(self) -> bool:
        return False in (self.passed, self.left_in_tolerance)
