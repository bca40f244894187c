"""What the register accepts, the same from a form, the API and a file."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from calibration.engine.records import NewRecord
from calibration.models.instruments import LONGEST_INTERVAL_DAYS, LONGEST_INTERVAL_MONTHS
from calibration.models.procedures import Limits
from calibration.models.register import Calibration
from core.engine.errors import InputError

Fault = tuple[str, str]
"""A field, and what is wrong with it."""

LARGEST_VALUE = 1e15
_EPOCHS = (date(1969, 12, 31), date(1970, 1, 1), date(1980, 1, 1))


def is_placeholder(day: date) -> bool:
    """The dates that programs and people write when they have none."""
    return day in _EPOCHS or not 1950 <= day.year < 2099


def instrument_faults(values: Mapping[str, Any]) -> Iterator[Fault]:
    use_factor, months = values.get("use_factor"), values.get("initial_months")
    if use_factor is not None and not 0 < use_factor <= 1:
        yield "use_factor", _("Enter a fraction above 0 and up to 1, such as 0.5 for half.")
    if months is not None:
        yield from months_faults("initial_months", months)
    if (days := values.get("initial_days")) is not None:
        if months is not None:
            yield "initial_days", _("Give the interval in months or in days, not both.")
        elif not 1 <= days <= LONGEST_INTERVAL_DAYS:
            yield "initial_days", _("Enter a number of days from 1 to %d.") % LONGEST_INTERVAL_DAYS
    if (due_on := values.get("stated_due_on")) and is_placeholder(due_on):
        yield "stated_due_on", _("%s is a placeholder, not a due date.") % due_on


def months_faults(field: str, months: int) -> Iterator[Fault]:
    if not 1 <= months <= LONGEST_INTERVAL_MONTHS:
        yield field, _("Enter a number of months from 1 to %d.") % LONGEST_INTERVAL_MONTHS


def record_faults(record: Calibration | NewRecord, today: date) -> Iterator[Fault]:
    if record.kind != Calibration.Kind.UNDATED:
        if is_placeholder(record.date):
            yield "date", _("%s is a placeholder, not a date of calibration.") % record.date
        elif record.date > today:
            yield "date", _("%s is in the future.") % record.date
    if record.kind == Calibration.Kind.CANCELLED:
        if record.passed is not None or record.left_in_tolerance is not None:
            yield "result", _("A cancelled job has no result.")
    elif record.passed is None and record.kind == Calibration.Kind.CHECK:
        yield "result", _("Say whether the instrument was found in tolerance: pass or fail.")
    if (record.uncertainty or 0) < 0:
        yield "uncertainty", _("Enter 0 or more.")
    for field in ("as_found", "as_left", "uncertainty"):
        if not abs(getattr(record, field) or 0) < LARGEST_VALUE:
            yield field, _("This value is too large. Use a larger unit.")


def limit_faults(record: Calibration, limits: Limits | None) -> Iterator[Fault]:
    advice = _("Correct it, or confirm that the result stands despite the limits.")
    for field, sentence in (limits.contradictions(record) if limits else {}).items():
        yield field, f"{sentence} {advice}"


def refuse(faults: Iterator[Fault]) -> None:
    if messages := {field: [message] for field, message in faults}:
        raise InputError.of(messages)
