"""`POST station-records/`, and the answer that a station gets on any route."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import IdField
from core.roles import Action
from core.views.access import actor_of
from inspection.models.plans import InspectionPlan
from inspection.services.stations import StationReport, import_for_lot


class StationUploadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="An OpenHTF JSON record, or a ZIP of one lot's records.")
    lot = serializers.CharField(required=False, help_text="The lot's number.")
    lot_key = serializers.CharField(
        required=False, help_text="The key of each record's `metadata` that holds that number."
    )
    plan = IdField(
        queryset=InspectionPlan.objects.all(),
        required=False,
        help_text="The inspection plan, if the lot has several inspections.",
    )


class StationReportSerializer(serializers.Serializer):
    inspection = serializers.IntegerField(help_text="The id of the inspection that took them.")
    records = serializers.IntegerField(help_text="How many the file held.")
    added = serializers.IntegerField(help_text="How many were new.")
    duplicates = serializers.IntegerField(help_text="How many it had already.")
    inspected = serializers.IntegerField(help_text="The units judged so far.")
    defectives = serializers.IntegerField(help_text="Among them.")
    verdict = serializers.CharField(help_text="The inspection's, with these records.")
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What was flagged or left out."
    )


def station_answer(report: StationReport) -> Response:
    """Built by hand, because stations call often; `StationReportSerializer` describes it."""
    inspection = report.inspection
    answer = {
        "inspection": inspection.pk,
        "records": report.records,
        "added": len(report.added),
        "duplicates": report.duplicates,
        "inspected": inspection.inspected,
        "defectives": inspection.defectives,
        "verdict": inspection.verdict,
        "notes": report.notes,
    }
    return Response(answer, status.HTTP_201_CREATED)


class StationRecords(viewsets.ViewSet):
    parser_classes = (MultiPartParser,)
    requires = {"create": Action.INSPECT_LOT}

    @extend_schema(request=StationUploadSerializer, responses={201: StationReportSerializer})
    def create(self, request: Request) -> Response:
        """Add records to the inspection of the lot with this number, all or none."""
        sent = StationUploadSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        values = dict(sent.validated_data)
        return station_answer(import_for_lot(actor_of(request), values.pop("file"), **values))
