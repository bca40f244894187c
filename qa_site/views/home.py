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
from qa_site.dashboard.attention import attention_at_once
from qa_site.dashboard.running import running_campaigns
from qa_site.first_steps import first_steps

_SHOWN = 8


_plans = prepared(lambda: Plan.objects.for_lists().kept())
_protocols = prepared(Protocol.objects.in_brief)
_any_protocol = prepared(lambda: Protocol.objects.only("pk").order_by())


@prepared
def _campaigns() -> QuerySet[Campaign]:
    campaigns = running_campaigns().in_brief()
    return campaigns.order_by(F("last_entry_at").desc(nulls_first=True))


def _first(query: Callable[[], Prepared[Any]]) -> Callable[[], list[Any]]:
    return cache(lambda: query().fetch(_SHOWN))


class Home(Page):
    template_name = "home/page.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """The sections' data is lazy, so that one that is not shown costs no query."""
        attention, slow_concerns = attention_at_once(self.actor.roles)
        is_new = not _any_protocol().fetch(1)
        if is_new and not any(found.count for found in attention):
            attention = []  # a long list of nothing would bury the first steps
        return super().get_context_data(
            first_steps=first_steps(self.actor) if is_new else [],
            sections=[f"home/{role}.html" for role in self.actor.roles],
            attention=attention,
            slow_concerns=slow_concerns,
            plans=_first(_plans),
            campaigns=_first(_campaigns),
            protocols=_first(_protocols),
            users=User.objects.filter(is_active=True),
            backlog=backlog,
            **kwargs,
        )
