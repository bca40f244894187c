from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection
from plans.models.plans import Plan
from plans.queries.sensitivity import MOST_UNITS, USUAL_UNITS, risks_across_bounds


class UnitsSerializer(serializers.Serializer):
    units = serializers.IntegerField(
        min_value=1, max_value=MOST_UNITS, default=USUAL_UNITS, help_text="On test at a time."
    )


class RisksAtBoundSerializer(serializers.Serializer):
    assumption = serializers.CharField(help_text="`weibull_shape` or `acceleration_factor`.")
    at = serializers.CharField(help_text="The cited estimate's `lower`, `value` or `upper`.")
    value = serializers.FloatField(help_text="What is taken as the truth.")
    is_cut = serializers.BooleanField(help_text="The bound lies further out than `value`.")
    producer_risk = serializers.FloatField()
    consumer_risk = serializers.FloatField()
    error = serializers.FloatField(help_text="The standard error at most; 0 if exact.")


class PlanSensitivity(viewsets.GenericViewSet):
    queryset = Plan.objects.select_related("job", "requirement")
    lookup_value_regex = Collection.lookup_value_regex
    requires = Collection.requires
    pagination_class, filter_backends = None, []

    @extend_schema(parameters=[UnitsSerializer], responses=RisksAtBoundSerializer(many=True))
    @action(detail=True)
    def sensitivity(self, request: Request, pk: str) -> Response:
        """The risks across the bounds of the analysis that the requirement cites, if any."""
        asked = UnitsSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        plan = get_object_or_404(self.queryset, pk=pk)
        cases = risks_across_bounds(plan, asked.validated_data["units"])
        return Response(RisksAtBoundSerializer(cases, many=True).data)
