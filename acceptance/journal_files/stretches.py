"""Files in which a row is a stretch of operation or a batch of trials, of one item or several."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.journal_files.log import Log, Numbered
from acceptance.services.drafts import Draft

_DETAILS = (
    *("part", "at", "started_at", "description", "hours"),
    *("repair_hours", "replaced", "trials", "positions"),
)
_ROWS_REMEMBERED = 10_000


def check_rows(log: Log) -> None:
    # A row without a time would count out of order; one without a unit may be a total.
    for name in ("at", "unit"):
        if name in log and any(log[name]):
            log.refuse_blanks(name, _("Other rows have a value here, so this one needs it too."))
    names = ("hours", "failed", "repair_hours", "trials", "failures", "quantity")
    rows = enumerate(zip(*(log[name] for name in names), strict=True))
    for index, (hours, failed, repair_hours, trials, failures, quantity) in rows:
        if repair_hours and not failed:
            log.refuse(index, "repair_hours", _("The row has a repair time but no failure."))
        elif repair_hours and failed > 1:
            text = _("Several failures share this repair time. Give each a row of its own.")
            log.refuse(index, "repair_hours", text)
        elif hours is None and trials is None and not failed:
            log.refuse(index, "", _("The row has no hours, trials or failure."))
        elif failures and trials is None:
            log.refuse(index, "trials", _("The row has failed trials but no number of trials."))
        elif quantity == 0 and (failed or failures):
            log.refuse(index, "quantity", _("The row has failures but no items."))


def drafts_of_stretches(log: Log, units_in_turn: Sequence[str], within_run: bool) -> Numbered:
    """With `units_in_turn`, each item of the file is the next of these units. With `within_run`,
    a row's failures came somewhere in its hours, and not at their end."""
    turns = iter(units_in_turn)
    # Without times many rows are alike, and can share their drafts.
    remembered = 0 if "at" in log else _ROWS_REMEMBERED
    drafts_of = lru_cache(remembered)(partial(_drafts, within_run))
    columns = [log[name] for name in ("quantity", "unit", "failed", "failures")]
    details = zip(*(log[name] for name in _DETAILS), strict=True)
    rows = zip(count(), log.numbers, *columns, details)
    for index, number, quantity, unit, failed, failures, detail in rows:
        if index in log.skipped:
            continue
        shares = [(failed, failures)] if quantity is None else _shares(failed, failures, quantity)
        try:
            for own_failed, own_failures in shares:
                for draft in drafts_of(unit or next(turns, ""), own_failed, own_failures, detail):
                    yield number, draft
        except ValueError as error:
            log.refuse(index, "positions", str(error))


def _drafts(
    within_run: bool, unit: str, failed: int | None, failures: int | None, detail: tuple[Any, ...]
) -> list[Draft]:
    part, at, started_at, text, hours, repair_hours, replaced, trials, positions = detail
    common: dict[str, Any] = {"unit": unit, "at": at, "part": part or "", "description": text or ""}
    drafts = []
    if hours is not None:
        own = common | {"description": ""} if failed else common
        drafts.append(Draft(kind=EntryKind.RUN, hours=hours, started_at=started_at, **own))
    if trials is not None:
        places = read_positions(positions or "")
        drafts.append(
            Draft(
                kind=EntryKind.TRIALS, trials=trials, failures=failures, positions=places, **common
            )
        )
    if failed:
        own = common | {"repair_hours": repair_hours, "replaced": replaced}
        own["within_run"] = True if within_run and hours else None
        drafts += [Draft(kind=EntryKind.FAILURE, **own)] * failed
    return drafts


def _shares(failed: int | None, failures: int | None, items: int) -> list[tuple[Any, Any]]:
    """A row's failures and failed trials, dealt out among its items."""
    return [
        (failed and (failed + item) // items, failures and (failures + item) // items)
        for item in reversed(range(items))
    ]


def read_positions(text: str) -> list[int]:
    """The numbers in "3, 17 40", or in "[3, 17]"."""
    numbers = re.findall(r"[^\s,;]+", text.strip().removeprefix("[").removesuffix("]"))
    if not all(re.fullmatch(r"[0-9]{1,10}", number) for number in numbers):
        raise ValueError(_("Write the numbers of the trials that failed, such as 3, 17."))
    return [int(number) for number in numbers]
