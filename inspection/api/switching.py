"""Severity per supplier, type and class of defect."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.journal import TEXT_LENGTH
from core.api.kit import Collection, ModelSerializer
from core.roles import Action
from inspection.models.inspections import SeverityChoice
from inspection.models.switching import Series, SeverityChange, SwitchingAction
from inspection.queries.switching import history_of
from inspection.services import switching


class SeriesSerializer(ModelSerializer):
    supplier = serializers.CharField(allow_null=True, help_text="Its name.")

    class Meta:
        model = Series
        fields = (
            "id", "supplier", "instrument_type", "defect_class", "severity", "reason", "may_reduce",
        )  # fmt: skip


class SeriesStepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    inspection = serializers.IntegerField(source="lot.inspection_id", allow_null=True)
    accepted = serializers.BooleanField(source="lot.outcome.accepted", allow_null=True)
    action = serializers.ChoiceField(
        SwitchingAction.Kind.choices, source="action.kind", allow_null=True
    )
    note = serializers.CharField(source="action.reason", allow_null=True)
    is_moot = serializers.BooleanField(help_text="A correction has left the action no effect.")
    severity = serializers.ChoiceField(
        SeverityChoice.choices, source="state.severity", help_text="From then on."
    )


class SeverityChangeSerializer(ModelSerializer):
    class Meta:
        model = SeverityChange
        fields = ("id", "series", "before", "after", "reason", "inspection", "at")


class SwitchingReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=TEXT_LENGTH, default="", allow_blank=True, help_text="Optional only to reduce."
    )


class SeriesCollection(Collection):
    """The lots of one supplier and type switch together, for each class of defect."""

    queryset = Series.objects.select_related("supplier")
    serializer_class = SeriesSerializer
    filterset_fields = ("supplier", "instrument_type", "severity", "may_reduce")
    search_fields = ("supplier__name", "instrument_type__code")
    requires = {
        "reduce": Action.APPROVE_SWITCHING,
        "restore": Action.APPROVE_SWITCHING,
        "resume": Action.RECORD_CORRECTIVE_ACTION,
    }

    @extend_schema(responses=SeriesStepSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, pk: str) -> Response:
        """Its lots and actions in order, with the severities that today's decisions give."""
        steps: Any = history_of(self.get_object())
        page = self.paginate_queryset(steps)
        return self.get_paginated_response(SeriesStepSerializer(page, many=True).data)

    @extend_schema(request=SwitchingReasonSerializer)
    @action(detail=True, methods=["post"])
    def reduce(self, request: Request, pk: str) -> Response:
        """Approve reduced inspection, and vouch that production is steady."""
        return self._act(switching.approve_reduced)

    @extend_schema(request=SwitchingReasonSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """End reduced inspection, for irregular production or another cause."""
        return self._act(switching.restore_normal)

    @extend_schema(request=SwitchingReasonSerializer)
    @action(detail=True, methods=["post"], url_path="corrective-action")
    def resume(self, request: Request, pk: str) -> Response:
        """Record a corrective action, so that a discontinued supplier is inspected tightened."""
        return self._act(switching.record_corrective_action)

    def _act(self, service: Callable[..., Series]) -> Response:
        series = self.get_object()
        return self.answer(service(self.actor, series, **self.validated(SwitchingReasonSerializer)))


class SeverityChanges(Collection):
    """Every change of severity, as it took effect."""

    queryset = SeverityChange.objects.order_by("-id")
    serializer_class = SeverityChangeSerializer
    filterset_fields = ("series", "after")
    search_fields = ("series__supplier__name",)
