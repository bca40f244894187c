"""A plan's page, and its downloads."""

from typing import Any

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from core.engine.errors import InputError
from core.forms import show_errors
from core.pdf.response import pdf_response
from core.roles import Action
from core.tables.export import table_response
from core.views.kit import DetailPage, Guarded
from plans.charts import curves
from plans.charts.boundary import boundary_chart
from plans.documents import comparison, wording
from plans.documents.programme import programme_pdf
from plans.documents.tables import boundary_rows, boundary_table
from plans.engine.methods.registry import METHODS
from plans.forms.plans import BenchForm
from plans.forms.usual import with_usual
from plans.models.plans import Comparison, Plan
from plans.queries.endings import ending_of
from plans.queries.sensitivity import cited_assumptions
from plans.services.approval import may_approve
from plans.views.requirements import similar_url
from plans.views.system_plan import system_panel

_WHOLE_PLANS = Plan.objects.select_related(
    "job", "requirement__instrument_type", "created_by", "approved_by", "comparison__job"
)


class PlanDetail(DetailPage):
    """With htmx it answers only the table that depends on the bench."""

    queryset = _WHOLE_PLANS

    @property
    def wants_table_only(self) -> bool:
        return "HX-Request" in self.request.headers and self.object.is_ready

    def get_template_names(self) -> list[str]:
        return ["plans/side_by_side.html" if self.wants_table_only else "plans/plan.html"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        plan: Plan = self.object
        kwargs["ending"] = ending_of(plan)
        kwargs["facts"] = wording.requirement_facts(plan.designer.requirement)
        kwargs["may_approve"] = may_approve(self.actor, plan.created_by_id)
        if plan.is_ready:
            kwargs |= self._side_by_side(plan)
            kwargs |= {} if self.wants_table_only else _figures(plan)
        return super().get_context_data(**kwargs)

    def _side_by_side(self, plan: Plan) -> dict[str, Any]:
        found: Comparison | None = getattr(plan, "comparison", None)
        others = found.designs if found else {}
        columns = {method: design for method, design in others.items() if design != plan.design}
        designs = [plan.design, *columns.values()]
        form = BenchForm(plan.rule, with_usual(BenchForm, self.request.GET.dict()))
        try:
            figures = comparison.side_by_side(
                designs, form.cleaned_data if form.is_valid() else None
            )
        except InputError as error:
            show_errors(form, error)
            figures = comparison.side_by_side(designs)
        refusals = found.refusals if found else {}
        return {
            "bench": form,
            "comparison": found,
            "method_name": wording.method_name(plan.rule),
            "others": [(method, _(METHODS[method].label)) for method in columns],
            "refusals": [(_(METHODS[method].label), why) for method, why in refusals.items()],
            "compared": figures,
        }


def _figures(plan: Plan) -> dict[str, Any]:
    design, rule = plan.design, plan.rule
    figures = {
        "design": design,
        "rule": rule,
        "true_risks": comparison.risks_of(design),
        "risk_warning": wording.risk_warning(rule),
        "remarks": wording.remarks(design),
        "lengths": comparison.lengths_of(design),
        "sentences": wording.rule_sentences(rule),
        "assumptions": wording.assumption_sentences(rule),
        "acceptable": wording.level_text(rule, rule.levels.acceptable),
        "rejectable": wording.level_text(rule, rule.levels.rejectable),
        "table": boundary_table(rule),
        "boundary_chart": boundary_chart(rule),
        "curve_chart": curves.operating_characteristic(design),
        "volume_chart": curves.expected_volume(design),
        "cites_estimates": bool(cited_assumptions(plan)),
        "floor": comparison.floor_sentence(design),
    }
    if plan.system_definition:
        figures["system_panel"] = system_panel(design)
    if better := design.replacement:
        risks = better.rule.requested_risks
        onward = {
            "producer_risk": risks.producer,
            "consumer_risk": risks.consumer,
            "max_volume": better.rule.max_volume,
        }
        figures |= {
            "replacement": comparison.replacement_sentence(design),
            "replacement_figures": comparison.side_by_side([design, better]),
            "replacement_table": boundary_table(better.rule),
            "replacement_url": similar_url(plan.requirement, **onward),
        }
    return figures


class _Download(Guarded):
    requires = Action.READ
    queryset = _WHOLE_PLANS

    @property
    def plan(self) -> Plan:
        plan: Plan = self.object
        if not plan.is_ready:
            raise Http404(_("This plan has not been computed."))
        return plan


class PlanProgramme(_Download):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return pdf_response(programme_pdf(self.plan), self.plan.number)


class PlanBoundary(_Download):
    """In the form that an upload takes, so that a boundary can be edited and sent back."""

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        rows = boundary_rows(self.plan.rule)
        return table_response(
            f"{self.plan.number}-boundary",
            list(rows[0]),
            (list(row.values()) for row in rows),
            "xlsx" if request.GET.get("export") == "xlsx" else "csv",
        )
