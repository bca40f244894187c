"""Hour-meter readings and other running totals: noticed, asked about, and taken apart."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import pairwise

from django.utils.translation import gettext as _

from acceptance.engine.checks import ROUNDING
from acceptance.journal_files.log import Log
from acceptance.journal_files.outcomes import has_statuses
from core.tables.measures import RUNNING_TOTAL
from core.tables.questions import Question

# The odds against rows rising by chance, past which the rise wants a reason. Under the heading
# that the manual gives for single stretches, it must be far higher.
_ODDS, _ODDS_IF_NAMED, _ODDS_IF_TOTAL, _ODDS_FOR_A_NOTE = 20, 10_000, 1.5, 5
_METER_STEP = 0.1
"""A meter's steps are no more than this share of what it shows."""
_MOST_TIES = 0.2
_ACCRUING = re.compile(r"\b(?:age|elapsed|running|eti)\b")
_NOT_TOTALS = ("between", "tbf", "между", "duration")

Logged = Callable[[str], Mapping[tuple[str, str], float]]
"""Gives the campaign's hours, or its trials, by unit and part."""


def settle_running_totals(log: Log, logged: Logged) -> None:
    series = _series(log)
    counts = [name for name in ("failed", "failures") if name in log.table.columns]
    counts = [name for name in counts if _counts_are_totals(log, name, series)]
    for name in ("hours", "trials"):
        if name in log.table.columns and (name == "hours" or "hours" not in log):
            answer = log.table.options.choice("readings", _choices(name))
            if answer is None and _look_like_totals(log, name, series, bool(counts)):
                text = _(
                    "The numbers in %(heading)s look like running totals (cumulative, as an hour "
                    "meter or a counter shows them). Added up, they would count far too much. "
                    "What are they?"
                )
                answer = log.table.ask(Question("readings", text % log.named(name), _choices(name)))
            if answer in ("meter", "totals"):
                _take_apart(log, name, series, logged(name) if answer == "totals" else None)
    for name in counts:
        _take_apart(log, name, series, {})


def _choices(name: str) -> dict[str, str]:
    return {
        "meter": _("Meter readings: count what was added since each unit's first reading"),
        "totals": _("Totals since this test began: count what the journal does not have yet"),
        "stretches": _("Separate stretches: add them all up")
        if name == "hours"
        else _("Separate batches: add them all up"),
    }


def _series(log: Log) -> list[list[int]]:
    """The rows of each unit, in the order of their times or else of the file."""
    rows: dict[object, list[int]] = defaultdict(list)
    for index, key in enumerate(zip(log["unit"], log["part"], log["member"], strict=True)):
        if index not in log.skipped:
            rows[key].append(index)
    if "at" in log and all(log["at"][index] for some in rows.values() for index in some):
        for some in rows.values():
            some.sort(key=log["at"].__getitem__)
    return list(rows.values())


def _values(log: Log, name: str, series: Iterable[list[int]]) -> list[list[float]]:
    column = log[name]
    return [[column[index] for index in rows if column[index] is not None] for rows in series]


def _look_like_totals(
    log: Log, name: str, series: Sequence[list[int]], beside_totals: bool
) -> bool:
    words = log.words(name)
    if RUNNING_TOTAL.search(words):
        return True
    if "quantity" in log or "survivors" in log or any(word in words for word in _NOT_TOTALS):
        return False
    values = _values(log, name, series)
    if _creep(log, name, values):
        return True
    if not all(a <= b for some in values for a, b in pairwise(some)):
        return False
    if name == "hours" and _outrun_the_clock(log, series):
        return True
    odds = _log_odds_of_rising(values)
    if beside_totals or "total" in words.split():
        return odds > math.log(_ODDS_IF_TOTAL)
    ends = _log_odds_of_ends(log, series)
    if odds <= math.log(_ODDS_FOR_A_NOTE):
        return False
    if odds > math.log(_ODDS) and words != name and (ends or not _is_life_data(log)):
        return True
    if odds > math.log(_ODDS_IF_NAMED) and _log_likelihood_ratio(values) + ends > 0:
        return True
    note = _("The numbers in %(heading)s only ever rise. They were added up, not read as a meter.")
    log.notes.append(note % log.named(name))
    return False


def _creep(log: Log, name: str, values: Sequence[Sequence[float]]) -> bool:
    """Large numbers that move one way in small steps, as a meter's do, newest first or last."""
    steps = [(b - a) / max(a, b, 1) for some in values for a, b in pairwise(some)]
    if not steps or all(log["failed"]) or _is_life_data(log) or max(map(abs, steps)) > _METER_STEP:
        return False
    if min(steps) < 0 and (max(steps) > 0 or "at" in log):
        return False
    least = min(min(some) for some in values if some)
    is_too_small = name == "hours" and (least <= 24 or "at" in log)
    return not is_too_small and _log_odds_of_rising(values) > math.log(_ODDS)


