"""Refusing a run that has more hours than the clock allows, and naming the likely cause."""

from collections.abc import Iterator
from datetime import time

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.course.overruns import SLACK, Overrun, overruns
from acceptance.engine.ledger import Ledger
from acceptance.engine.walk import time_of
from core.engine.numbers import fixed

NEAR_MISS = 1.25


def impossible_hours(ledger: Ledger, first_number: int) -> Iterator[tuple[int, str, str]]:
    """The number, the field and the message for each entry at fault, from `first_number` on."""
    for overrun in overruns(ledger.facts()):
        if max(overrun.number, overrun.since) < first_number or _fits_its_dates(overrun):
            continue
        names = {
            "hours": fixed(overrun.hours),
            "clock": fixed(overrun.clock),
            "since": f"{timezone.localtime(time_of(overrun.since_at)):%Y-%m-%d %H:%M}",
            "gain": fixed(overrun.hours - overrun.since_hours),
            "number": overrun.number,
        }
        if overrun.number < first_number:
            text = _(
                "Entry %(number)s has %(hours)s hours for this unit, and ends only %(clock)s hours "
                "after this run. One of them has a slip in its time or its hours."
            )
            yield overrun.since, "at", text % names
            continue
        text = _(
            "This unit cannot have run %(hours)s hours: only %(clock)s passed since its last "
            "timed run, which ended on %(since)s."
        )
        cause = _("Is it a slip of the finger, or a reading of the hour meter?")
        if overrun.hours < NEAR_MISS * overrun.clock:
            cause = _("Check the hours, and that the times say when each run ended, not began.")
        elif 0 < overrun.hours - overrun.since_hours <= overrun.clock + SLACK:
            cause = _(
                "It looks like an hour meter's reading, a cumulative total. Log the hours since "
                "the reading before: %(gain)s."
            )
        yield overrun.number, "hours", f"{text} {cause}" % names


def _fits_its_dates(overrun: Overrun) -> bool:
    """A mere date does not say when in the day the run ended."""
    return timezone.localtime(time_of(overrun.at)).time() == time() and overrun.fits_mere_dates
