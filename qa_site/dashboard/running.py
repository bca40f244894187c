"""The campaigns under way that are nearest to a verdict, and how they may end."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet
from django.utils import timezone

from acceptance.engine.estimates.forecast import Forecast
from acceptance.models.campaigns import Campaign, CampaignQuerySet
from acceptance.queries.outlook import forecasts_of
from acceptance.queries.recomputation import TERMS_RELATIONS
from acceptance.queries.standing import standing_of
from core.prepared import prepared
from qa_site.dashboard.scope import Scope


@dataclass(frozen=True)
class Running:
    campaign: int
    name: str
    instrument_type: str
    outlook: str
    forecast: Forecast | None
    url: str

    @property
    def acceptance_chance(self) -> float | None:
        return self.forecast.acceptance_chance if self.forecast else None

    @property
    def likely_end(self) -> datetime | None:
        return self.forecast.likely_end if self.forecast else None

    @property
    def likely_day(self) -> date | None:
        return timezone.localdate(self.likely_end) if self.likely_end else None

    @property
    def assumption(self) -> str:
        return self.forecast.assumption if self.forecast else ""


def running_campaigns() -> CampaignQuerySet:
    return Campaign.objects.running()


@prepared
def running_in(scope: Scope) -> QuerySet[Campaign]:
    """Those nearest to a verdict first."""
    nearest = running_campaigns().filter(scope.of_type()).order_by("-closeness", "-id")
    related = nearest.select_related("instrument_type", "plan")
    unread = ("figures", "options", "system_definition", "created_at", "approved_at")
    related = related.defer(*(f"plan__{name}" for name in unread))
    return related.prefetch_related(*TERMS_RELATIONS)


def nearest_to_a_verdict(scope: Scope, most: int) -> list[Running]:
    campaigns = running_in(scope).fetch(most)
    standings = {campaign: standing_of(campaign) for campaign in campaigns}
    return [
        Running(
            campaign=campaign.pk,
            name=campaign.name,
            instrument_type=campaign.instrument_type.code,
            outlook=standings[campaign].outlook,
            forecast=forecast,
            url=campaign.get_absolute_url(),
        )
        for campaign, forecast in forecasts_of(standings).items()
    ]
