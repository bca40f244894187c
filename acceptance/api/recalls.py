from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.recalls import Ruling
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
    waiting = serializers.BooleanField(
        allow_null=True, default=None, help_text="Only those without a ruling, or only those with."
    )


class RulingSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField(Ruling.Outcome.choices, help_text="What the manager ruled.")
    reason = serializers.CharField(help_text="Why.")
    made_by = serializers.CharField(source="made_by.username", help_text="Who.")
    made_at = serializers.DateTimeField(help_text="When.")


class RecallSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Names the test in `findings/ID/rule/`.")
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
    ruling = RulingSerializer(allow_null=True, help_text="The one in force; null while it waits.")
    rulings = RulingSerializer(many=True, help_text="All that were made, oldest first.")


class Recalls(viewsets.GenericViewSet):
    """Tests that relied on an instrument since the last good calibration before it failed."""

    serializer_class = RecallSerializer
    filter_backends = ()

    @extend_schema(parameters=[RecallFilterSerializer])
    def list(self, request: Request) -> Response:
        filters = RecallFilterSerializer(data=request.query_params)
        filters.is_valid(raise_exception=True)
        waiting = filters.validated_data.pop("waiting")
        found: Any = [
            recall
            for recall in all_recalls(**filters.validated_data)
            if waiting in (None, recall.ruling is None)
        ]
        page = self.paginate_queryset(found)
        return self.get_paginated_response(RecallSerializer(page, many=True).data)
