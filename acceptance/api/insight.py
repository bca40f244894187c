from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.api.standing import EstimateSerializer
from acceptance.models.campaigns import Campaign
from acceptance.queries.outlook import forecasts_of, insight_of
from acceptance.queries.standing import standing_of
from core.api.kit import Collection


def _points(help_text: str) -> serializers.ListField:
    pair = serializers.ListField(child=serializers.FloatField())
    return serializers.ListField(child=pair, help_text=help_text)


class ForecastSerializer(serializers.Serializer):
    acceptance_chance = serializers.FloatField(help_text="A fraction.")
    remaining_volume = serializers.FloatField(help_text="The volume expected until a verdict.")
    likely_end = serializers.DateTimeField(allow_null=True, help_text="Null until there is a pace.")
    assumption = serializers.CharField(help_text="What the forecast takes for granted.")


class CheckSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="The test.")
    statistic = serializers.FloatField(help_text="Standard normal if the failure rate is constant.")
    p_value = serializers.FloatField(help_text="Two-sided.")
    contradicts = serializers.BooleanField(help_text="Whether the p-value is below 0.05.")
    finding = serializers.CharField(help_text="In plain words.")
    observed = _points("The journal's curve, as [x, y] pairs.")
    expected = _points("The curve for a constant failure rate.")


class DiagnosticsSerializer(serializers.Serializer):
    trend = CheckSerializer(help_text="Is the failure rate rising or falling?")
    fit = CheckSerializer(help_text="Are the times between failures exponential?")


class OpinionSerializer(serializers.Serializer):
    name = serializers.CharField(
        help_text="`student_life`, `student_repair` or `dependent_trials`."
    )
    title = serializers.CharField(help_text="What is estimated, and under which assumption.")
    indicator = serializers.CharField(help_text="The indicator that the figures are in.")
    estimate = EstimateSerializer(allow_null=True, help_text="Null if the journal cannot give it.")
    note = serializers.CharField(help_text="How to read it, or why there is none.")


class InsightSerializer(serializers.Serializer):
    forecast = ForecastSerializer(
        allow_null=True,
        help_text="Null if the campaign has ended, is pending, or only estimates.",
    )
    diagnostics = DiagnosticsSerializer(allow_null=True, help_text="Null below five failures.")
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="The findings that contradict the plan."
    )
    further_estimates = OpinionSerializer(many=True, help_text="Each drops one assumption.")


class CampaignInsight(viewsets.GenericViewSet):
    queryset = Campaign.objects.all()
    serializer_class = InsightSerializer
    lookup_value_regex = Collection.lookup_value_regex

    @action(detail=True)
    def insight(self, request: Request, pk: str) -> Response:
        """The forecast, tests of the constant failure rate, and further estimates."""
        campaign = self.get_object()
        insight = insight_of(campaign)
        answer = {
            "forecast": forecasts_of({campaign: standing_of(campaign)})[campaign],
            "diagnostics": insight.diagnostics,
            "warnings": insight.warnings,
            "further_estimates": insight.opinions,
        }
        return Response(self.get_serializer(answer).data)
