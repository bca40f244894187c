"""A table, as the drafts that it would add to a campaign."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from django.db.models import Sum
from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind, Layout
from acceptance.journal_files.exports import drafts_of_entries
from acceptance.journal_files.groups import ask_about_quantity, settle_groups
from acceptance.journal_files.log import Log, Numbered
from acceptance.journal_files.outcomes import (
    counts_failures,
    has_statuses,
    note_remarks_of_failures,
    settle_failures,
    settle_struck_out,
    settle_trials,
)
from acceptance.journal_files.periods import settle_periods
from acceptance.journal_files.running_totals import settle_running_totals
from acceptance.journal_files.stops import settle_stops
from acceptance.journal_files.stretches import check_rows, drafts_of_stretches
from acceptance.journal_files.times import settle_times
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.queries.recomputation import terms_of
from acceptance.services.drafts import Draft, DraftError
from core.tables.problems import BadRowsError, Problem
from core.tables.questions import Question, UnsettledError
from core.tables.reader import Table

OPTIONS = (
    *("arrangement", "readings", "every_row", "word", "units"),
    *("failure_counts", "failures_of", "failed_trials", "struck_out"),
    *("dates", "stops", "hours_of"),
)


@dataclass(frozen=True)
class JournalFile:
    table: Table
    drafts: Sequence[Draft]
    rows: Sequence[int]
    """For each draft, the number of its row."""
    notes: Sequence[str]
    problems: Sequence[Problem]
    arrangement: str
    """How the rows without times are to be read, if that was answered or is plain."""
    arrangements: Sequence[Layout]
    """Otherwise, those between which a person should choose."""

    @property
    def hours(self) -> float:
        return sum(draft.hours or 0 for draft in self.drafts)

    @property
    def trials(self) -> int:
        return sum(draft.trials or 0 for draft in self.drafts)

    @property
    def failures(self) -> int:
        return sum(
            1 if draft.kind == EntryKind.FAILURE else draft.failures or len(draft.positions or ())
            for draft in self.drafts
        )

    def refusal(self, error: DraftError | None) -> BadRowsError:
        """Its own bad rows, and those of the drafts that the journal refuses."""
        titles = {column.name: column.title for column in self.table.declared}
        # A row's run and failure share their unit and time, and so their faults.
        problems = dict.fromkeys(
            Problem(self.rows[place], self.table.columns.get(name) or titles.get(name, ""), text)
            for place, name, text in (error.faults if error else ())
        )
        return BadRowsError([*self.problems, *problems])


def read_journal(campaign: Campaign, table: Table) -> JournalFile:
    """Raises the questions that the table, read by `journal_columns`, leaves open."""
    log = Log(table)
    settle_times(log)
    if "kind" in log:
        settle_periods(log)
        numbered = drafts_of_entries(log, campaign.indicator)
    else:
        numbered = _stretches(campaign, log)
    rows: list[int] = []
    drafts: list[Draft] = []
    for number, draft in numbered:
        rows.append(number)
        drafts.append(draft)
    undated_units = {draft.unit for draft in drafts if draft.at is None}
    answer = table.options.choice("arrangement", [layout.value for layout in Layout])
    arrangement = (answer or log.arrangement) if undated_units else ""
    choices = () if arrangement else _arrangements(log, len(undated_units))
    notes = [*table.notes, *log.notes]
    return JournalFile(table, drafts, rows, notes, log.problems.found, arrangement, choices)


def _arrangements(log: Log, undated_units: int) -> Sequence[Layout]:
    if undated_units > 1:
        return Layout.SIDE_BY_SIDE, Layout.ONE_AFTER_ANOTHER
    if undated_units and len(log.numbers) > 1 and has_statuses(log):
        return Layout.SEPARATE_ITEMS, Layout.AS_LISTED
    return ()


def _stretches(campaign: Campaign, log: Log) -> Numbered:
    only_trials, only_runs = not log.takes("hours"), not log.takes("trials")
    needs_hours = only_runs and any(terms.indicator != "mttr" for terms in terms_of(campaign))
    if needs_hours and "hours" not in log:
        lacking = ["hours"] if "failed" in log else ["hours", "failed"]
        raise UnsettledError([log.table.missing(name) for name in lacking])
    settle_struck_out(log)
    ask_about_quantity(log)
    if only_runs or "hours" in log or "repair_hours" in log:
        settle_failures(log)
        note_remarks_of_failures(log)
    settle_stops(log)
    settle_running_totals(log, partial(_logged, campaign))
    settle_periods(log)
    if only_trials or any(name in log for name in ("trials", "failures", "passes")):
        settle_trials(log)
    if needs_hours or only_trials:
        log.refuse_blanks("hours" if needs_hours else "trials")
    settle_groups(log)
    check_rows(log)
    if len(campaign.roster) == 1 and "hours" in log and any((n or 0) > 1 for n in log["quantity"]):
        log.arrangement = Layout.SEPARATE_ITEMS.value
    return drafts_of_stretches(log, _units_in_turn(campaign, log), counts_failures(log))


def _units_in_turn(campaign: Campaign, log: Log) -> list[str]:
    """Life data seldom has serial numbers. It can do without, if there is a unit for each item."""
    if len(campaign.roster) == 1:
        return []
    if "unit" in log:
        log.refuse_blanks("unit")
        return []
    questions = [log.table.missing("unit")]
    if (sum(filter(None, log["quantity"])) or len(log.numbers)) <= len(campaign.roster):
        text = _("If the file does not name the units, each of its items can be given one.")
        choices = {"in_turn": _("Give them the campaign's units, in the order of their serials")}
        if log.table.options.choice("units", choices):
            log.notes.append(_("The items were given the units in the order of their serials."))
            return sorted(campaign.roster)
        questions.append(Question("units", text, choices))
    raise UnsettledError(questions)


def _logged(campaign: Campaign, name: str) -> dict[tuple[str, str], float]:
    entries = Entry.objects.filter(campaign=campaign).standing().order_by()
    sums = entries.values_list("unit", "part").annotate(total=Sum(name))
    logged = {(unit, part): total or 0 for unit, part, total in sums}
    if len(campaign.roster) == 1:
        logged |= {("", part): total for (_unit, part), total in logged.items()}
    return logged
