"""Turning a reading of a unit's hour meter into the hours that it ran."""

from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.checks import Faults
from acceptance.queries.meters import Meter
from core.engine.numbers import fixed

TOLERANCE = 1.0
"""Hours by which a run may differ from its meter, since some meters show whole hours only."""


def settle_hours(run: dict[str, Any], meters: dict[str, Meter]) -> Faults:
    """Give the run its hours if it has only a reading, and move its unit's meter on."""
    unit, at, reading = run.get("unit", ""), run["at"], run.get("meter")
    last = meters.get(unit)
    if reading is None:
        if last and at >= last.at and not run.get("part") and "voids" not in run:
            meters[unit] = last.after(run.get("hours", 0), at)
    elif run.get("part"):
        yield "meter", _("An hour meter counts for the whole unit. Log a part's hours without it.")
    elif last and (at < last.at or "voids" in run):
        if "hours" not in run:
            yield "meter", _("This unit's hours are logged beyond this run. Give its hours too.")
    elif fault := _fault(run, last):
        yield "meter", fault
    else:
        if last:
            run.setdefault("hours", round(reading - last.reading, 6))
        meters[unit] = Meter(reading, at)


def _fault(run: dict[str, Any], last: Meter | None) -> str:
    if last is None:
        text = _("This is the unit's first reading. Give the hours run beside it, this once.")
        return "" if "hours" in run else text
    gain = run["meter"] - last.reading
    figures = {"last": fixed(last.reading, 3), "gain": fixed(gain, 3)}
    if "hours" in run and (run.get("description") or abs(gain - run["hours"]) <= TOLERANCE):
        return ""
    if gain < 0:
        text = _("The meter stood at %(last)s before. If it is new, give the hours and a note.")
    elif "hours" in run:
        text = _(
            "From %(last)s, this reading makes %(gain)s hours. Leave the hours empty, or say in "
            "the note why they differ."
        )
    else:
        return ""
    return text % figures
