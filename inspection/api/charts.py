"""`control-charts/`."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection, ModelSerializer
from core.roles import Action
from inspection.engine.watching.control import ChartKind
from inspection.models.watching import Baseline, ControlChart
from inspection.queries.charts import MOST_LOTS, USUAL_LOTS, behaviour_of, listed_charts
from inspection.services.watching import set_baseline
from inspection.views.charts import CHART_SEARCH, ChartFilter


class BoundedSerializer(serializers.Serializer):
    value = serializers.FloatField(help_text="The estimate.")
    lower = serializers.FloatField(help_text="Of the two-sided 95% interval.")
    upper = serializers.FloatField(help_text="Of the two-sided 95% interval.")


class PlottedSerializer(serializers.Serializer):
    value = serializers.FloatField(help_text="What is plotted.")
    centre = serializers.FloatField(help_text="The centre line.")
    lower = serializers.FloatField(help_text="The control limit for this sample's size.")
    upper = serializers.FloatField(help_text="The control limit for this sample's size.")


class ChartPointSerializer(serializers.Serializer):
    inspection = serializers.IntegerField(help_text="Its id.")
    lot = serializers.CharField(help_text="The lot's number.")
    at = serializers.DateTimeField(help_text="The time of the verdict.")
    count = serializers.IntegerField(help_text="The units behind the point.")
    value = serializers.FloatField(help_text="The mean, the reading, or the count per unit.")
    location = PlottedSerializer(allow_null=True, help_text="Null while nothing varies.")
    dispersion = PlottedSerializer(allow_null=True, help_text="The range or standard deviation.")
    in_baseline = serializers.BooleanField(help_text="The limits rest on this lot.")
    is_signal = serializers.BooleanField(help_text="It lies beyond a control limit.")


class HistogramSerializer(serializers.Serializer):
    edges = serializers.ListField(child=serializers.FloatField(), help_text="One more than counts.")
    counts = serializers.ListField(child=serializers.IntegerField(), help_text="Of each bin.")
    looks_normal = serializers.BooleanField(help_text="By the Anderson-Darling test, at 1%.")


class CapabilitySerializer(serializers.Serializer):
    count = serializers.IntegerField(help_text="The readings that it rests on.")
    mean = serializers.FloatField(help_text="Of those readings.")
    sigma_within = serializers.FloatField(help_text="The short-term standard deviation.")
    sigma_overall = serializers.FloatField(help_text="The standard deviation of all readings.")
    cp = BoundedSerializer(allow_null=True, help_text="Short-term; needs two limits.")
    cpk = BoundedSerializer(allow_null=True, help_text="Short-term, to the nearer limit.")
    pp = BoundedSerializer(allow_null=True, help_text="Overall; needs two limits.")
    ppk = BoundedSerializer(allow_null=True, help_text="Overall, to the nearer limit.")


class LotsShownSerializer(serializers.Serializer):
    lots = serializers.IntegerField(
        min_value=1, max_value=MOST_LOTS, default=USUAL_LOTS, help_text="How many of the latest."
    )


class BehaviourSerializer(LotsShownSerializer):
    kind = serializers.CharField(help_text=f"One of: {', '.join(ChartKind)}.")
    points = ChartPointSerializer(
        many=True, help_text="Oldest first. Without a baseline, their limits are trial limits."
    )
    lower = serializers.FloatField(allow_null=True, help_text="The latest specification limit.")
    upper = serializers.FloatField(allow_null=True, help_text="The latest specification limit.")
    histogram = HistogramSerializer(allow_null=True, help_text="Of up to 5,000 latest readings.")
    capability = CapabilitySerializer(allow_null=True, help_text="Of these lots.")
    baseline_capability = CapabilitySerializer(allow_null=True, help_text="Of the baseline.")


class BaselineSerializer(ModelSerializer):
    kind = serializers.CharField(
        required=False, help_text="For readings: `means`, `lot_means` or `readings`."
    )
    first = serializers.IntegerField(
        write_only=True, required=False, help_text="An inspection's id; by default the oldest."
    )
    last = serializers.IntegerField(
        write_only=True, required=False, help_text="An inspection's id; by default the latest."
    )
    without = serializers.ListField(
        child=serializers.IntegerField(),
        write_only=True,
        required=False,
        max_length=MOST_LOTS,
        help_text="The ids of inspections to leave out.",
    )

    class Meta:
        model = Baseline
        read_only_fields = ("inspections", "centre", "sigma", "by_ranges", "set_by", "set_at")
        fields = ("id", "name", "kind", "first", "last", "without", *read_only_fields)


class ControlChartSerializer(ModelSerializer):
    baseline = BaselineSerializer(allow_null=True, help_text="The one in force.")
    latest_at = serializers.DateTimeField(allow_null=True, help_text="Its latest lot's verdict.")
    has_signal = serializers.BooleanField(help_text="In the last 30 days, against the baseline.")

    class Meta:
        model = ControlChart
        fields = (
            "id", "instrument_type", "supplier", "subject", "name", "unit", "baseline",
            "latest_at", "has_signal",
        )  # fmt: skip


class ControlCharts(Collection):
    """Charts start by themselves, with the first verdict on a lot."""

    queryset = ControlChart.objects.none()
    serializer_class = ControlChartSerializer
    filterset_class = ChartFilter
    search_fields = CHART_SEARCH
    requires = {"set_baseline": Action.SET_BASELINE}

    def get_queryset(self) -> QuerySet[ControlChart]:
        return listed_charts()

    @extend_schema(parameters=[LotsShownSerializer], responses=BehaviourSerializer)
    @action(detail=True)
    def figures(self, request: Request, pk: str) -> Response:
        """The points with their limits, the histogram, and capability."""
        shown = LotsShownSerializer(data=request.query_params)
        shown.is_valid(raise_exception=True)
        behaviour = behaviour_of(self.get_object(), shown.validated_data["lots"])
        return Response(BehaviourSerializer(behaviour).data)

    @extend_schema(responses=BaselineSerializer(many=True), filters=False)
    @action(detail=True)
    def baselines(self, request: Request, pk: str) -> Response:
        """Every baseline that the chart has had, newest first."""
        page: Any = self.paginate_queryset(self.get_object().baselines.all())
        return self.get_paginated_response(BaselineSerializer(page, many=True).data)

    @extend_schema(request=BaselineSerializer, responses={201: BaselineSerializer})
    @baselines.mapping.post
    def set_baseline(self, request: Request, pk: str) -> Response:
        """Fix the limits on some of the latest 200 lots."""
        made = set_baseline(self.actor, self.get_object(), **self.validated(BaselineSerializer))
        return Response(BaselineSerializer(made).data, status.HTTP_201_CREATED)
