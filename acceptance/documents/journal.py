"""The protocol's lists: the failures, the exclusions, and the journal itself."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import accumulate

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acceptance.documents.case import Case
from acceptance.engine import evidence, second_thoughts, wording
from acceptance.engine.events import EntryKind, Failure, Layout
from acceptance.engine.timeline import counted
from acceptance.engine.verdict import failures_in_order
from acceptance.models.journal import HAS_FAILED, LAYOUT_LABELS, Entry, EntryQuerySet
from acceptance.models.review import GROUND_LABELS
from core.engine.numbers import fixed
from core.pdf.document import Column, Document, Row
from plans.engine.indicators import INDICATORS, Kind

MOST_ROWS = 5000
"""About 120 pages. A longer list prints its two ends; the evidence files hold all of it."""
MOST_LISTED = 30


def add_failures(document: Document, case: Case) -> None:
    document.section(_("Failures"))
    failed = case.standing_entries.filter(HAS_FAILED).select_related("card")
    entries = _both_ends(document, failed.order_by("at", "number"))
    if not entries:
        document.text(_("None were logged."))
        return
    columns = [
        Column(_("Entry"), 1.1, "right"),
        Column(_time_heading(), 2.5),
        Column(_("Unit"), 2),
        Column(_("Description"), 5.4),
        *([Column(_("At test hour"), 1.7, "right")] if _counts_hours(case) else []),
        Column(_("Repair, h"), 1.5, "right"),
        Column(_("Counted"), 3.3),
    ]
    document.table(columns, _failure_rows(case, entries))
    if case.exclusions:
        _add_exclusions(document, case)


def effect_of_exclusions(case: Case) -> str:
    counted = case.outcome_with_excluded.verdict
    return second_thoughts.effect_of_exclusions(counted, case.decision.verdict)


def exclusion_sentences(case: Case) -> Iterator[str]:
    text = _("The failure in entry %(target)s: %(ground)s %(reason)s (agreed by %(name)s)")
    for entry in _exclusion_entries(case):
        names = {"ground": _ground(entry), "reason": entry.reason, "name": entry.entered_by}
        yield text % {"target": entry.target, **names}
    if case.exclusions:
        yield effect_of_exclusions(case)


def void_sentences(case: Case) -> Iterator[str]:
    """Those that took a failure away come first."""
    voider_of = {event.voids: event.number for event in case.events if event.voids}
    voids = case.entries.filter(voids__isnull=False).values("voids")
    gone = case.entries.filter(number__in=voids)
    listed = [*gone.filter(HAS_FAILED)[:MOST_LISTED], *gone.exclude(HAS_FAILED)[:MOST_LISTED]]
    listed = listed[:MOST_LISTED]
    voiders = case.entries.filter(number__in=[voider_of[entry.number] for entry in listed])
    by_target = {entry.voids: entry for entry in voiders.select_related("entered_by")}
    for entry in listed:
        voider = by_target[entry.number]
        names = {"number": entry.number, "unit": entry.unit, "name": voider.entered_by}
        heading = _("Entry %(number)s, unit %(unit)s:") if entry.unit else _("Entry %(number)s:")
        if voider.kind == EntryKind.VOID:
            change = [_("Voided by %(name)s.") % names, _("Reason: %s") % voider.reason]
        else:
            change = [_("Corrected by %(name)s to:") % names, *_account(voider)]
        yield " ".join([heading % names, *_account(entry), *change])
    if more := len(voider_of) - len(listed):
        yield _("And %s more, which the journal shows.") % fixed(more)


def add_journal(document: Document, case: Case) -> None:
    document.annex(_("Journal"))
    voided_by = {event.voids: event.number for event in case.events if event.voids}
    document.note(
        _(
            "In the order of entry, as it stood when the decision was issued. Entries from after "
            "the decision was reached do not change it. Voided entries are grey, and do not count."
        )
    )
    columns = [
        Column(_("Entry"), 1.1, "right"),
        Column(_time_heading(), 2.5),
        Column(_("Unit"), 2),
        Column(_("What happened"), 7.7),
        Column(_("Entered by"), 2.5),
    ]
    rows = []
    for entry in _both_ends(document, case.entries):
        words = list(_account(entry))
        if voider := voided_by.get(entry.number):
            words.insert(0, _("VOIDED by entry %s.") % voider)
        cells = (*_identity(entry), " ".join(words), entry.entered_by or "Proofhouse")
        rows.append(Row(cells, bold=entry.has_failed and not voider, muted=bool(voider)))
    document.table(columns, rows)


def _both_ends(document: Document, entries: EntryQuerySet) -> list[Entry]:
    entries = entries.prefetch_related("entered_by")
    count, half = entries.count(), MOST_ROWS // 2
    if count <= MOST_ROWS:
        return list(entries)
    text = _(
        "Of %(count)s entries, the first and the last %(half)s are printed. All are in the "
        "evidence file %(file)s, whose digest this protocol states."
    )
    names = {"count": fixed(count), "half": fixed(half), "file": evidence.JOURNAL}
    document.notice(text % names, tone="neutral")
    return [*entries[:half], *entries[count - half :]]


def _failure_rows(case: Case, entries: Sequence[Entry]) -> Iterator[Row]:
    terms, crossing = case.deciding.terms, case.deciding.finding.crossing
    events = {event.number: event for event in counted(case.events, terms.indicator)}
    volumes = dict(failures_in_order(terms, case.events))
    sizes = {number: getattr(events[number], "failures", 1) for number in volumes}
    so_far = dict(zip(sizes, accumulate(sizes.values()), strict=True))
    last = crossing.totals.failures if crossing else math.inf
    for entry in sorted(entries, key=lambda entry: so_far.get(entry.number, math.inf)):
        event, size = events.get(entry.number), sizes.get(entry.number, 0)
        if not size:
            status = _("No: excluded") if event is None or entry.trials else _("No")
        elif so_far[entry.number] - size >= last:
            status = _("No: after the decision")
        elif so_far[entry.number] > last:
            status = _("Up to the decision")
        elif size != (entry.failures or 1):
            status = _("%s; the rest excluded") % size
        else:
            status = _("Yes")
        repair = event.repair_hours if isinstance(event, Failure) else entry.repair_hours
        about = (entry.trials and _batch(entry), entry.part and _part(entry), entry.description)
        lines = [" ".join(str(each) for each in about if each), *_findings(entry)]
        words = "\n".join(filter(None, lines)) or None
        volume = [fixed(volumes.get(entry.number))] if _counts_hours(case) else []
        yield Row((*_identity(entry), words, *volume, fixed(repair, 3), status))


def _counts_hours(case: Case) -> bool:
    return case.deciding.terms.kind is Kind.HOURS


def _findings(entry: Entry) -> Iterator[str]:
    """What the failure's card says at issue."""
    if card := getattr(entry, "card", None):
        for name in ("mode", "cause", "corrective_action"):
            if text := getattr(card, name):
                yield f"{capfirst(card._meta.get_field(name).verbose_name)}: {text}"