def _outrun_the_clock(log: Log, series: Iterable[list[int]]) -> bool:
    """Whether most rows hold more hours than had passed, while their increase does not."""
    at, hours = log["at"], log["hours"]
    steps = [
        (hours[a], hours[b], (at[b] - at[a]) / timedelta(hours=1))
        for rows in series
        for a, b in pairwise(rows)
        if None not in (hours[a], hours[b], at[a], at[b]) and at[b] > at[a]
    ]
    # A bare date hides up to a day.
    telling = [new > old for old, new, passed in steps if new - old - 24 <= passed < new - ROUNDING]
    return any(telling) and 2 * len(telling) >= len(steps)


def _log_odds_of_rising(values: Sequence[Sequence[float]]) -> float:
    steps = sum(len(some) - 1 for some in values if some)
    rises = sum(len(set(some)) - 1 for some in values if some)
    if steps - rises > _MOST_TIES * steps:
        return 0.0
    return sum(math.lgamma(len(set(some)) + 1) for some in values)


def _log_likelihood_ratio(values: Iterable[Sequence[float]]) -> float:
    """For a constant failure rate: the times of events, against gaps that were sorted by size."""
    return sum(
        len(some) * math.log(sum(some) / some[-1]) - math.lgamma(len(some) + 1)
        for some in values
        if some and some[0] >= 0 and some[-1] > 0
    )


def _log_odds_of_ends(log: Log, series: Iterable[list[int]]) -> float:
    """Ages at failure end with the age at which watching stopped; sorted gaps rarely do."""
    failed, odds = log["failed"], 0.0
    for rows in series:
        if not all(failed[index] for index in rows[:-1]):
            return 0.0
        odds += 0 if failed[rows[-1]] else math.log(len(rows))
    return odds


def _is_life_data(log: Log) -> bool:
    """Such data has a status and an item a row, and is usually sorted by its hours."""
    may_accrue = "unit" in log or "member" in log or _ACCRUING.search(log.words("hours"))
    return has_statuses(log) and not may_accrue


def _counts_are_totals(log: Log, name: str, series: Sequence[list[int]]) -> bool:
    choices = {
        "totals": _("Running totals, or the failures' numbers: count each increase"),
        "each": _("Each row's own failures: add them all up"),
    }
    if answer := log.table.options.choice("failure_counts", choices):
        return answer == "totals"
    if RUNNING_TOTAL.search(log.words(name)):
        return True
    values = [[int(value) for value in some] for some in _values(log, name, series)]
    if "quantity" in log or not all(a <= b for some in values for a, b in pairwise(some)):
        return False
    is_numbering = any(len(some) > 2 for some in values) and all(
        some == list(range(1, len(some) + 1)) for some in values
    )
    if not is_numbering and max((len(set(some)) for some in values), default=0) < 5:
        return False
    text = _("The failures in %(heading)s only ever rise, like a running total. What are they?")
    return log.table.ask(Question("failure_counts", text % log.named(name), choices)) == "totals"


def _take_apart(
    log: Log,
    name: str,
    series: Iterable[list[int]],
    logged: Mapping[tuple[str, str], float] | None,
) -> None:
    """Put each increase in place of its total. Without `logged`, the first reading is the zero."""
    totals, steps, starts = log[name], list(log[name]), list(log["started_at"])
    at, units, parts = log["at"], log["unit"], log["part"]
    for rows in ([index for index in some if totals[index] is not None] for some in series):
        if not rows:
            continue
        before = totals[rows[0]]
        if logged is not None:
            key = (units[rows[0]] or "", parts[rows[0]] or "")
            before = 0 if "member" in log else logged.get(key, 0)
        elif not (log["failed"][rows[0]] or log["failures"][rows[0]]):
            log.skipped.add(rows[0])
        for earlier, index in zip([None, *rows], rows, strict=False):
            steps[index] = round(totals[index] - before, 9)
            if steps[index] < 0:
                text = _(
                    "This total is below the %(before)s that came before it for this unit. "
                    "Rows without dates must have the oldest first."
                )
                log.refuse(index, name, text % {"before": f"{before:,.10g}"})
                continue
            before = totals[index]
            if name == "hours" and earlier is not None and at[earlier] and at[index]:
                has_room = steps[index] * 3600 <= at[index].timestamp() - at[earlier].timestamp()
                starts[index] = starts[index] or (at[earlier] if has_room else None)
    log[name] = steps
    if name == "hours" and any(starts):
        log["started_at"] = starts
    text = _("%(heading)s was read as running totals, of which each increase counts.")
    if logged is None:
        text = _(
            "%(heading)s was read as a meter: what came before a unit's first row is not counted."
        )
    log.notes.append(text % log.named(name))
