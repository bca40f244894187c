from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.queries.workload import DEFAULT_MONTHS, MOST_MONTHS, workload
from core.api.kit import IdField
from plans.models.catalogue import InstrumentType


class WorkloadQuery(serializers.Serializer):
    instrument_type = IdField(
        queryset=InstrumentType.objects.all(), required=False, help_text="Only this type."
    )
    months = serializers.IntegerField(
        min_value=1, max_value=MOST_MONTHS, default=DEFAULT_MONTHS, help_text="How far to look."
    )


class WorkloadMonthSerializer(serializers.Serializer):
    month = serializers.DateField(help_text="Its first day.")
    due = serializers.IntegerField(help_text="Calibrations that fall due, repeats included.")
    backlog = serializers.IntegerField(
        help_text="Overdue, out of tolerance or never calibrated; all in the first month."
    )
    total = serializers.IntegerField(help_text="The two together.")


@extend_schema_serializer(many=False)
class WorkloadSerializer(serializers.Serializer):
    instruments = serializers.IntegerField(help_text="Instruments in service.")
    without_interval = serializers.IntegerField(help_text="Those left out for having no interval.")
    calibrations_a_year = serializers.FloatField(
        help_text="The long-run rate that intervals imply."
    )
    months = WorkloadMonthSerializer(many=True, help_text="From the current month on.")


class WorkloadView(viewsets.ViewSet):
    @extend_schema(parameters=[WorkloadQuery], responses=WorkloadSerializer)
    def list(self, request: Request) -> Response:
        """The laboratory's coming workload, if every instrument is calibrated when it is due."""
        query = WorkloadQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(WorkloadSerializer(workload(**query.validated_data)).data)
