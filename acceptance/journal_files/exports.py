"""Files with one entry a row, as the journal's export has them."""

from dataclasses import fields
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.events import EVENTS, EntryKind, Event, field_names, required_names
from acceptance.engine.timeline import counted
from acceptance.journal_files.log import Log, Numbered
from acceptance.journal_files.stretches import read_positions
from acceptance.services.drafts import Draft

_FACTS = frozenset(
    {EntryKind.RUN, EntryKind.FAILURE, EntryKind.TRIALS, EntryKind.SWITCHOVER}
    | {EntryKind.DETECTION, EntryKind.IDLE, EntryKind.WITHDRAWAL}
)
_AMENDMENTS = frozenset({EntryKind.REPAIR, EntryKind.EXCLUSION, EntryKind.VOID})
_DRAFTED = frozenset(field.name for field in fields(Draft)) - {"voids"}
_OPEN = {"at": None, "unit": ""}


def drafts_of_entries(log: Log, indicator: str) -> Numbered:
    """What stands once voids, later repair times and exclusions are carried out."""
    events: list[Event] = []
    rows: dict[int, int] = {}
    for index, kind in enumerate(log["kind"]):
        number = log["number"][index] or -log.numbers[index]
        if kind is None:
            log.refuse(index, "kind", _("A value is needed here."))
        elif number in rows:
            log.refuse(index, "number", _("An earlier row has this number too."))
        elif kind == EntryKind.ARRANGEMENT and not log["voided_by"][index]:
            log.arrangement = log["arrangement"][index] or ""
        elif kind in _FACTS | _AMENDMENTS and not log["voided_by"][index]:
            rows[number] = index
            events += _event(log, index, number)
    standing = counted(events, indicator)
    for event in standing:
        index = rows[event.number]
        values = {
            name: getattr(event, name) for name in field_names(event.kind) if name in _DRAFTED
        }
        description = log["description"][index] or ""
        yield log.numbers[index], Draft(kind=event.kind, description=description, **values)
    _note_the_rest(log, {rows[event.number] for event in standing})


def _event(log: Log, index: int, number: int) -> list[Event]:
    kind = log["kind"][index]
    given: dict[str, Any] = {name: log[name][index] for name in field_names(kind)}
    given = {name: value for name, value in given.items() if value is not None}
    given = {name: _OPEN[name] for name in field_names(kind) if name in _OPEN} | given
    try:
        if "positions" in given:
            given["positions"] = tuple(read_positions(given["positions"]))
    except ValueError as error:
        log.refuse(index, "positions", str(error))
    for name in set(required_names(kind)) - given.keys() - {"number"}:
        log.refuse(index, name, _("A value is needed here."))
    for name in ("hours", "trials", "failed"):
        is_implied = name == "failed" and kind in (EntryKind.FAILURE, EntryKind.TRIALS)
        if log[name][index] and name not in given and not is_implied:
            log.refuse(index, name, _("An entry of kind “%s” has no such field.") % kind)
    given["number"] = number
    return [] if index in log.skipped else [EVENTS[kind](**given)]


def _note_the_rest(log: Log, taken: set[int]) -> None:
    rest = sorted(set(range(len(log.numbers))) - taken - log.skipped)
    if not rest:
        return
    text = _(
        "Voided entries, excluded failures and rows that only amend or confirm others "
        "were left out: rows %(rows)s."
    )
    log.notes.append(text % {"rows": log.listed(rest)})
