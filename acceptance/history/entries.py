"""What was logged. An event holds only the entries' numbers, so they are read from the journal."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.models.journal import KIND_LABELS, Entry
from core.engine.numbers import number
from core.history import Change, Happening, Phrase, listed
from core.history.numbered import Numbered

JOURNAL = Numbered(
    Entry,
    "campaign_id",
    ("first_entry", "last_entry"),
    ("kind", "unit", "hours", "trials", "failures", "repair_hours", "target", "reason"),
)
_TOLD_SINGLY = 3
_CORRECTIONS_SHOWN = 5

_WORDS = {
    EntryKind.RUN: _("%(hours)s h on %(unit)s"),
    EntryKind.FAILURE: _("a failure of %(unit)s"),
    EntryKind.TRIALS: _("%(trials)s with %(failures)s on %(unit)s"),
    EntryKind.REPAIR: _("a repair of %(repair_hours)s h after failure %(target)s"),
    EntryKind.SWITCHOVER: _("a switch-over on %(unit)s"),
    EntryKind.DETECTION: _("a detection on %(unit)s"),
    EntryKind.IDLE: _("that %(unit)s is idle"),
    EntryKind.WITHDRAWAL: _("the withdrawal of %(unit)s"),
    EntryKind.ENROLMENT: _("the addition of %(unit)s"),
    EntryKind.EXCLUSION: _("the exclusion of failure %(target)s"),
    EntryKind.VOID: _("that entry %(voids)s is void"),
    EntryKind.ARRANGEMENT: _("the order in which the units ran"),
}


def logged(event: Happening) -> Phrase:
    rows = JOURNAL.rows(event)
    if rows and all(row.voids for row in rows):
        return _corrected(event, rows)
    return event.says(_("logged %(what)s in %(subject)s"), what=_summary(event))


def imported(event: Happening) -> Phrase:
    return event.says(_("imported %(what)s into %(subject)s"), what=_summary(event))


def units_added(event: Happening) -> Phrase:
    units = [row.unit for row in JOURNAL.rows(event)] or [_units(JOURNAL.count(event))]
    return event.says(_("added %(units)s to %(subject)s"), units=listed(units))


def stated(words: Any) -> Callable[[Happening], Phrase]:
    """For an event of one entry, whose columns the words may name and whose reason is quoted."""

    def says(event: Happening) -> Phrase:
        row = JOURNAL.rows(event)[0]
        target = JOURNAL.row(event, row.voids).target if row.voids else row.target
        return replace(event.says(words, target=target), reason=row.reason)

    return says


def voided(event: Happening) -> Phrase:
    if rows := JOURNAL.rows(event):
        return _corrected(event, rows)
    return event.says(_("voided %(what)s of %(subject)s"), what=_entries(JOURNAL.count(event)))


def _corrected(event: Happening, rows: list[Any]) -> Phrase:
    only_voids = all(row.kind == EntryKind.VOID for row in rows)
    words = (
        _("voided %(what)s of %(subject)s")
        if only_voids
        else _("corrected %(what)s of %(subject)s")
    )
    what = _entries(len(rows)) if rows[1:] else gettext("entry %s") % rows[0].voids
    changes = [
        Change(
            gettext("Entry %s") % row.voids,
            str(_entry(JOURNAL.row(event, row.voids))),
            gettext("void") if row.kind == EntryKind.VOID else str(_entry(row)),
        )
        for row in rows[:_CORRECTIONS_SHOWN]
    ]
    return replace(event.says(words, what=what), reason=rows[0].reason, changes=changes)


def _summary(event: Happening) -> Phrase | str:
    rows = JOURNAL.rows(event)
    if not rows:
        return _entries(JOURNAL.count(event))
    if len(rows) <= _TOLD_SINGLY:
        return listed(map(_entry, rows))
    units = list(dict.fromkeys(row.unit for row in rows if row.unit))
    where = listed(units) if len(units) <= _TOLD_SINGLY else _units(len(units))
    return Phrase(_("%(totals)s on %(units)s"), {"totals": listed(_totals(rows)), "units": where})


def _entry(row: Any) -> Phrase:
    words = _WORDS.get(row.kind) or f"“{KIND_LABELS[row.kind]}”"
    values = row._asdict()
    if row.kind == EntryKind.TRIALS:
        values |= {
            "trials": counted_trials(row.trials),
            "failures": counted_failures(row.failures or 0),
        }
    return Phrase(words, values)


def _totals(rows: list[Any]) -> Iterator[str]:
    kinds = Counter(row.kind for row in rows)
    if kinds.pop(EntryKind.RUN, 0):
        yield gettext("%s h") % number(sum(row.hours or 0 for row in rows), 8)
    if kinds.pop(EntryKind.TRIALS, 0):
        yield counted_trials(sum(row.trials or 0 for row in rows))
    if failures := kinds.pop(EntryKind.FAILURE, 0) + sum(row.failures or 0 for row in rows):
        yield counted_failures(failures)
    if others := kinds.total():
        if others == len(rows):
            yield _entries(others)
        else:
            yield ngettext("%s other entry", "%s other entries", others) % number(others)


def _entries(count: int) -> str:
    return ngettext("%s entry", "%s entries", count) % number(count)


def _units(count: int) -> str:
    return ngettext("%s unit", "%s units", count) % number(count)


def counted_trials(count: int) -> str:
    return ngettext("%s trial", "%s trials", count) % number(count)


def counted_failures(count: int) -> str:
    if not count:
        return gettext("no failure")
    return ngettext("%s failure", "%s failures", count) % number(count)
