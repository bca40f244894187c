"""Issuing a decision. It follows from the journal: no person chooses it."""

from django.utils import timezone

from acceptance.engine.outcome import Outcome
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision, Finding
from acceptance.queries.standing import Standing
from acceptance.services.protocols import announce_decision


def issue_decision(
    campaign: Campaign, standing: Standing, outcome: Outcome, reason: str = ""
) -> Decision:
    """Add the next revision, and set the locked campaign's figures for the caller to save."""
    crossing, deciding = outcome.crossing, standing.plans[outcome.deciding]
    totals = crossing.totals if crossing else deciding.judgement.totals
    closure = crossing.entry if crossing and crossing.closed_early else None
    decision = Decision.objects.create(
        campaign=campaign,
        revision=campaign.revision + 1,
        verdict=outcome.verdict.value,
        plan=deciding.plan,
        volume=totals.volume,
        failures=totals.failures,
        crossed_at=crossing.at if crossing else None,
        last_entry=campaign.entry_count,
        deciding=outcome.deciding,
        pinned=[
            Finding(plan.judgement.crossing, plan.judgement.totals, plan.final_estimate).to_json()
            for plan in standing.plans
        ],
        reason=campaign.entries.get(number=closure).reason if closure else reason,
        rules=deciding.terms.rules,
        issued_at=timezone.now(),
    )
    before = {"verdict": campaign.verdict, "revision": campaign.revision}
    campaign.verdict, campaign.revision = decision.verdict, decision.revision
    campaign.decision = decision if crossing else None
    campaign.decided_on, campaign.decided_at = outcome.figures, decision.crossed_at
    campaign.decided_volume = decision.volume if crossing else None

    announce_decision(decision, before=before, outlook=standing.outlook)
    return decision
