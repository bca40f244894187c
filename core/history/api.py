from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import TimeField
from core.history.catalogue import histories
from core.history.telling import told_events
from core.history.views import opened
from core.views.access import actor_of


class ChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class HappeningSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The audit event's number.")
    at = TimeField()
    actor_name = serializers.CharField()
    action = serializers.CharField()
    sentence = serializers.CharField(source="told.sentence")
    reason = serializers.CharField(source="told.reason", allow_blank=True)
    changes = ChangeSerializer(source="told.changes", many=True)


class HistoryView(GenericAPIView[Any]):
    serializer_class = HappeningSerializer
    filter_backends = ()

    @extend_schema(
        operation_id="history_list",
        parameters=[OpenApiParameter("record", str, "path", enum=sorted(histories()))],
        responses=HappeningSerializer(many=True),
    )
    def get(self, request: Request, record: str, pk: int) -> Response:
        """What happened to a record and its parts, newest first."""
        history, row = opened(actor_of(request), record, pk)
        numbers = self.paginate_queryset(history.event_numbers(row))
        events = told_events(row).filter(id__in=numbers or [])
        return self.get_paginated_response(self.get_serializer(events, many=True).data)
