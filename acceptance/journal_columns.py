"""The columns of a journal file, with the headings that people give them."""

from dataclasses import replace

from django.utils.translation import gettext as _

from acceptance.engine.events import EntryKind
from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import terms_of
from acceptance.services.drafts import loggable_kinds
from core.tables import kinds
from core.tables.columns import Column
from core.tables.words import FAIL, NO, PASS, YES, Words
from plans.engine.indicators import Kind

_SYNONYMS = {
    "unit": "serial, serial number, serial no, s/n, unit id, unit no, unit number, unit serial, "
    "instrument, device, item, asset, изделие, номер изделия, № изделия, образец, прибор, "
    "заводской номер, заводской №, зав. №, серийный номер, серийный №, экземпляр, единица, "
    "объект, устройство, блок",
    "hours": "hrs, h, hour, operating hours, operating time, run hours, running hours, hours run, "
    "run time, running time, test hours, uptime, duration, наработка, часы, часов, часы работы, "
    "время работы, время наработки, продолжительность, длительность",
    "failed": "failure, fail, fault, is failure, ended in failure, отказ, отказал, был отказ, сбой",
    "at": "date, datetime, date and time, timestamp, when, end, ended, ended at, end time, "
    "finished, дата, дата и время, окончание, время окончания, дата окончания",
    "time": "time of day, время",
    "started_at": "start, started, start time, начало, время начала",
    "repair_hours": "repair, repair time, repair hrs, time to repair, downtime, ремонт, "
    "время ремонта, часы ремонта, время восстановления, восстановление",
    "trials": "trial count, number of trials, tests, cycles, demands, attempts, испытания, "
    "испытаний, число испытаний, количество испытаний, опыты, опытов, циклы, циклов",
    "failures": "failure count, number of failures, failed trials, fails, отказы, отказов, "
    "число отказов, количество отказов",
    "positions": "failure positions, номера отказов",
    "part": "component, block, часть, элемент, узел",
    "description": "note, notes, comment, comments, remark, remarks, details, symptom, описание, "
    "описание отказа, примечание, примечания, комментарий",
}
# "Yes" under "Result" could mean either, and under "Passed" it means no failure.
_OUTCOME_HEADINGS = {
    **dict.fromkeys(
        ("result", "outcome", "status", "pass/fail", "результат", "исход"), Words.of(FAIL, PASS)
    ),
    **dict.fromkeys(("passed", "годен", "исправен"), Words.of(NO + FAIL, YES + PASS)),
}


def journal_columns(campaign: Campaign) -> list[Column]:
    """The columns for this campaign. One whose absence would hide failures is required."""
    all_terms = terms_of(campaign)
    loggable = loggable_kinds(all_terms)
    has_runs, has_trials = EntryKind.RUN in loggable, EntryKind.TRIALS in loggable
    needs_hours = not has_trials and any(terms.indicator != "mttr" for terms in all_terms)
    columns = [
        Column(
            "unit",
            kinds.SERIAL,
            required=len(campaign.roster) > 1,
            help=_("The serial number of one of the campaign's units."),
        ),
        *(_run_columns(needs_hours, alone=not has_trials) if has_runs else ()),
        *(_trial_columns(alone=not has_runs) if has_trials else ()),
        Column(
            "at",
            kinds.DATETIME,
            help=_("When it ended. Without it, rows count in the file's order, as of now."),
            example="2026-03-02 16:00",
        ),
        Column("time", kinds.TIME, help=_("The time of day, if the date has a column of its own.")),
        Column("description", kinds.TEXT, help=_("What happened.")),
    ]
    if campaign.kind == Kind.SYSTEM:
        help_text = _("The part that the row's hours and failure belong to; empty for the whole.")
        columns.append(Column("part", kinds.SERIAL, help=help_text))
    return [
        replace(column, synonyms=(*_SYNONYMS[column.name].split(", "), *column.synonyms))
        for column in columns
    ]


def _run_columns(needs_hours: bool, alone: bool) -> list[Column]:
    return [
        Column(
            "hours",
            kinds.HOURS,
            required=needs_hours,
            help=_("The length of one stretch of operation."),
            example="7.5, 7:30",
        ),
        Column(
            "failed",
            kinds.FAILED,
            required=True,
            allow_blank=True,
            default=False,
            synonyms=("failures", "отказы") if alone else (),
            other_kinds=_OUTCOME_HEADINGS,
            help=_("Yes if the stretch ended in a failure; otherwise no, or empty."),
        ),
        Column("repair_hours", kinds.HOURS, help=_("How long that failure took to repair.")),
        Column("started_at", kinds.DATETIME, help=_("Spreads the hours evenly up to the end.")),
    ]


def _trial_columns(alone: bool) -> list[Column]:
    return [
        Column("trials", kinds.INTEGER, required=alone, help=_("The trials in one batch.")),
        Column(
            "failures",
            kinds.INTEGER,
            required=True,
            allow_blank=True,
            synonyms=("failed", "отказ") if alone else (),
            help=_("How many of them failed."),
        ),
        Column("positions", kinds.TEXT, help=_("Which of them failed."), example="3 17"),
    ]
