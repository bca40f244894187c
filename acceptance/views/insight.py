from typing import Any

from django.utils.translation import gettext_lazy as _

from acceptance.charts.diagnostics import diagnostic_charts
from acceptance.engine.estimates.diagnostics import FEWEST_FAILURES
from acceptance.models.campaigns import Campaign
from acceptance.queries.outlook import forecasts_of, insight_of
from acceptance.queries.standing import standing_of
from core.views.kit import DetailPage


class InsightPage(DetailPage):
    """It reads the whole journal, so the campaign's page fetches its summary after loading."""

    queryset = Campaign.objects.all()
    title = _("Forecast and checks")

    def get_template_names(self) -> list[str]:
        is_summary = "HX-Request" in self.request.headers
        return [f"acceptance/insight/{'summary' if is_summary else 'page'}.html"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        campaign, insight = self.object, insight_of(self.object)
        return super().get_context_data(
            insight=insight,
            forecast=forecasts_of({campaign: standing_of(campaign)})[campaign],
            checks=diagnostic_charts(insight.diagnostics, 520) if insight.diagnostics else [],
            fewest_failures=FEWEST_FAILURES,
            **kwargs,
        )
