"""The home page: a section for each role that the user holds."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.db.models import F, QuerySet

from acceptance.models.campaigns import Campaign
from acceptance.models.protocols import Protocol
from core.jobs.health import backlog
from core.models.accounts import User
from core.prepared import Prepared, prepared
from core.views.kit import Page
from plans.models.plans import Plan
from qa_site.dashboard.attention import attention_for
from qa_site.dashboard.running import running_campaigns

_SHOWN = 8


_plans = prepared(lambda: Plan.objects.for_lists().kept())
_protocols = prepared(Protocol.objects.for_lists)


@prepared
def _campaigns() -> QuerySet[Campaign]:
    campaigns = running_campaigns().select_related("instrument_type").defer("tallies", "roster")
    return campaigns.order_by(F("last_entry_at").desc(nulls_first=True))


def _first(query: Callable[[], Prepared[Any]]) -> Callable[[], list[Any]]:
    return cache(lambda: query().fetch(_SHOWN))


class Home(Page):
    template_name = "home/page.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """All lazy but `attention`, so that a section that is not shown costs no query."""
        return super().get_context_data(
            sections=[f"home/{role}.html" for role in self.actor.roles],
            attention=attention_for(self.actor.roles),
            plans=_first(_plans),
            campaigns=_first(_campaigns),
            protocols=_first(_protocols),
            users=User.objects.filter(is_active=True),
            backlog=backlog,
            **kwargs,
        )
