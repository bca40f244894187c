"""The kinds of column that callers can declare."""

from dataclasses import replace

from core.tables.cells import DASHES
from core.tables.dates import Clock, Dates
from core.tables.numbers import Hours, Integers, Numbers
from core.tables.words import FAIL, NO, PASS, YES, Serials, Text, Words

TEXT = Text()
SERIAL = Serials()
"""Text that identifies something: refused if a spreadsheet has made a date or 1.2E+11 of it."""

NUMBER = Numbers()
INTEGER = Integers()
HOURS = Hours()
"""A float, from 7.5, 7:30, "7.5 h" or "7h 30m"; other units are converted if they are named."""

DATE = Dates(with_time=False)
DATETIME = Dates(with_time=True)
"""An aware datetime; one without an offset is taken in the zone of the options."""
TIME = Clock()

YES_NO = Words.of(true=YES, false=NO)
PASS_FAIL = Words.of(true=PASS + YES, false=[word for word in FAIL + NO if word not in DASHES])
"""True for a pass, and for yes. A dash is unknown."""
FAILED = replace(Words.of(true=YES + FAIL, false=NO + PASS), strict=True)
"""True for a failure, and for yes. "N/A" is refused, because its hours would count as clean."""
