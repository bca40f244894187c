"""From the stored record to the engine's inputs, and back to check what was decided."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.db.models import F
from django.utils.translation import gettext as _

from acceptance.engine import wording
from acceptance.engine.events import EVENTS, Event, event_from, field_names
from acceptance.engine.judgement import Judgement, Totals
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.signs import Sign, signs_of
from acceptance.engine.terms import Terms
from acceptance.engine.verdict import judge_all
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.journal import Entry, EntryQuerySet
from core.batches import each
from core.engine.numbers import fixed

TERMS_RELATIONS = ("plan", "further_plans", "units")
"""Prefetch these to read the terms of many campaigns in a fixed number of queries."""

EVENT_COLUMNS = (
    "kind",
    "entered_at",
    *sorted({name for kind in EVENTS for name in field_names(kind)}),
)


def terms_of(campaign: Campaign, rules: int | None = None) -> list[Terms]:
    """One for each of `campaign.plans`, or a single one without a rule. They name the `rules`
    that the campaign was last judged by, unless others are asked for."""
    terms = Terms(
        rule=None,
        units=tuple(unit.serial for unit in campaign.units.all() if not unit.joined_later),
        closes_at=campaign.closes_at,
        confirms=campaign.confirm_verdicts,
        rules=rules or campaign.rules,
    )
    judged = [replace(terms, rule=plan.rule) for plan in campaign.plans]
    return judged or [replace(terms, estimated=campaign.indicator)]


def events_of(campaign: Campaign, until: int | None = None) -> list[Event]:
    """The journal, or the part of it up to entry number `until`."""
    if until == 0:
        return []
    rows = _entries(campaign, until).values(*EVENT_COLUMNS)
    return [event_from(row) for row in each(rows, key="number")]


def judgements_of(
    campaign: Campaign, until: int | None = None, rules: int | None = None
) -> list[Judgement]:
    """Judge the record afresh, trusting nothing that the campaign has cached."""
    return judge_all(terms_of(campaign, rules), events_of(campaign, until))


def recompute(decision: Decision) -> Outcome:
    """What the journal decides as it stood at the decision, by the rules that made that."""
    judgements = judgements_of(decision.campaign, decision.last_entry, decision.rules)
    return outcome_of([judgement.crossing for judgement in judgements])


def times_of_entry(campaign: Campaign, until: int | None = None) -> dict[int, datetime]:
    return dict(each(_entries(campaign, until).values_list("number", "entered_at"), key="number"))


def warning_signs(campaign: Campaign, until: int | None = None) -> list[Sign]:
    entered_at = times_of_entry(campaign, until)
    return signs_of(events_of(campaign, max(entered_at, default=0)), entered_at)


def mismatches(campaign: Campaign) -> Iterator[str]:
    """A sentence for each decision, and for the campaign's own figures, that the record does not
    bear out."""
    decisions = list(campaign.decisions.filter(revision__lte=campaign.revision))
    for decision in decisions:
        outcome = recompute(decision)
        pinned = outcome_of([finding.crossing for finding in decision.findings])
        if outcome.figures != pinned.figures or not _states(decision, outcome):
            unit = decision.plan.rule.kind.unit if decision.plan else campaign.volume_unit
            text = _("Decision %(id)s (%(name)s) says %(stored)s, but its journal gives %(found)s.")
            yield text % {
                "id": decision.pk,
                "name": decision,
                "stored": _in_words(decision.verdict, decision, unit),
                "found": _outcome_in_words(outcome, unit),
            }

    judgements = judgements_of(campaign, campaign.entry_count)
    outcome, totals = outcome_of([j.crossing for j in judgements]), judgements[0].totals
    latest = decisions[-1] if decisions else None
    if not (
        (campaign.verdict, campaign.failures) == (outcome.verdict, totals.failures)
        and _agree(campaign.volume, totals.volume)
        and len(decisions) == campaign.revision
        and (_states(latest, outcome) if latest else outcome.crossing is None)
        and campaign.decision_id == (latest.pk if latest and outcome.crossing else None)
        and not _trails_its_record(campaign)
    ):
        text = _("Campaign %(id)s (%(name)s) shows %(stored)s, which its record does not bear out.")
        stored = _in_words(campaign.verdict, campaign, campaign.volume_unit)
        yield text % {"id": campaign.pk, "name": campaign, "stored": stored}


def _trails_its_record(campaign: Campaign) -> bool:
    """Asked of the database in one query, so that entries made meanwhile raise no alarm."""
    row = Campaign.objects.filter(pk=campaign.pk)
    return (
        row.filter(entries__number__gt=F("entry_count")).exists()
        or row.filter(decisions__revision__gt=F("revision")).exists()
    )


def _entries(campaign: Campaign, until: int | None) -> EntryQuerySet:
    entries = Entry.objects.filter(campaign=campaign)
    return entries if until is None else entries.filter(number__lte=until)


def _states(decision: Decision, outcome: Outcome) -> bool:
    if outcome.crossing is None:
        return decision.is_withdrawal
    totals = outcome.crossing.totals
    same = (decision.verdict, decision.failures) == (outcome.verdict, totals.failures)
    return same and _agree(decision.volume, totals.volume)


def _agree(stored: float, found: float) -> bool:
    return math.isclose(stored, found, rel_tol=1e-8)


def _outcome_in_words(outcome: Outcome, unit: str) -> str:
    if outcome.crossing is None:
        return outcome.verdict
    return _in_words(outcome.verdict, outcome.crossing.totals, unit)


def _in_words(verdict: str, figures: Campaign | Decision | Totals, unit: str) -> str:
    return _("%(verdict)s at %(amount)s with %(failures)s") % {
        "verdict": verdict,
        "amount": f"{fixed(figures.volume)} {unit}",
        "failures": wording.failures(figures.failures),
    }
