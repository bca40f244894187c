"""The figures and curves on an inspection plan's page."""

from itertools import groupby
from typing import Any

from django import forms, template
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.forms import show_errors
from inspection.charts.plans import charts_of
from inspection.engine import wording
from inspection.engine.design import Design
from inspection.engine.figures import Figures
from inspection.models.plans import InspectionPlan
from inspection.queries.figures import figures_of

register = template.Library()
register.filter("level", lambda value, figures: wording.level(figures, value))


class LotChoice(forms.Form):
    lot_size = forms.IntegerField(label=_("Show lots of"), required=False)
    defect_class = forms.ChoiceField(label=_("Class of defect"), required=False)

    def __init__(self, design: Design, data: dict[str, Any]) -> None:
        super().__init__(data)
        names = design.class_names
        self.fields["defect_class"].choices = zip(names, names, strict=True)  # type: ignore[attr-defined]
        if len(names) == 1:
            del self.fields["defect_class"]
        if design.specification.is_for_one_size:
            del self.fields["lot_size"]


@register.inclusion_tag("inspection/figures/all.html", takes_context=True)
def plan_figures(context: template.RequestContext, plan: InspectionPlan) -> dict[str, Any]:
    if (design := plan.design) is None:
        return {}
    figures = None
    form = LotChoice(design, context.request.GET.dict())
    if form.is_valid():
        try:
            figures = figures_of(plan, **form.cleaned_data)
        except InputError as error:
            show_errors(form, error)
    figures = figures or figures_of(plan)
    form.data = {"lot_size": figures.lot_size, **form.data}
    return {
        "plan": plan,
        "can": context.get("can"),
        "stated": design.specification,
        "form": form,
        "figures": figures,
        "normal": figures.normal,
        "rule": wording.rule(figures.normal.plan),
        "protection": list(wording.protection(figures)),
        "assumption": wording.assumption(figures),
        "bands": _bands(design, figures),
        "sequential_url": _sequential_url(plan, figures),
        "charts": charts_of(figures),
    }


def _bands(design: Design, figures: Figures) -> list[dict[str, Any]]:
    """The whole table, with a row for each stretch of lot sizes that shares its plans."""
    rows = [row for row in design.rows if row.defect_class == figures.defect_class]
    starts = sorted({row.lot_from for row in rows})

    def covering(size: int) -> list[Any]:
        found = {row.severity: row for row in rows if row.covers(size)}
        return [found.get(severity) for severity in design.severities]

    bands = []
    for plans, stretch in groupby(starts, lambda size: [r and r.plan for r in covering(size)]):
        sizes = list(stretch)
        end = min((r.lot_to for r in covering(sizes[-1]) if r and r.lot_to), default=None)
        is_shown = sizes[0] <= figures.lot_size <= (end or figures.lot_size)
        bands.append({"start": sizes[0], "end": end, "plans": plans, "is_shown": is_shown})
    return bands if len(bands) > 1 else []


def _sequential_url(plan: InspectionPlan, figures: Figures) -> str:
    if figures.sequential is None:
        return ""
    stated = figures.sequential.specification
    names = ("scheme", "acceptable", "rejectable", "producer_risk", "consumer_risk")
    query = {"instrument_type": plan.instrument_type_id} | {n: getattr(stated, n) for n in names}
    return reverse("inspection-plan-create", query=query)
