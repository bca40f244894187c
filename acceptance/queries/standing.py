"""Where a campaign stands now, read from what it has stored and not from its whole journal."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from acceptance.engine import tally, wording
from acceptance.engine.estimates import honest
from acceptance.engine.estimates.families import family_of
from acceptance.engine.estimates.result import Estimate, Method
from acceptance.engine.judgement import Judgement
from acceptance.engine.outcome import outcome_of
from acceptance.engine.tally import Tally
from acceptance.engine.terms import Terms
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Finding
from acceptance.queries.attempts import attempts_of as attempts_of
from acceptance.queries.attempts import consumer_risk_of_attempts as consumer_risk_of_attempts
from acceptance.queries.recomputation import judgements_of, terms_of
from plans.engine.joint import joint_producer_risk
from plans.engine.systems.pooled import true_risks_of
from plans.models.plans import Plan


@dataclass(frozen=True)
class PlanStanding:
    """A campaign against one of its plans. `plan` is None if it only estimates."""

    plan: Plan | None
    terms: Terms
    judgement: Judgement
    confidence: float | None = None
    pinned: Finding | None = None

    @cached_property
    def final_estimate(self) -> Estimate:
        """At the crossing once there is one, by the method that this way of stopping allows."""
        rule, crossing = self.terms.rule, self.judgement.crossing
        if crossing and self.pinned and self.pinned.crossing:
            return self.pinned.estimate
        totals = crossing.totals if crossing else self.judgement.totals
        as_planned = crossing and not (crossing.closed_early or crossing.cut_short)
        stopped_by = crossing.verdict if crossing and as_planned else None
        if rule:
            return honest.as_stated(rule, honest.estimate(rule, totals, stopped_by))
        confidence = self.confidence or honest.DEFAULT_CONFIDENCE
        return honest.estimate_without_plan(
            self.terms.indicator, totals, confidence, at_planned_end=stopped_by is not None
        )

    @cached_property
    def estimate(self) -> Estimate:
        """In the stated indicator. A test of fixed volume that was carried on past its end is
        estimated from its whole journal; any other is estimated where it stopped."""
        rule, crossing, totals = self.terms.rule, self.judgement.crossing, self.judgement.totals
        final = self.final_estimate
        if rule is None or crossing is None or crossing.totals == totals:
            return final
        if final.method in (Method.SEQUENTIAL, Method.SYSTEM, Method.ANYTIME):
            return final
        return honest.as_stated(rule, family_of(rule).fixed(totals, final.confidence))


@dataclass(frozen=True)
class Standing:
    plans: list[PlanStanding]

    @property
    def main(self) -> PlanStanding:
        return self.plans[0]

    @property
    def leading(self) -> PlanStanding:
        """The plan that decided, or else the one that is closest to its boundary."""
        outcome = outcome_of([plan.judgement.crossing for plan in self.plans])
        if outcome.crossing:
            return self.plans[outcome.deciding]
        return max(
            self.plans,
            key=lambda p: (
                not p.judgement.crossing,
                bool(p.judgement.pending),
                p.judgement.closeness,
            ),
        )

    @property
    def outlook(self) -> str:
        return self.leading.judgement.outlook

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(c.text for plan in self.plans for c in plan.judgement.caveats))

    @property
    def producer_risk(self) -> float | None:
        """The chance that a product acceptable in every indicator fails at least one plan."""
        rules = [plan.terms.rule for plan in self.plans if plan.terms.rule]
        return (
            joint_producer_risk([true_risks_of(rule).producer for rule in rules]) if rules else None
        )


def standing_of(campaign: Campaign) -> Standing:
    """The standing as of when `campaign` was read from the database."""
    all_terms = terms_of(campaign)
    judgements = stored_judgements(campaign, all_terms) or judgements_of(
        campaign, campaign.entry_count
    )
    return standing_from(campaign, all_terms, judgements)


def standing_from(
    campaign: Campaign, all_terms: Sequence[Terms], judgements: Sequence[Judgement]
) -> Standing:
    plans: Sequence[Plan | None] = campaign.plans or [None]
    findings = campaign.decision.findings if campaign.decision else [None] * len(plans)
    return Standing(
        [
            PlanStanding(plan, terms, respelled(campaign, judgement), campaign.confidence, pinned)
            for plan, terms, judgement, pinned in zip(
                plans, all_terms, judgements, findings, strict=True
            )
        ]
    )


def respelled(campaign: Campaign, judgement: Judgement) -> Judgement:
    """For showing: the awaited units by their corrected serials, which no judge knows."""
    if not (campaign.corrected_serials and judgement.pending and judgement.pending.units):
        return judgement
    units = tuple(map(campaign.serial_of, judgement.pending.units))
    pending = replace(judgement.pending, units=units)
    return replace(judgement, pending=pending, outlook=wording.awaited(pending))


def stored_judgements(campaign: Campaign, all_terms: Sequence[Terms]) -> list[Judgement] | None:
    if tallies := stored_tallies(campaign):
        return [each.judgement(terms) for each, terms in zip(tallies, all_terms, strict=True)]
    stored = json.loads(campaign.tallies) if campaign.tallies else {}
    return [Judgement.from_json(data) for data in stored.get("judgements", ())] or None


def judgements_as_text(judgements: Sequence[Judgement]) -> str:
    return json.dumps({"judgements": [judgement.to_json() for judgement in judgements]})


def stored_tallies(campaign: Campaign) -> list[Tally] | None:
    """Only a campaign that is judged by the first rules has them."""
    stored = json.loads(campaign.tallies) if campaign.tallies and campaign.rules == 1 else {}
    if stored.get("format") != tally.FORMAT:
        return None
    return [Tally.from_json(data) for data in stored["plans"]]


def tallies_as_text(tallies: Sequence[Tally]) -> str:
    """Text, because PostgreSQL's JSON would reorder keys and with them floating-point sums."""
    return json.dumps({"format": tally.FORMAT, "plans": [each.to_json() for each in tallies]})
