"""What makes an entry impossible in itself, and which runs overlap."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta

from acceptance.engine.events import Event, Run, Trials
from core.engine.numbers import fixed
from core.engine.text import gettext as _
from plans.engine.requirement import is_finite

EARLIEST = datetime(1950, 1, 1, tzinfo=UTC)
CLOCK_SKEW = timedelta(minutes=2)
MOST_HOURS = 100_000_000
MOST_TRIALS = 1_000_000_000
MOST_POSITIONS = 10_000
ROUNDING = 0.05
"""Hours by which a run may exceed its span: 7:58 is commonly written as 8."""

Faults = Iterator[tuple[str, str]]


def faults_of(event: Event, now: datetime) -> Faults:
    """Each field at fault, with a message for the person who typed it."""
    faults = [*_time_faults(event, now), *_hour_faults(event)]
    yield from faults
    if isinstance(event, Run) and not faults:
        yield from _span_faults(event)
    elif isinstance(event, Trials):
        yield from _trial_faults(event)


def overlaps(runs: Iterable[Run]) -> Iterator[tuple[Run, Run]]:
    """Pairs of runs that have one unit, or one part of it, running twice at once."""
    spans: dict[tuple[str, str], list[tuple[datetime, int, Run]]] = defaultdict(list)
    for run in runs:
        if run.started_at is not None and run.started_at < run.at:
            spans[run.unit, run.part].append((run.started_at, run.number, run))
    for group in spans.values():
        longest: Run | None = None
        for start, _number, run in sorted(group):
            if longest and start < longest.at:
                yield longest, run
            if longest is None or run.at > longest.at:
                longest = run


def _time_faults(event: Event, now: datetime) -> Faults:
    for name in ("at", "started_at"):
        if (time := getattr(event, name, None)) is None:
            continue
        if time > now + CLOCK_SKEW:
            yield name, _("This time is in the future.")
        elif time < EARLIEST:
            yield name, _("This time is before %(year)s. Check the year.") % {"year": EARLIEST.year}


def _hour_faults(event: Event) -> Faults:
    for name in ("hours", "meter", "repair_hours"):
        if (hours := getattr(event, name, None)) is None:
            continue
        if not is_finite(hours):
            yield name, _("Enter a finite number.")
        elif hours < 0:
            yield name, _("Hours cannot be negative. To take some back, correct their entry.")
        elif hours > MOST_HOURS:
            yield name, _("Enter at most %(most)s hours.") % {"most": fixed(MOST_HOURS)}


def _span_faults(run: Run) -> Faults:
    if run.started_at is None:
        return
    span = (run.at - run.started_at) / timedelta(hours=1)
    if span < 0:
        yield "started_at", _("A run must start before it ends.")
    elif run.hours > span + ROUNDING:
        message = _("Only %(span)s hours passed between the start and the end of this run.")
        yield "hours", message % {"span": fixed(span)}


def _trial_faults(batch: Trials) -> Faults:
    positions = batch.positions
    if not 1 <= batch.trials <= MOST_TRIALS:
        yield "trials", _("Enter from 1 to %(most)s trials.") % {"most": fixed(MOST_TRIALS)}
    elif not 0 <= batch.failures <= batch.trials:
        yield "failures", _("Enter from 0 to %(most)s, the trials made.") % {"most": batch.trials}
    elif len(positions) > MOST_POSITIONS:
        yield "positions", _("Split the batch: this is more than %s.") % fixed(MOST_POSITIONS)
    elif positions and not len(set(positions)) == len(positions) == batch.failures:
        message = _("Give a different position for each of the %(count)s failures.")
        yield "positions", message % {"count": batch.failures}
    elif positions and not 1 <= min(positions) <= max(positions) <= batch.trials:
        yield "positions", _("Positions run from 1 to %(most)s.") % {"most": batch.trials}
