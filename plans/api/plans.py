from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.imports import ImportReportSerializer
from core.api.kit import Collection
from core.engine.errors import NO_FIELD, InputError
from core.pdf.response import pdf_response
from core.roles import Action
from core.views.filters import IdFilter
from plans.api import questions
from plans.api.plan_serializers import (
    BoundaryUploadSerializer,
    ComparisonSerializer,
    PlanOrderSerializer,
    PlanSerializer,
    RetirementSerializer,
)
from plans.documents.programme import programme_pdf
from plans.engine.reverse import what_can_be_shown
from plans.engine.schedule import calendar_time
from plans.models.plans import Comparison, Plan
from plans.reach import requirement_for
from plans.services import plans as services
from plans.services.boundaries import boundary_columns, check_boundary, import_boundary
from plans.views.filters import PLAN_SEARCH, PlanFilter


class _Filter(PlanFilter):
    requirement = IdFilter()


class Plans(Collection):
    """Test plans. A worker computes each; a manager's approval freezes it."""

    queryset = Plan.objects.select_related("job", "requirement")
    serializer_class = PlanSerializer
    filterset_class = _Filter
    search_fields = PLAN_SEARCH
    requires = {
        "create": Action.DESIGN_PLAN,
        "upload": Action.DESIGN_PLAN,
        "submit": Action.DESIGN_PLAN,
        "withdraw": Action.DESIGN_PLAN,
        "compare": Action.DESIGN_PLAN,
        "approve": Action.APPROVE_PLAN,
        "retire": Action.APPROVE_PLAN,
    }

    @extend_schema(request=PlanOrderSerializer, responses={201: PlanSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a plan. One that is too large, or a cap that is too short, is refused at once."""
        plan = services.design_plan(self.actor, **self.validated(PlanOrderSerializer))
        return self.answer(plan, status.HTTP_201_CREATED)

    @extend_schema(
        request={"multipart/form-data": BoundaryUploadSerializer},
        responses={200: ImportReportSerializer, 201: PlanSerializer},
    )
    @action(detail=False, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """A plan from a boundary in a file, with the columns that `boundary` has."""
        upload = BoundaryUploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        given = upload.validated_data
        table = upload.table(boundary_columns(given["requirement"]), self.actor)
        if upload.is_preview:
            check_boundary(self.actor, given["requirement"], table, multiples=given["multiples"])
            return Response({"rows": len(table.rows), "notes": table.notes})
        plan = import_boundary(
            self.actor,
            given["requirement"],
            table,
            multiples=given["multiples"],
            **{name: given[name] for name in (*services.TERMS, "is_draft")},
        )
        return self.answer(plan, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Put a draft into the managers' queue. Submitting it again changes nothing."""
        return self.answer(services.submit_plan(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze a ready plan. Approving it again changes nothing."""
        return self.answer(services.approve_plan(self.actor, self.get_object()))

    @extend_schema(request=RetirementSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """Decline a plan, or end its use. Campaigns under way keep to it."""
        plan, given = self.get_object(), self.validated(RetirementSerializer)
        return self.answer(services.retire_plan(self.actor, plan, **given))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Discard a draft, or take back a plan that is not approved."""
        return self.answer(services.withdraw_plan(self.actor, self.get_object()))

    @extend_schema(responses=ComparisonSerializer)
    @action(detail=True)
    def comparison(self, request: Request, pk: str) -> Response:
        """One stage, sequential and confidence bounds, for this plan's requirement."""
        found = Comparison.objects.filter(plan=self.get_object()).first()
        if found is None:
            raise exceptions.NotFound(_("Nobody has asked for it yet. Post to this address."))
        return Response(ComparisonSerializer(found).data)

    @extend_schema(request=None, responses=ComparisonSerializer)
    @comparison.mapping.post
    def compare(self, request: Request, pk: str) -> Response:
        """Ask for the comparison. It comes unasked, except for systems and large plans."""
        comparison = services.compare_methods(self.actor, self.get_object())
        return Response(ComparisonSerializer(comparison).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def programme(self, request: Request, pk: str) -> HttpResponse:
        """The test programme. It is marked as a draft until the plan is approved."""
        plan = self._ready_plan()
        return pdf_response(programme_pdf(plan), plan.number)

    @extend_schema(
        parameters=[questions.BenchSerializer], responses=questions.CalendarTimeSerializer
    )
    @action(detail=True)
    def schedule(self, request: Request, pk: str) -> Response:
        """The calendar days that the plan takes with so many units."""
        time = calendar_time(self._ready_plan().design, **self._asked(questions.BenchSerializer))
        if time is None:
            raise InputError("hours_each", _("A test by trials or repairs needs this."))
        return Response(questions.CalendarTimeSerializer(time).data)

    @extend_schema(
        parameters=[questions.ReachQuestionSerializer], responses=questions.ReachSerializer
    )
    @action(detail=False, pagination_class=None, filter_backends=[])
    def reach(self, request: Request) -> Response:
        """The reverse question: what can so many units show in so many weeks?"""
        question = self._asked(questions.ReachQuestionSerializer)
        reach = what_can_be_shown(**question)
        showings = [
            asdict(showing) | {"requirement": requirement_for(showing, question)}
            for showing in reach.showings
        ]
        return Response({"volume": reach.volume, "showings": showings})

    def _ready_plan(self) -> Plan:
        plan: Plan = self.get_object()
        if not plan.is_ready:
            raise InputError(NO_FIELD, _("This plan has not been computed."))
        return plan

    def _asked(self, serializer_class: type[serializers.Serializer]) -> Any:
        serializer = serializer_class(data=self.request.query_params)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data
