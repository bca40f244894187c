"""Inspections, their results and their decisions."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.journal import TEXT_LENGTH
from acceptance.services.journal import KEY_HEADER
from calibration.models.register import Instrument
from core.api.kit import Collection, IdField, ModelSerializer
from core.api.listing import Pagination
from core.protocols.listing import with_protocols
from core.roles import Action
from inspection.api.imports import ResultImportMixin
from inspection.api.results import ResultSerializer
from inspection.api.standing import (
    InspectionDecisionSerializer,
    InspectionSerializer,
    SampleRisksSerializer,
)
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.queries.inspections import judgements_of, with_terms
from inspection.queries.risks import risks_of
from inspection.services import inspections, results
from inspection.services.drafts import DraftError


def _instruments(**options: Any) -> Any:
    help_text = "The measuring instruments that it relies on, from the calibration register."
    return IdField(queryset=Instrument.objects.all(), many=True, help_text=help_text, **options)


class NewInspectionSerializer(ModelSerializer):
    equipment = _instruments(required=False)

    class Meta:
        model = Inspection
        fields = ("lot", "plan", "equipment", "confirm_verdicts")
        validators: list[Any] = []


class InspectionEquipmentSerializer(serializers.Serializer):
    equipment = _instruments(allow_empty=False)


class InspectionClosureSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=TEXT_LENGTH, help_text="It goes on the record.")


class InspectionConfirmationSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=TEXT_LENGTH, required=False, allow_blank=True, help_text="Any comment."
    )
    seen = serializers.IntegerField(
        required=False, help_text="The `result_count` that was checked. A later one is refused."
    )


_ONE_OR_MANY = PolymorphicProxySerializer(
    "ResultOrResults",
    [ResultSerializer, ResultSerializer(many=True)],
    resource_type_field_name=None,
    many=False,
)


class _ShortPages(Pagination):
    page_size = 25  # each inspection is judged afresh


class Inspections(ResultImportMixin, Collection):
    """Samples of lots. Every answer reflects each result acknowledged before it."""

    queryset = Inspection.objects.select_related("decision").prefetch_related("equipment")
    serializer_class = InspectionSerializer
    pagination_class = _ShortPages
    filterset_fields = ("lot", "plan", "verdict", "severity", "awaits_confirmation")
    search_fields = ("lot__number", "lot__supplier__name", "plan__name", "results__unit")
    requires = {
        **dict.fromkeys(
            ("create", "enter", "import_file", "equipment", "in_order"), Action.INSPECT_LOT
        ),
        "confirm": Action.CONFIRM_RECORD,
        "close": Action.CLOSE_CAMPAIGN,
    }

    def paginate_queryset(self, queryset: Any) -> Any:
        page: Any = super().paginate_queryset(queryset)
        if self.action == "list":
            with_protocols([each.decision for each in page if each.decision])
            for inspection, judgement in zip(page, judgements_of(page), strict=True):
                inspection.judgement = judgement
        return page

    @extend_schema(request=NewInspectionSerializer, responses={201: InspectionSerializer})
    def create(self, request: Request) -> Response:
        """Start an inspection, which fixes its severity and draws its sample."""
        started = inspections.start_inspection(
            self.actor, **self.validated(NewInspectionSerializer)
        )
        return self.answer(started, status.HTTP_201_CREATED)

    @extend_schema(responses=ResultSerializer(many=True))
    @action(detail=True, filter_backends=[], pagination_class=Pagination)
    def results(self, request: Request, pk: str) -> Response:
        """The results in the order of entry, voided ones included."""
        inspection = self._inspection()
        rows = Result.objects.filter(inspection=inspection).with_voided_by()
        page = self.paginate_queryset(rows.select_related("entered_by"))
        return self.get_paginated_response(ResultSerializer().shown(inspection, page or []))

    @extend_schema(
        request=_ONE_OR_MANY,
        responses={201: _ONE_OR_MANY},
        parameters=[
            OpenApiParameter(
                KEY_HEADER,
                location=OpenApiParameter.HEADER,
                description="Repeating a request with the same key adds nothing.",
            )
        ],
    )
    @results.mapping.post
    def enter(self, request: Request, pk: str) -> Response:
        """Enter one result, or a list that lands whole or not at all.

        The faults of a list are keyed by each result's index, and then by field.
        """
        inspection = with_terms(get_object_or_404(Inspection.objects.only("created_at"), pk=pk))
        serializer, sent = ResultSerializer(), request.data
        key = request.headers.get(KEY_HEADER, "")
        try:
            drafts = serializer.drafts(inspection, sent if isinstance(sent, list) else [sent])
            added = results.add_results(self.actor, inspection, drafts, key=key)
        except DraftError as error:
            raise (error if isinstance(sent, list) else error.for_single_draft()) from None
        shown = serializer.shown(inspection, added)
        return Response(shown if isinstance(sent, list) else shown[0], status.HTTP_201_CREATED)

    @extend_schema(request=InspectionConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Make the verdict that the results have reached a decision."""
        inspection = self._inspection()
        given = self.validated(InspectionConfirmationSerializer)
        results.confirm_verdict(self.actor, inspection, **given)
        return self.answer(inspection)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="in-order")
    def in_order(self, request: Request, pk: str) -> Response:
        """Say that the units so far were entered in the order of their inspection."""
        inspection = self._inspection()
        results.vouch_for_order(self.actor, inspection)
        return self.answer(inspection)

    @extend_schema(request=InspectionEquipmentSerializer)
    @action(detail=True, methods=["post"])
    def equipment(self, request: Request, pk: str) -> Response:
        """Name more measuring equipment."""
        inspection = self._inspection()
        given = self.validated(InspectionEquipmentSerializer)
        inspections.add_equipment(self.actor, inspection, **given)
        return self.answer(inspection)

    @extend_schema(request=InspectionClosureSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Cancel an inspection that has no results, or end any other as inconclusive."""
        inspection = self._inspection()
        given = self.validated(InspectionClosureSerializer)
        inspections.close_inspection(self.actor, inspection, **given)
        return self.answer(inspection)

    @extend_schema(responses=SampleRisksSerializer(many=True))
    @action(detail=True, filter_backends=[], pagination_class=None)
    def risks(self, request: Request, pk: str) -> Response:
        """The true risks of this sample, for each class of defect."""
        return Response(SampleRisksSerializer(risks_of(self._inspection()), many=True).data)

    def _inspection(self) -> Inspection:
        return get_object_or_404(Inspection, pk=self.kwargs["pk"])


class InspectionDecisions(Collection):
    """Every revision of every decision. One whose verdict is `continue` withdraws the last."""

    queryset = InspectionDecision.objects.select_related("inspection")
    serializer_class = InspectionDecisionSerializer
    filterset_fields = ("inspection", "verdict")
    search_fields = ("inspection__lot__number",)

    def paginate_queryset(self, queryset: Any) -> Any:
        return with_protocols(super().paginate_queryset(queryset) or [])
