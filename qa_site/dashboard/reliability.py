"""What decided campaigns demonstrated, against what was required of them."""

import math
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext
from scipy.special import logit

from acceptance.models.campaigns import Campaign
from core.engine.numbers import DOWN, NEAREST, UP
from plans.engine.indicators import INDICATORS
from qa_site.dashboard.scope import Scope

_SIDES = dict.fromkeys(("rejectable", "acceptable", "point"), NEAREST) | {
    "lower": DOWN,
    "upper": UP,
}
_MIDDLE, _STEP = 50, 20
"""On the gauge, the two levels stand one step apart around the middle."""


@dataclass(frozen=True)
class Gauge:
    """The levels, the estimate and its bounds on a line from worse to better, 0 to 100."""

    rejectable: int
    acceptable: int
    worst: int
    point: int | None
    best: int


@dataclass(frozen=True)
class Demonstrated:
    campaign: int
    name: str
    instrument_type: str
    decided_at: datetime | None
    verdict: str
    indicator: str
    rejectable: float
    acceptable: float
    point: float | None
    lower: float | None
    upper: float | None
    confidence: float
    url: str

    @classmethod
    def by(cls, campaign: Campaign) -> "Demonstrated":
        decision = campaign.decision
        assert decision is not None
        assert decision.plan is not None
        stated, estimate = decision.plan.rule.requirement, decision.finding.estimate
        levels = decision.plan.rule.levels
        return cls(
            campaign=campaign.pk,
            name=campaign.name,
            instrument_type=campaign.instrument_type.code,
            decided_at=campaign.decided_at,
            verdict=decision.verdict,
            indicator=stated.indicator,
            rejectable=stated.to_stated(levels.rejectable),
            acceptable=stated.to_stated(levels.acceptable),
            point=estimate.point,
            lower=estimate.lower,
            upper=estimate.upper,
            confidence=estimate.confidence,
            url=campaign.get_absolute_url(),
        )

    @property
    def shown(self) -> dict[str, str]:
        """Each level with its unit, or "" where the data gives none."""
        indicator = INDICATORS[self.indicator]
        return {
            name: "" if (level := getattr(self, name)) is None else indicator.show(level, side)
            for name, side in _SIDES.items()
        }

    @property
    def indicator_label(self) -> str:
        return gettext(INDICATORS[self.indicator].label)

    @property
    def gauge(self) -> Gauge:
        lower = self._position(self.lower or 0.0)
        upper = self._position(math.inf if self.upper is None else self.upper)
        point = None if self.point is None else self._position(self.point)
        levels = self._position(self.rejectable), self._position(self.acceptable)
        return Gauge(*levels, min(lower, upper), point, max(lower, upper))

    def _position(self, level: float) -> int:
        start, end = self._stretched(self.rejectable), self._stretched(self.acceptable)
        # With one required value the levels coincide, and a step is a factor of two.
        better = 1 if INDICATORS[self.indicator].higher_is_better else -1
        steps = (self._stretched(level) - (start + end) / 2) / (end - start or better * math.log(2))
        return round(min(max(_MIDDLE + steps * _STEP, 0), 100))

    def _stretched(self, level: float) -> float:
        """A scale on which equal steps are equal ratios: of the level, or of its odds."""
        if INDICATORS[self.indicator].is_probability:
            return float(logit(min(level, 1)))
        return math.log(level) if level > 0 else -math.inf


def demonstrating(scope: Scope) -> QuerySet[Campaign]:
    """The campaigns that were decided under a plan, latest first."""
    decided = ("verdict", "pinned", "deciding", "plan__rule_json")
    return (
        scope.decided_campaigns()
        .filter(plan__isnull=False)
        .select_related("decision__plan", "instrument_type")
        .only("name", "decided_at", "instrument_type__code", *(f"decision__{n}" for n in decided))
        .order_by("-decided_at")
    )
