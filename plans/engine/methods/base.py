"""What a plan method is, and the checks that several methods share."""

from collections.abc import Callable
from dataclasses import dataclass

from core.engine.errors import InputError
from core.engine.numbers import number
from core.engine.progress import Progress
from core.engine.text import gettext as _
from plans.engine import limits
from plans.engine.indicators import Kind
from plans.engine.laws.base import Law
from plans.engine.options import Options
from plans.engine.requirement import Requirement, is_finite
from plans.engine.results import Design

Work = Callable[[Progress], Design]
"""The slow part of a design, left to do once the request is known to be sound."""

EVERY_LAW = (Kind.HOURS, Kind.TRIALS, Kind.REPAIRS)


@dataclass(frozen=True)
class Method:
    """A way to plan a test. Pass `label` and `summary` through `gettext` where they are shown.

    prepare: refuses a bad request within a fraction of a second, or returns the work to do.
    options: the fields of `Options` that the method reads.
    kinds: the kinds of volume that it can plan.
    """

    name: str
    label: str
    summary: str
    prepare: Callable[[Requirement, Options], Work]
    options: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = EVERY_LAW


def given_volume(law: Law, options: Options) -> float | None:
    """The user's `max_volume`, if any, checked and made whole where the volume is counted."""
    volume = options.max_volume
    if volume is None:
        return None
    if not is_finite(volume) or volume < 1e-12:
        raise InputError("max_volume", _("Enter a number above 0."))
    if not law.whole_volume:
        return float(volume)
    if volume != int(volume):
        message = _("Enter a whole number of %(unit)s.")
        raise InputError("max_volume", message % {"unit": law.kind.unit})
    return int(volume)


def fixed_volume(law: Law, options: Options) -> float | None:
    """The same, for a volume that the test will really run to."""
    volume, limit = given_volume(law, options), limits.FIXED_VOLUME
    if volume is None:
        return None
    if volume > law.largest_volume:
        raise InputError("max_volume", _("The sample cannot be larger than the lot."))
    most = limit.failures / law.failures_within(1)
    most = min(most, limit.trials) if law.whole_volume else most
    if volume > most:
        message = _("At these levels the limit is %(most)s %(unit)s. Enter fewer.")
        raise InputError("max_volume", message % {"most": number(most), "unit": law.kind.unit})
    return volume
