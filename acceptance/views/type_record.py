"""The part of a type's page that the plans app cannot know: its lots, and its MTBF over time."""

from typing import Any

from acceptance.charts.type_record import trend_chart
from acceptance.queries.type_record import mtbf_trend
from core.views.kit import DetailPage
from plans.models.catalogue import InstrumentType

LATEST_LOTS = 8


class TypeRecord(DetailPage):
    queryset = InstrumentType.objects.all()
    template_name = "acceptance/type_record.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        trend = mtbf_trend(self.object)
        return super().get_context_data(
            trend=trend[::-1],
            chart=trend_chart(trend),
            lots=self.object.lots.select_related("supplier")[:LATEST_LOTS],
            **kwargs,
        )
