"""The columns of a journal file."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.journal_files import cells
from acceptance.journal_files.headings import OUTCOME_HEADINGS, headings_of
from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import terms_of
from acceptance.services.drafts import loggable_kinds
from core.tables import kinds
from core.tables.cells import Cell
from core.tables.cells import Kind as CellKind
from core.tables.columns import Column
from plans.engine.indicators import Kind

_MOMENT = replace(kinds.DATETIME, or_clock=True)
_OF_EXPORTS = ("number", "voids", "voided_by", "target", "primary", "position")


@dataclass(frozen=True)
class _UnitsByJournalName(cells.KnownUnits):
    """A corrected serial is read as the journal has it, so that running totals find its hours."""

    corrected: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, campaign: Campaign) -> cells.KnownUnits:
        corrected = campaign.corrected_serials
        roster = frozenset([*campaign.roster, *corrected.values()])
        if not corrected:
            return cells.KnownUnits(roster=roster)
        return cls(roster=roster, corrected=tuple(corrected.items()))

    def read(self, cell: Cell) -> str:
        serial = super().read(cell)
        return next((old for old, new in self.corrected if new == serial), serial)


def journal_columns(campaign: Campaign) -> list[Column]:
    """The columns for this campaign. Which are needed depends on the others that a file has."""
    all_terms = terms_of(campaign)
    loggable = loggable_kinds(all_terms)
    has_runs, has_trials = EntryKind.RUN in loggable, EntryKind.TRIALS in loggable
    only_repairs = all(terms.indicator == "mttr" for terms in all_terms)
    columns = [
        _column(
            "unit",
            _UnitsByJournalName.of(campaign),
            _("Unit"),
            _("The serial number of one of the campaign's units."),
            by_cells=True,
            usual=len(campaign.roster) > 1,
        ),
        *(_run_columns(only_repairs, alone=not has_trials) if has_runs else ()),
        *(_trial_columns(alone=not has_runs) if has_trials else ()),
        _column(
            "at",
            _MOMENT,
            _("End time"),
            _("When it ended. Without times, each unit's rows follow one another."),
            example="2026-03-02 16:00",
        ),
        _column("time", kinds.TIME, _("Time of day"), _("If the date has a column of its own.")),
        _column("description", kinds.TEXT, _("Description"), _("What happened.")),
    ]
    if campaign.kind == Kind.SYSTEM:
        help_text = _("The part that the row's hours and failure belong to; empty for the whole.")
        columns.append(_column("part", kinds.SERIAL, _("Part"), help_text))
    rarer = [
        *_rarer_columns(has_runs, has_trials, one_unit=len(campaign.roster) == 1),
        *_export_columns(),
    ]
    return columns + [replace(column, extra=True) for column in rarer]


def _run_columns(only_repairs: bool, alone: bool) -> list[Column]:
    failed = _column(
        "failed",
        cells.FAILURES,
        _("Failed"),
        _("Yes or F if the stretch ended in a failure; no, S or empty if not; or their number."),
        default=False,
        other_kinds=OUTCOME_HEADINGS,
        adds_up=True,
        by_cells=True,
        usual=True,
    )
    return [
        _column(
            "hours",
            kinds.HOURS,
            _("Hours"),
            _("The length of one stretch of operation. A start and an end time do as well."),
            example="7.5, 7:30, 7h 30m",
            adds_up=True,
            alone=not only_repairs,
            usual=not only_repairs,
        ),
        failed if alone else replace(failed, synonyms=("fail", "отказал"), patterns=()),
        _column(
            "repair_hours",
            kinds.HOURS,
            _("Repair time"),
            _("How long that failure took to repair."),
            adds_up=True,
            alone=only_repairs,
        ),
        _column("started_at", _MOMENT, _("Start time"), _("When the stretch began.")),
    ]


def _trial_columns(alone: bool) -> list[Column]:
    outcomes = OUTCOME_HEADINGS if alone else {}
    return [
        _column(
            "trials",
            cells.TRIALS,
            _("Trials"),
            _("The trials in one batch. Without this column, each row is one trial."),
            adds_up=True,
        ),
        _column(
            "failures",
            cells.FAILED_TRIALS,
            _("Failures"),
            _("How many of them failed; for a single trial, pass or fail."),
            other_kinds=outcomes,
            adds_up=True,
            by_cells=alone,
            usual=True,
        ),
        _column(
            "positions",
            kinds.TEXT,
            _("Failed trials' numbers"),
            _("Which of them failed."),
            example="3 17",
        ),
    ]


def _rarer_columns(has_runs: bool, has_trials: bool, one_unit: bool) -> list[Column]:
    quantity = _("In grouped data, how many items the row stands for.")
    columns = [
        _column("quantity", cells.COUNT, _("Quantity"), quantity, adds_up=True),
        _column("day", kinds.DATE, _("Day"), _("The date, if start and end are times of day.")),
        _column(
            "struck_out",
            kinds.YES_NO,
            _("Struck out"),
            _("Yes for a row that the file itself marks as void."),
            other_kinds={"valid": kinds.YES_NO.opposite()},
        ),
    ]
    if one_unit:
        help_text = _("Tells items apart in running totals, if the campaign's unit is a whole lot.")
        columns.append(_column("member", kinds.TEXT, _("Item of the lot"), help_text))
    if has_trials:
        help_text = _("How many trials passed, in place of the trials or the failures.")
        columns.append(_column("passes", kinds.INTEGER, _("Passes"), help_text, adds_up=True))
    if has_runs:
        survivors = _("In grouped data, how many items reached these hours without a failure.")
        reading = _("With the other reading, in place of the hours.")
        replaced = _("Yes if the failed unit was replaced by a new one, no if it was repaired.")
        columns += [
            _column("replaced", cells.REPLACED, _("Replaced"), replaced),
            _column("survivors", cells.COUNT, _("Survivors"), survivors, adds_up=True),
            _column("start_day", kinds.DATE, _("Start day"), _("If it differs from the end's.")),
            _column("paused_hours", kinds.HOURS, _("Stops"), _("Between the start and the end.")),
            _column("activity", cells.ACTIVITIES, _("Activity"), _("Run, idle or repair.")),
            _column("meter_start", kinds.HOURS, _("Meter at start"), reading),
            _column("meter_end", kinds.HOURS, _("Meter at end"), reading),
        ]
    return columns


def _export_columns() -> list[Column]:
    help_text = _("Run, failure or trials, in a file with one entry a row, as an export has.")
    return [
        _column("kind", cells.ENTRY_KINDS, _("Kind of entry"), help_text),
        *(Column(name, kinds.INTEGER, only_with="kind") for name in _OF_EXPORTS),
        *(Column(name, kinds.TEXT, only_with="kind") for name in ("ground", "indicator")),
        Column("arrangement", cells.LAYOUTS, only_with="kind"),
        *(Column(name, kinds.YES_NO, only_with="kind") for name in ("successful", "within_run")),
    ]


def _column(name: str, kind: CellKind, label: str, help_text: str, **more: Any) -> Column:
    return Column(name, kind, label=label, help=help_text, **(headings_of(name) | more))
