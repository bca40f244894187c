"""The whole dashboard, each figure worked out when it is first read."""

from dataclasses import dataclass
from functools import cached_property

from core.prepared import prepared
from core.roles import Role
from qa_site.dashboard.attention import Attention, attention_for
from qa_site.dashboard.failure_modes import Mode, failure_modes
from qa_site.dashboard.reliability import Demonstrated, demonstrating
from qa_site.dashboard.running import Running, nearest_to_a_verdict, running_in
from qa_site.dashboard.savings import Savings, savings
from qa_site.dashboard.scope import Scope
from qa_site.dashboard.verdicts import Verdicts, total, verdicts_over_time

LATEST_DECIDED = 8
NEAREST_RUNNING = 4

_demonstrating = prepared(demonstrating)


@dataclass(frozen=True)
class Dashboard:
    scope: Scope

    @cached_property
    def attention(self) -> list[Attention]:
        """As of now, whatever the scope: a filter must not hide what waits."""
        return attention_for([Role.MANAGER])

    @cached_property
    def verdicts_over_time(self) -> list[Verdicts]:
        return verdicts_over_time(self.scope)

    @cached_property
    def verdicts(self) -> Verdicts:
        return total(self.scope, self.verdicts_over_time)

    @cached_property
    def reliability(self) -> list[Demonstrated]:
        latest = _demonstrating(self.scope).fetch(LATEST_DECIDED)
        return [Demonstrated.by(campaign) for campaign in latest]

    @cached_property
    def failure_modes(self) -> list[Mode]:
        return failure_modes(self.scope)

    @cached_property
    def savings(self) -> Savings:
        return savings(self.scope)

    @cached_property
    def running(self) -> list[Running]:
        return nearest_to_a_verdict(self.scope, NEAREST_RUNNING)

    @cached_property
    def running_count(self) -> int:
        return running_in(self.scope).count()
