"""Life data from the journals of campaigns."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from analyses.engine.histories import History
from analyses.kit.method import Gathered, Json
from core.engine.errors import InputError
from core.engine.numbers import number

Sources = Sequence[tuple[History, Json]]


def lives(sources: Sources) -> Gathered:
    gathered = stressed_lives(sources)
    return Gathered(gathered.inputs, [*gathered.notes, *_one_stress(sources)])


def stressed_lives(sources: Sources) -> Gathered:
    """Each life gets the stresses that were given for its campaign."""
    rows = [
        {"time": hours, "failed": failed, "count": count, "time_from": hours_from, **stresses}
        for history, stresses in sources
        for (hours, failed, hours_from), count in Counter(
            sorted(history.lives, key=lambda life: (life.hours, life.failed))
        ).items()
        if hours > 0
    ]
    return Gathered({"rows": rows, "time_unit": "hours"}, list(_left_out(sources)))


def failure_times(sources: Sources) -> Gathered:
    """Campaigns follow each other, in the order given, as the phases of one test."""
    times, hours = list[float](), 0.0
    for history, _conditions in sources:
        times += [hours + at for at in history.failure_hours]
        hours += history.hours
    notes = list(_one_stress(sources))
    if at_start := sum(at <= 0 for at in times):
        notes.append(_at_start(at_start))
    notes += _rough_times(sources)
    if len(sources) > 1:
        notes.append(_("The campaigns are taken one after another, in the order given."))
    times = [at for at in times if at > 0]
    # A journal that ends in a failure is a test that ended at it.
    end = hours if times and hours > times[-1] else None
    return Gathered({"times": times, "end_time": end, "time_unit": "hours"}, notes)


def _left_out(sources: Sources) -> Iterator[str]:
    histories = [history for history, _conditions in sources]
    yield _(
        "Each unit is taken as new at the start of its campaign, and after a failure unless it "
        "is logged as repaired. An excluded failure does not count as a failure."
    )
    if count := sum(history.after_repair for history in histories):
        yield _(
            "Failures of repaired units that are left out, since no life from new ended in them: "
            "%(count)s. Reliability growth uses every failure."
        ) % {"count": count}
    if count := sum(life.hours_from is not None for one in histories for life in one.lives):
        yield _(
            "Failures that the journal does not place within their run, and that are taken to lie "
            "anywhere in it: %(count)s."
        ) % {"count": count}
    if count := sum(history.of_unknown_age for history in histories):
        yield _(
            "Failures that are left out, since the journal does not say just when the unit was "
            "last replaced: %(count)s. Log each failure with its time, to use them all."
        ) % {"count": count}
    if count := sum(life.failed and life.hours <= 0 for one in histories for life in one.lives):
        yield _at_start(count)


def _rough_times(sources: Sources) -> Iterator[str]:
    if count := sum(history.unplaced for history, _conditions in sources):
        yield _(
            "Failures that the journal does not place within their run: %(count)s. Each is taken "
            "where it was logged, which can make a trend look worse than it is."
        ) % {"count": count}
    if any(history.seems_sorted for history, _conditions in sources):
        yield _(
            "The journal has no times, and its rows look sorted. If they are not in the order in "
            "which things happened, the trend means nothing."
        )


def _at_start(count: int) -> str:
    text = _("Failures that are left out, since no hours were logged before them: %(count)s.")
    return text % {"count": count}


def _one_stress(sources: Sources) -> Iterator[str]:
    factor, *others = {history.acceleration_factor for history, _conditions in sources}
    if others:
        message = _(
            "These campaigns ran under different acceleration factors, so their hours are not "
            "alike. Analyse them apart, or as an accelerated life test."
        )
        raise InputError("campaigns", message)
    if factor != 1:
        text = _("All times are hours on test. The plan takes each for %(factor)s hours in use.")
        yield text % {"factor": number(factor)}
