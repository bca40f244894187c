from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.engine.numbers import DOWN, UP
from core.roles import Action
from core.views.kit import DetailPage, FormPage, ListPage, Page
from plans.charts.block_diagram import block_diagram, describe
from plans.charts.systems import ranking_chart, survival_chart
from plans.engine.indicators import INDICATORS
from plans.engine.systems import listings, wording
from plans.engine.systems.evaluation import Evaluation, evaluate
from plans.engine.systems.reading import read_system
from plans.forms.systems import DefinitionForm, SystemForm, structure_of
from plans.models.systems import System
from plans.services.systems import model_system

_FIRST_DRAFT = {"parts": [{"name": ""}], "blocks": [{"part": "", "working": 1, "standby": 1}]}


class SystemTable(tables.Table):
    number = tables.Column(_("Number"), linkify=True, order_by="pk")
    name = tables.Column(_("Name"))
    instrument_type = tables.Column(_("Instrument type"), order_by="instrument_type__code")
    mtbf = tables.Column(_("MTBF by the model"), accessor="evaluation", orderable=False)
    created_at = tables.DateTimeColumn(verbose_name=_("Created"))

    def render_mtbf(self, value: Evaluation) -> str:
        mtbf = value.value("mtbf")
        return INDICATORS["mtbf"].show(mtbf) if mtbf else gettext("to be tested")

    def value_mtbf(self, value: Evaluation) -> float | None:
        return value.value("mtbf")


class SystemList(ListPage):
    title = _("Systems")
    intro = _(
        "A redundant instrument seldom fails as a whole. Model it, and it can be accepted "
        "through its parts in a fraction of the time."
    )
    queryset = System.objects.select_related("instrument_type").defer("definition")
    table_class = SystemTable
    search_fields = ("name", "instrument_type__code", "instrument_type__name")
    search_hint = _("Name or type")
    empty_text = _("No systems yet. An engineer describes one as parts and blocks.")
    buttons = ((_("Model a system"), "system-create", Action.MODEL_SYSTEM),)


class SystemDetail(DetailPage):
    template_name = "plans/systems/detail.html"
    queryset = System.objects.select_related("instrument_type", "created_by", "based_on")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        model, evaluation = self.object.model, self.object.evaluation
        return super().get_context_data(
            diagram=block_diagram(model, 900),
            description=describe(model),
            figures=_figures(evaluation),
            evaluation=evaluation,
            survival=survival_chart(evaluation),
            ranking=ranking_chart(evaluation),
            listings=listings.of_system(model),
            assumptions=list(wording.assumptions(model)),
            **kwargs,
        )


class SystemCreate(FormPage):
    requires = Action.MODEL_SYSTEM
    template_name = "plans/systems/editor.html"
    form_class = SystemForm
    title = _("Model a system")
    intro = _("Name the kinds of part, then put them into blocks. The system needs every block.")
    done_message = _("The system is saved.")

    @property
    def based_on(self) -> System | None:
        return None

    def get_initial(self) -> dict[str, Any]:
        return {"instrument_type": self.request.GET.get("type"), "structure": _FIRST_DRAFT}

    def perform(self, form: SystemForm) -> System:
        values = form.cleaned_data
        return model_system(
            self.actor, values["instrument_type"], values["name"], form.definition, self.based_on
        )


class SystemRevise(SystemCreate):
    queryset = System.objects.all()
    title = _("Revise a system")
    intro = _("This is saved as a new system. Plans made for the old one keep their model.")

    @property
    def based_on(self) -> System:
        return self.object

    def get_initial(self) -> dict[str, Any]:
        system = self.object
        return system.definition | {
            "instrument_type": system.instrument_type_id,
            "name": system.name,
            "structure": structure_of(system.definition),
        }


class SystemPreview(Page):
    """The diagram and indicators of what the editor holds, without saving it."""

    requires = Action.MODEL_SYSTEM
    template_name = "plans/systems/preview.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        form = DefinitionForm(request.POST)
        try:
            if not form.is_valid():
                raise InputError.of({name: list(map(str, e)) for name, e in form.errors.items()})
            model = read_system(form.definition)
        except InputError as error:
            problems = [text for texts in error.messages.values() for text in texts]
            return self.render_to_response({"problems": problems})
        evaluation = evaluate(model)
        return self.render_to_response(
            {
                "diagram": block_diagram(model, 480),
                "description": describe(model),
                "figures": _figures(evaluation),
                "evaluation": evaluation,
            }
        )


def _figures(evaluation: Evaluation) -> list[dict[str, str]]:
    cards = []
    for figure in evaluation.figures:
        indicator = INDICATORS[figure.indicator]
        ends = {
            "worst": indicator.show(figure.worst, DOWN),
            "best": indicator.show(figure.best, UP),
        }
        if figure.worst and figure.best:
            reach = "" if figure.worst == figure.best else gettext("from %(worst)s to %(best)s")
        else:
            reach = gettext("at least %(worst)s") if figure.worst else ""
        if figure.value is not None:
            value = indicator.show(figure.value)
            cards.append({"name": gettext(indicator.label), "value": value, "reach": reach % ends})
    return cards
