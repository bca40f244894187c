"""Test hours saved against the one-stage plan.

Only acceptances count. A one-stage plan runs to its end to accept, so the saving is known; on a
poor product it stops early too, at a time that nobody observed.
"""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, F, Q, QuerySet, Sum
from django.urls import reverse

from acceptance.models.campaigns import Campaign, VerdictChoice
from core.prepared import prepared
from plans.engine.indicators import Kind
from plans.models.plans import Plan
from qa_site.dashboard.scope import Scope

# Under a Weibull shape, volume is not plain hours.
_COMPARABLE = Plan.objects.filter(
    Q(requirement__weibull_shape=None) | Q(requirement__weibull_shape=1),
    kind=Kind.HOURS,
    one_stage_volume__isnull=False,
)


@dataclass(frozen=True)
class Savings:
    campaigns: int
    one_stage_hours: float
    hours_used: float
    url: str

    @property
    def hours_saved(self) -> float:
        return self.one_stage_hours - self.hours_used

    @property
    def share_saved(self) -> float | None:
        return self.hours_saved / self.one_stage_hours if self.campaigns else None


def accepted_on_hours(scope: Scope) -> QuerySet[Campaign]:
    """Each with `one_stage_hours` and `hours_saved`, which is negative if it ran longer."""
    return (
        scope.decided_campaigns()
        .filter(verdict=VerdictChoice.ACCEPT, plan__in=_COMPARABLE)
        .annotate(one_stage_hours=F("plan__one_stage_volume"))
        .annotate(hours_saved=F("one_stage_hours") - F("decided_volume"))
    )


def savings(scope: Scope) -> Savings:
    one_stage = dict(_one_stage_hours().fetch())
    sums = [
        (count, count * one_stage[plan], used)
        for plan, count, used in _accepted_by_plan(scope).fetch()
        if count and plan in one_stage
    ]
    campaigns, planned, used = map(sum, zip((0, 0, 0), *sums, strict=True))
    return Savings(campaigns, planned, used, reverse("dashboard-savings", query=scope.query()))


@prepared
def _one_stage_hours() -> QuerySet[Any, Any]:
    return _COMPARABLE.order_by().values_list("pk", "one_stage_volume")


@prepared
def _accepted_by_plan(scope: Scope) -> QuerySet[Any, Any]:
    # With the verdict as a filter of rows, SQLite would read them all and not the period's index.
    accepted = Q(verdict=VerdictChoice.ACCEPT)
    return (
        scope.decided_campaigns()
        .order_by()
        .values_list("plan")
        .annotate(count=Count("plan", filter=accepted))
        .annotate(used=Sum("decided_volume", filter=accepted, default=0))
    )
