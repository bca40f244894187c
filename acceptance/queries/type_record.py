"""How a type's MTBF has gone, from one decided campaign to the next."""

from dataclasses import dataclass
from datetime import datetime

from acceptance.engine.estimates.result import Estimate
from acceptance.models.campaigns import Campaign
from plans.engine.indicators import INDICATORS
from plans.models.catalogue import InstrumentType

LATEST = 24
_AS_MTBF = [name for name, indicator in INDICATORS.items() if indicator.tested_as == "mtbf"]


@dataclass(frozen=True)
class Shown:
    """What a campaign's decision says of the MTBF, in hours."""

    campaign: Campaign
    at: datetime
    estimate: Estimate
    rejectable: float | None


def mtbf_trend(instrument_type: InstrumentType) -> list[Shown]:
    """The latest decisions, oldest first. A failure rate or a P(t) counts as its MTBF."""
    decided = (
        instrument_type.campaigns.filter(
            indicator__in=_AS_MTBF, decision__isnull=False, decided_at__isnull=False
        )
        .select_related("decision", "plan")
        .defer("tallies", "roster", "plan__figures")
        .order_by("-decided_at", "-id")
    )
    shown = (_shown_by(campaign) for campaign in reversed(list(decided[:LATEST])))
    return [one for one in shown if one]


def _shown_by(campaign: Campaign) -> Shown | None:
    assert campaign.decision
    assert campaign.decided_at
    estimate = campaign.decision.findings[0].estimate
    if campaign.plan is None:
        is_mtbf = campaign.indicator == "mtbf"
        return Shown(campaign, campaign.decided_at, estimate, None) if is_mtbf else None
    rule = campaign.plan.rule
    stated = rule.requirement
    estimate = estimate.converted(stated.to_tested, falling=not stated.stated_in.higher_is_better)
    return Shown(campaign, campaign.decided_at, estimate, rule.levels.rejectable)
