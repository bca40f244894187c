from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.models.campaigns import Campaign
from analyses.api.inputs import InputsField as InputsField  # released under this module
from analyses.api.serializers import (
    AnalysisGroupSerializer,
    AnalysisSerializer,
    AnalysisUploadSerializer,
    CitingRequirementSerializer,
    OfferChoiceSerializer,
    OfferSerializer,
)
from analyses.catalogue import groups
from analyses.documents.analyses import analysis_pdf
from analyses.documents.exports import plotted, rows_response, series_response
from analyses.models.analyses import Analysis
from analyses.services.analyses import analyse_table, checked_with_table, method_named, run_analysis
from analyses.services.campaigns import analyse_campaigns
from analyses.services.requirements import offer_of, state_requirement_from
from analyses.views.analyses import AnalysisFilter
from core.api.imports import ImportReportSerializer
from core.api.kit import CreatingCollection
from core.api.parsing import JSONParser
from core.engine.errors import InputError
from core.roles import Action
from plans.api.requirements import RequirementSerializer

_EXPORT = OpenApiParameter("export", enum=["csv", "xlsx"], description="The file's format.")


class Analyses(CreatingCollection):
    """Saved analyses: life data, design aids, spares, servicing and queues."""

    queryset = Analysis.objects.select_related("job", "created_by").prefetch_related(
        Prefetch("campaigns", Campaign.objects.only("pk"))
    )
    serializer_class = AnalysisSerializer
    parser_classes = [JSONParser]  # a form cannot carry the nested inputs
    filterset_class = AnalysisFilter
    search_fields = ("name", "method")
    requires = {
        "create": Action.RUN_ANALYSIS,
        "import_file": Action.RUN_ANALYSIS,
        "requirement": Action.STATE_REQUIREMENT,
    }

    def perform(self, values: Any) -> Analysis:
        if campaigns := values.pop("campaigns", None):
            return analyse_campaigns(self.actor, campaigns=campaigns, **values)
        if "inputs" not in values:
            raise InputError("inputs", _("This field is required."))
        return run_analysis(self.actor, **values)

    @extend_schema(
        request=AnalysisUploadSerializer,
        responses={200: ImportReportSerializer, 201: AnalysisSerializer},
    )
    @action(detail=False, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Run an analysis whose rows are in a spreadsheet."""
        upload = AnalysisUploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        sent = upload.validated_data
        tables, inputs = method_named(sent["method"]).tables, sent.get("inputs", {})
        if not tables:
            raise InputError("method", _("This method takes no rows."))
        if (into := sent.get("into") or next(iter(tables))) not in tables:
            raise InputError("into", _("Choose one of: %(names)s.") % {"names": ", ".join(tables)})
        if not isinstance(inputs, dict):
            raise InputError("inputs", _("Send an object of named inputs."))
        table = upload.table(tables[into].columns(inputs), self.actor)
        if upload.is_preview:
            checked_with_table(sent["method"], into, table, inputs)
            return Response({"rows": len(table.rows), "notes": table.notes})
        analysis = analyse_table(self.actor, sent["method"], into, table, inputs, sent["name"])
        return self.answer(analysis, status.HTTP_201_CREATED)

    @extend_schema(responses=AnalysisGroupSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def catalogue(self, request: Request) -> Response:
        """The methods by the question that they answer, each with a worked example."""
        return Response(AnalysisGroupSerializer(groups(), many=True).data)

    @extend_schema(responses=OfferSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def offers(self, request: Request, pk: str) -> Response:
        """The requirements that this result can start."""
        return Response(OfferSerializer(self.get_object().offers(), many=True).data)

    @extend_schema(request=CitingRequirementSerializer, responses={201: RequirementSerializer})
    @action(detail=True, methods=["post"])
    def requirement(self, request: Request, pk: str) -> Response:
        """State a requirement that cites this analysis. Fields left out take the offer's values."""
        analysis, place = self.get_object(), self.validated(OfferChoiceSerializer)["offer"]
        offered = {"indicator": "mtbf", **offer_of(analysis, place).values}
        body = CitingRequirementSerializer(data=offered | dict(request.data))
        body.is_valid(raise_exception=True)
        row = state_requirement_from(self.actor, analysis, **body.validated_data)
        return Response(RequirementSerializer(row).data, status=status.HTTP_201_CREATED)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The printable result; 404 until there is one."""
        return analysis_pdf(self.get_object())

    @extend_schema(
        parameters=[_EXPORT, OpenApiParameter("chart", int, description="One chart, from 1.")],
        responses=OpenApiTypes.OBJECT,
    )
    @action(detail=True)
    def series(self, request: Request, pk: str) -> HttpResponseBase:
        """What the charts plot: `{series}`, each with `points` of `[x, y, lower, upper]`."""
        chart = request.query_params.get("chart", "")
        if file_format := request.query_params.get("export"):
            return series_response(self.get_object(), chart, file_format)
        return Response({"series": [asdict(one) for one in plotted(self.get_object(), chart)]})

    @extend_schema(
        parameters=[_EXPORT, OpenApiParameter("input", description="By default, the first list.")],
        responses={(200, "text/csv"): OpenApiTypes.BINARY},
    )
    @action(detail=True)
    def rows(self, request: Request, pk: str) -> HttpResponse:
        """A list input as a spreadsheet, which can be changed and imported again."""
        asked = request.query_params
        return rows_response(self.get_object(), asked.get("input", ""), asked.get("export", "csv"))
