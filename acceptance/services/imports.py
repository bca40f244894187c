"""Journal files: a row is one stretch of operation, or one batch of trials."""

import re
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Submission
from acceptance.queries.recomputation import terms_of
from acceptance.services.drafts import Draft, DraftError, Vetting, loggable_kinds
from acceptance.services.journal import import_entries
from core.models.accounts import User
from core.roles import Action, require
from core.tables.cells import CellError
from core.tables.dates import localise
from core.tables.problems import BadRowsError, RowProblems
from core.tables.reader import Row, Table


class RowError(ValueError):
    """Raised with the column at fault and the message."""


def import_journal(actor: User, campaign: Campaign, table: Table) -> Submission:
    """Log all the rows of a table read by `journal_columns`, or list every bad one."""
    require(actor, Action.LOG_ENTRY)
    problems = RowProblems()
    filled = {name for name in ("unit", "at") if any(row.values.get(name) for row in table.rows)}
    drafts: list[Draft] = []
    row_numbers: list[int] = []
    for row in table.rows:
        try:
            _check_filled(row, filled)
            found = list(_drafts_of(row, _time_of(row, table)))
        except RowError as error:
            column, message = error.args
            problems.add(row.number, table.columns.get(column, column), message)
        else:
            drafts += found
            row_numbers += [row.number] * len(found)
    try:
        if not problems.found:
            return import_entries(
                actor, campaign, drafts, digest=table.fingerprint, on_repeat=table.confirm_repeat
            )
        # Nothing can be logged now, but the faults of the other rows belong in the same list.
        all_terms = terms_of(campaign)
        vetting = Vetting(campaign, all_terms, loggable_kinds(all_terms))
        vetting.events(drafts, campaign.entry_count + 1)
    except DraftError as error:
        # A row's run and failure share their unit and time, and so their faults.
        faults = ((row_numbers[place], name, text) for place, name, text in error.faults)
        for number, name, text in dict.fromkeys(faults):
            problems.add(number, table.columns.get(name, name), text)
    raise BadRowsError(problems.found)


def _check_filled(row: Row, filled: set[str]) -> None:
    """A row without a time would count as of now, out of order; one without a unit is a total."""
    for name in sorted(filled):
        if row[name] is None:
            raise RowError(name, _("Other rows have a value here, so this one needs it too."))


def _time_of(row: Row, table: Table) -> datetime | None:
    at: datetime | None = row["at"]
    if row["time"] is None:
        return at
    if at is None or at.time() not in (time(), row["time"]):
        raise RowError("time", _("A time of day needs a date without a time beside it."))
    try:
        return localise(datetime.combine(at.date(), row["time"]), table.options.zone)
    except CellError as error:
        raise RowError("time", str(error)) from None


def _drafts_of(row: Row, at: datetime | None) -> Iterator[Draft]:
    cell = row.values.get
    common: dict[str, Any] = {"unit": cell("unit") or "", "at": at, "part": cell("part") or ""}
    description, failed = cell("description") or "", cell("failed")
    if cell("repair_hours") and not failed:
        raise RowError("repair_hours", _("The row has a repair time but no failure."))
    if cell("hours") is None and cell("trials") is None and not failed:
        raise RowError("", _("The row has no hours, trials or failure."))
    if cell("failures") and cell("trials") is None:
        raise RowError("trials", _("The row has failed trials but no number of trials."))
    if cell("hours") is not None:
        yield Draft(
            kind=EntryKind.RUN,
            hours=cell("hours"),
            started_at=cell("started_at"),
            description="" if failed else description,
            **common,
        )
    if cell("trials") is not None:
        try:
            positions = read_positions(cell("positions") or "")
        except ValueError as error:
            raise RowError("positions", str(error)) from None
        yield Draft(
            kind=EntryKind.TRIALS,
            trials=cell("trials"),
            failures=cell("failures"),
            positions=positions,
            description=description,
            **common,
        )
    if failed:
        yield Draft(
            kind=EntryKind.FAILURE,
            repair_hours=cell("repair_hours"),
            description=description,
            **common,
        )


def read_positions(text: str) -> list[int]:
    """The numbers in "3, 17 40"."""
    numbers = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch(r"[0-9]{1,10}", number) for number in numbers):
        raise ValueError(_("Write the numbers of the trials that failed, such as 3, 17."))
    return [int(number) for number in numbers]