def _add_exclusions(document: Document, case: Case) -> None:
    document.subsection(_("Excluded failures"))
    columns = [
        Column(_("Entry"), 1.1, "right"),
        Column(_("Ground"), 4.5),
        Column(_("Reason"), 7.5),
        Column(_("Agreed by"), 2.7),
    ]
    document.table(
        columns,
        (
            (entry.target, _ground(entry), entry.reason, entry.entered_by)
            for entry in _exclusion_entries(case)
        ),
    )
    document.text(effect_of_exclusions(case))


def _exclusion_entries(case: Case) -> list[Entry]:
    in_force = {exclusion.number for exclusion in case.exclusions}
    entries = case.entries.filter(kind=EntryKind.EXCLUSION).prefetch_related("entered_by")
    return [entry for entry in entries if entry.number in in_force]


def _identity(entry: Entry) -> tuple[object, ...]:
    time = _("not given") if entry.unit and entry.at == entry.entered_at else _time(entry.at)
    return entry.number, time, entry.unit


def _account(entry: Entry) -> Iterator[str]:
    """Whatever the entry's columns hold, as short sentences."""
    if entry.hours is not None:
        since = _(" from %s") % _time(entry.started_at) if entry.started_at else ""
        yield _("Run of %(hours)s h%(since)s.") % {"hours": fixed(entry.hours, 4), "since": since}
    else:
        yield _batch(entry) if entry.trials else f"{entry.get_kind_display()}."
    if entry.part:
        yield _part(entry)
    if entry.successful is not None:
        yield _("Successful.") if entry.successful else _("Not successful.")
    if entry.replaced is not None:
        yield _("Replaced.") if entry.replaced else _("Only repaired.")
    if entry.arrangement:
        yield f"{LAYOUT_LABELS[Layout(entry.arrangement)]}."
    if entry.target:
        yield _("Concerns entry %s.") % entry.target
    if entry.ground:
        yield _ground(entry)
    if entry.repair_hours is not None:
        yield _("Repaired in %s h.") % fixed(entry.repair_hours, 4)
    if entry.voids:
        yield _("Voids entry %s.") % entry.voids
    if entry.description and not entry.has_failed:  # a failure's is in the list of failures
        yield entry.description
    if entry.reason:
        yield _("Reason: %s") % entry.reason


def _batch(entry: Entry) -> str:
    trials = ngettext("%s trial", "%s trials", entry.trials or 0) % fixed(entry.trials)
    places = _(" (at %s)") % ", ".join(map(str, entry.positions)) if entry.positions else ""
    return f"{trials}, {wording.failures(entry.failures or 0)}{places}."


def _part(entry: Entry) -> str:
    return _("Part: %s.") % entry.part


def _ground(entry: Entry) -> str:
    details = [
        GROUND_LABELS[entry.ground],
        entry.primary and _("primary failure: entry %s") % entry.primary,
        entry.position and _("trial %s of the batch") % entry.position,
        entry.indicator and _("only for: %s") % _(INDICATORS[entry.indicator].label),
    ]
    return "; ".join(str(detail) for detail in details if detail) + "."


def _time_heading() -> str:
    return _("Time (%s)") % timezone.get_current_timezone_name()


def _time(when: datetime) -> str:
    return f"{timezone.localtime(when):%Y-%m-%d %H:%M}"
