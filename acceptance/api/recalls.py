from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.protocols import all_recalls
from core.api.kit import IdField


class RecallFilterSerializer(serializers.Serializer):
    found_since = serializers.DateField(required=False, help_text="Leave out earlier findings.")
    instrument = serializers.IntegerField(
        min_value=0, max_value=2**62, required=False, help_text="An instrument's id."
    )
    campaign = serializers.IntegerField(
        min_value=0, max_value=2**62, required=False, help_text="A campaign's id."
    )


class RecallSerializer(serializers.Serializer):
    instrument = serializers.IntegerField(
        source="instrument.pk", help_text="The one that was out of tolerance."
    )
    calibration = serializers.IntegerField(
        source="period.finding_id", help_text="The record that found it so."
    )
    found_on = serializers.DateField(source="period.found_on", help_text="That record's date.")
    last_good_on = serializers.DateField(
        source="period.since", allow_null=True, help_text="The last good calibration before it."
    )
    campaign = serializers.IntegerField(
        source="campaign.pk", allow_null=True, help_text="The campaign that relied on it, or null."
    )
    inspection = serializers.IntegerField(
        source="inspection.pk", allow_null=True, help_text="Or the inspection that did."
    )
    lot = serializers.IntegerField(source="test.lot_id", allow_null=True, help_text="Its lot.")
    began = serializers.DateField(help_text="Its first day on test.")
    ended = serializers.DateField(help_text="Its last so far.")
    protocols = IdField(many=True, read_only=True, help_text="All its protocols.")


class Recalls(viewsets.GenericViewSet):
    """Tests that relied on an instrument since the last good calibration before it failed."""

    serializer_class = RecallSerializer
    filter_backends = ()

    @extend_schema(parameters=[RecallFilterSerializer])
    def list(self, request: Request) -> Response:
        filters = RecallFilterSerializer(data=request.query_params)
        filters.is_valid(raise_exception=True)
        found: Any = all_recalls(**filters.validated_data)
        page = self.paginate_queryset(found)
        return self.get_paginated_response(RecallSerializer(page, many=True).data)
