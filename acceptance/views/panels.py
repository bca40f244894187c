"""What the campaign page shows of each plan."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from acceptance.charts.path import close_up, path_chart
from acceptance.engine.judgement import Totals
from acceptance.engine.wording import amount
from acceptance.queries.standing import PlanStanding
from core.charts import Chart
from core.engine.numbers import DOWN, NEAREST, UP, Side
from plans.documents import wording
from plans.engine.indicators import INDICATORS
from plans.engine.rule import Rule

CHART_WIDTH = 640


@dataclass(frozen=True)
class PlanPanel:
    standing: PlanStanding

    @property
    def indicator(self) -> str:
        return _(INDICATORS[self.standing.terms.indicator].label)

    @property
    def chart(self) -> Chart:
        terms, judgement = self.standing.terms, self.standing.judgement
        return close_up(path_chart(terms, judgement, CHART_WIDTH), terms, judgement)

    @property
    def totals(self) -> Totals:
        return self.standing.judgement.totals

    @property
    def volume(self) -> str:
        return amount(self.standing.terms, self.totals.volume)

    @property
    def longest(self) -> str:
        terms = self.standing.terms
        is_bounded = (
            terms.rule and not terms.waits_for_date and not self.standing.judgement.crossing
        )
        return amount(terms, terms.rule.max_volume) if terms.rule and is_bounded else ""

    @property
    def point(self) -> str:
        return self._level(self.standing.estimate.point)

    @property
    def bounds(self) -> str:
        estimate = self.standing.estimate
        bounds = {
            "lower": self._level(estimate.lower, DOWN),
            "upper": self._level(estimate.upper, UP),
        }
        if not bounds["upper"]:
            return _("at least %(lower)s") % bounds if estimate.lower else ""
        if not estimate.lower:
            return _("at most %(upper)s") % bounds
        return _("from %(lower)s to %(upper)s") % bounds

    @property
    def facts(self) -> wording.Facts:
        rule = self.standing.terms.rule
        if rule is None:
            return [(_("Indicator"), self.indicator)]
        stated = wording.requirement_facts(rule.requirement)[:1]
        return [*stated, (_("Method"), wording.method_name(rule)), *self._risk_facts(rule)]

    def _risk_facts(self, rule: Rule) -> wording.Facts:
        if not self.standing.terms.waits_for_date:
            return wording.risk_facts(rule)
        # The plan's own risks are those of its planned length, which a closing date overrides.
        text = _("They depend on how much is tested by the closing date. The protocol states them.")
        return [(_("Risks"), text)]

    @property
    def risk_warning(self) -> str:
        rule = self.standing.terms.rule
        return wording.risk_warning(rule) if rule else ""

    def _level(self, value: float | None, side: Side = NEAREST) -> str:
        return "" if value is None else INDICATORS[self.standing.terms.indicator].show(value, side)
