"""Turning a reading of a unit's hour meter into the hours that it ran."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.checks import Faults
from acceptance.engine.events import Run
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


def counted_twice(runs: Iterable[Run], first_number: int) -> Iterator[tuple[int, str]]:
    """The number and the message for each new run whose hours a later reading holds already."""
    text = _(
        "From %(before)s to %(after)s in entry %(number)s, the meter gained %(gain)s hours, but "
        "this would make %(hours)s. Correct that entry's hours first, or say in the note why."
    )
    in_order = sorted(runs, key=attrgetter("unit", "at", "number"))
    for _unit, own in groupby(in_order, attrgetter("unit")):
        stretch: list[Run] = []
        for run in own:
            stretch.append(run)
            if run.meter is None:
                continue
            (opening, *since), stretch = stretch, [run]
            new = [each.number for each in (opening, *since) if each.number >= first_number]
            # The reading that was typed last has been checked against all before it.
            if opening.meter is None or not new or max(new) == run.number:
                continue
            gain, hours = run.meter - opening.meter, sum(each.hours for each in since)
            if 0 <= gain < hours - TOLERANCE:
                names = {"before": opening.meter, "after": run.meter, "gain": gain, "hours": hours}
                shown = {name: fixed(value, 3) for name, value in names.items()}
                yield max(new), text % (shown | {"number": run.number})
