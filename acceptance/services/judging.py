"""Judging a campaign with some new entries, and keeping the figures that follow from that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache

from django.utils.translation import gettext as _

from acceptance.engine.events import Event
from acceptance.engine.judgement import Judgement, Missing
from acceptance.engine.ledger import Ledger
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.tally import Tally
from acceptance.engine.terms import RULES, Terms
from acceptance.engine.verdict import judge_all
from acceptance.models.campaigns import Campaign
from acceptance.queries.recomputation import events_of, terms_of
from acceptance.queries.standing import (
    judgements_as_text,
    respelled,
    standing_from,
    stored_tallies,
    tallies_as_text,
)
from acceptance.services.decisions import issue_decision
from core.engine.errors import InputError
from core.notify import notify
from core.roles import Role


@dataclass(frozen=True)
class Judged:
    """`kept` is what the campaign stores, so that showing it needs no judging."""

    all_terms: Sequence[Terms]
    judgements: Sequence[Judgement]
    kept: str

    @property
    def outcome(self) -> Outcome:
        return outcome_of([judgement.crossing for judgement in self.judgements])

    @property
    def awaited(self) -> Judgement | None:
        """Of the plan whose verdict is pending, unless the campaign is decided."""
        pending = (judgement for judgement in self.judgements if judgement.pending)
        return None if self.outcome.crossing else next(pending, None)

    def awaits(self, missing: Missing) -> bool:
        return bool(
            self.awaited and self.awaited.pending and self.awaited.pending.missing is missing
        )


def todays_terms(campaign: Campaign) -> list[Terms]:
    return _fixed_terms(campaign.pk, campaign.created_at)


def by_todays_rules(campaign: Campaign, ledger: Ledger) -> Judged:
    all_terms = todays_terms(campaign)
    judgements = judge_all(all_terms, ledger)
    return Judged(all_terms, judgements, judgements_as_text(judgements))


def judged_with(campaign: Campaign, ledger: Ledger, added: Sequence[Event]) -> Judged:
    """A decision stands by the rules that made it, until an entry changes it even by those."""
    judged = None
    if campaign.rules < RULES and campaign.decision_id:
        judged = _by_first_rules(campaign, added)
    if judged is None or judged.outcome.figures != campaign.decided_on:
        judged = by_todays_rules(campaign, ledger)
    for terms, judgement in zip(judged.all_terms, judged.judgements, strict=True):
        _check_lot(terms, judgement)
    return judged


def take_in(campaign: Campaign, judged: Judged, revised_for: str = "") -> None:
    """Set the locked campaign's figures for the caller to save, and issue any new decision."""
    totals, terms, awaited = judged.judgements[0].totals, judged.all_terms[0], judged.awaited
    outcome, note = judged.outcome, respelled(campaign, awaited).outlook if awaited else ""
    if judged.awaits(Missing.MANAGER) and campaign.pending_note != note:
        subject = _("%s waits for a manager to confirm its acceptance") % campaign
        notify(Role.MANAGER, subject, note, campaign.get_absolute_url())
    campaign.rules, campaign.tallies, campaign.pending_note = terms.rules, judged.kept, note
    campaign.volume, campaign.failures, campaign.point = (
        totals.volume,
        totals.failures,
        totals.point,
    )
    if terms.rule and totals.point:
        campaign.point = terms.rule.requirement.to_stated(totals.point)
    campaign.closeness = 0.0 if outcome.crossing else max(j.closeness for j in judged.judgements)
    if terms.rules == RULES:
        campaign.outdated_note = None
    if revised_for or outcome.figures != campaign.decided_on:
        campaign.decision = None
        standing = standing_from(campaign, judged.all_terms, judged.judgements)
        issue_decision(campaign, standing, outcome, revised_for)


def _by_first_rules(campaign: Campaign, added: Sequence[Event]) -> Judged:
    all_terms = [replace(terms, rules=1) for terms in todays_terms(campaign)]
    stored: Sequence[Tally | None] = stored_tallies(campaign) or [None] * len(all_terms)
    tallies = [
        (old and old.extended(terms, added))
        or Tally.of(terms, [*events_of(campaign, campaign.entry_count), *added])
        for terms, old in zip(all_terms, stored, strict=True)
    ]
    judgements = [tally.judgement(terms) for terms, tally in zip(all_terms, tallies, strict=True)]
    return Judged(all_terms, judgements, tallies_as_text(tallies))


@lru_cache(maxsize=256)
def _fixed_terms(campaign_id: int, created_at: datetime) -> list[Terms]:
    """Terms never change. The time tells apart campaigns that share an id across a restore."""
    return terms_of(Campaign.objects.get(pk=campaign_id), RULES)


def _check_lot(terms: Terms, judgement: Judgement) -> None:
    lot = terms.rule.requirement.lot_size if terms.rule else None
    if lot and judgement.totals.volume > lot:
        message = _("This makes %(trials)s trials, but the lot has only %(lot)s items.")
        raise InputError("trials", message % {"trials": judgement.totals.volume, "lot": lot})
