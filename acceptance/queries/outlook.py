"""What a campaign's journal says beyond its verdict: second opinions, and how it may end."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from acceptance.engine.estimates import honest
from acceptance.engine.estimates.diagnostics import Diagnostics
from acceptance.engine.estimates.forecast import Forecast, forecast
from acceptance.engine.estimates.further import Opinion, further_estimates
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Entry
from acceptance.queries.recomputation import events_of, terms_of
from acceptance.queries.standing import Standing
from core.prepared import prepared_by_id


@dataclass(frozen=True)
class Insight:
    opinions: list[Opinion]
    diagnostics: Diagnostics | None

    @property
    def estimated(self) -> list[Opinion]:
        """The opinions that the journal has enough data for."""
        return [opinion for opinion in self.opinions if opinion.estimate]

    @property
    def warnings(self) -> list[str]:
        return self.diagnostics.warnings if self.diagnostics else []


def insight_of(campaign: Campaign, until: int | None = None) -> Insight:
    """From the whole journal, or from its entries up to number `until`."""
    events = events_of(campaign, until)
    opinions: dict[str, Opinion] = {}
    diagnostics = None
    for terms in terms_of(campaign):
        stated = honest.confidence_of(terms.rule) if terms.rule else campaign.confidence
        further = further_estimates(terms, events, stated or honest.DEFAULT_CONFIDENCE)
        for opinion in further.opinions:
            opinions.setdefault(opinion.name, opinion)
        diagnostics = diagnostics or further.diagnostics
    return Insight(list(opinions.values()), diagnostics)


@prepared_by_id
def _first_entries(*campaigns: int) -> QuerySet[Any, Any]:
    entries = Entry.objects.filter(campaign__in=campaigns, number=1).order_by()
    return entries.values_list("campaign", "started_at", "at")


def forecasts_of(standings: Mapping[Campaign, Standing]) -> dict[Campaign, Forecast | None]:
    """In one query. A campaign has none if it has ended, is pending, or only estimates."""
    first_entries = _first_entries(*(campaign.pk for campaign in standings)).fetch()
    began = {campaign_id: started_at or at for campaign_id, started_at, at in first_entries}
    now = timezone.now()
    return {
        campaign: _forecast(campaign, standing, began.get(campaign.pk, now), now)
        for campaign, standing in standings.items()
    }


def _forecast(
    campaign: Campaign, standing: Standing, began: datetime, now: datetime
) -> Forecast | None:
    """Several plans are taken as independent; the volume is that of the first still open."""
    if not campaign.is_running or campaign.pending_note:
        return None
    forecasts = []
    for plan in standing.plans:
        if plan.judgement.crossing:
            continue
        totals = plan.judgement.totals
        # Entries made without times all carry the moment of typing, yet their hours took time.
        least = timedelta(hours=min(totals.hours / max(len(campaign.roster), 1), 1e6))
        found = plan.terms.rule and forecast(plan.terms.rule, totals, now, max(now - began, least))
        if not found:
            return None
        forecasts.append(
            replace(found, likely_end=campaign.closes_at) if plan.terms.waits_for_date else found
        )
    if not forecasts:
        return None
    ends = [one.likely_end for one in forecasts if one.likely_end]
    return replace(
        forecasts[0],
        acceptance_chance=math.prod(one.acceptance_chance for one in forecasts),
        likely_end=max(ends) if len(ends) == len(forecasts) else None,
    )
