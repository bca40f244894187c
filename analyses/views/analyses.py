"""Saved analyses: their list, their page and its downloads."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from analyses.catalogue import method_choices
from analyses.documents.analyses import analysis_pdf
from analyses.documents.exports import rows_response, series_response
from analyses.kit.inputs import show_inputs
from analyses.models.analyses import Analysis
from analyses.views.running import AnalysisChoice as AnalysisChoice  # released under this module
from analyses.views.running import AnalysisForm as AnalysisForm
from core.roles import Action
from core.views.columns import BadgeColumn, TimeColumn
from core.views.filters import IdFilter
from core.views.kit import DetailPage, ListPage
from plans.models.plans import Requirement

ANALYSES = Analysis.objects.select_related("job", "created_by")


class AnalysisTable(tables.Table):
    name = tables.Column(_("Analysis"), linkify=True, empty_values=())
    method = tables.Column(_("Method"))
    status = BadgeColumn(_("Status"), accessor="job__status")
    created_by = tables.Column(_("Run by"), order_by="created_by__username")
    created_at = TimeColumn(_("Run"))

    def render_name(self, record: Analysis) -> str:
        return str(record)


class AnalysisFilter(django_filters.FilterSet):
    method = django_filters.ChoiceFilter(choices=method_choices, help_text="")
    campaign = IdFilter("campaigns", widget=forms.HiddenInput)


class AnalysisList(ListPage):
    title = _("Analyses")
    queryset = ANALYSES.listed()
    table_class = AnalysisTable
    filterset_class = AnalysisFilter
    search_fields = ("name", "method")
    search_hint = _("Name")
    empty_text = _(
        "No analyses yet. An engineer can fit life data, and work out designs and spares here."
    )
    buttons = ((_("New analysis"), "analysis-create", Action.RUN_ANALYSIS),)


class AnalysisDetail(DetailPage):
    queryset = ANALYSES
    template_name = "analyses/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        analysis: Analysis = self.object
        lists = analysis.definition.tables.items()
        return super().get_context_data(
            shown=analysis.presentation(),
            inputs=show_inputs(analysis.definition.form, analysis.inputs),
            downloads=[(name, field.label) for name, field in lists if analysis.inputs.get(name)],
            offers=analysis.offers(),
            citing=Requirement.objects.filter(citation__analysis=analysis.pk).select_related(
                "instrument_type"
            ),
            campaigns=analysis.campaigns.all(),
            **kwargs,
        )


class AnalysisPdf(DetailPage):
    queryset = ANALYSES

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return analysis_pdf(self.object)


class AnalysisSeries(DetailPage):
    queryset = ANALYSES

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return series_response(self.object, request.GET.get("chart", ""), _format(request))


class AnalysisRows(DetailPage):
    queryset = ANALYSES

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return rows_response(self.object, request.GET.get("input", ""), _format(request))


def _format(request: HttpRequest) -> str:
    return "xlsx" if request.GET.get("export") == "xlsx" else "csv"
