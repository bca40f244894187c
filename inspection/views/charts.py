from collections.abc import Callable
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Supplier
from core.engine.numbers import fixed, percent
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.kit import DetailPage, FormPage, ListPage
from inspection.charts.watching import dispersion_chart, histogram_chart, location_chart
from inspection.engine.watching.control import ChartKind
from inspection.forms.watching import BaselineForm, LotsShownForm
from inspection.models.watching import Baseline, ControlChart
from inspection.queries.charts import Behaviour, behaviour_of, listed_charts
from inspection.services.watching import set_baseline
from plans.engine.numerics import places_for
from plans.views.filters import type_filter

CHART_SEARCH = ("name", "instrument_type__code", "instrument_type__name", "supplier__name")
SHOWN_SIGNALS = 20


class ChartFilter(django_filters.FilterSet):
    instrument_type = type_filter("instrument_type")
    supplier = django_filters.ModelChoiceFilter(
        label=_("Supplier"), queryset=Supplier.objects.all()
    )
    has_signal = django_filters.BooleanFilter(label=_("Recent signal"))


class ChartTable(tables.Table):
    title = tables.Column(_("Chart"), linkify=True, order_by="name")
    instrument_type = tables.Column(_("Type"), accessor="instrument_type__code")
    supplier = tables.Column()
    baseline = tables.Column(order_by="baseline__name")
    latest_at = TimeColumn(_("Latest lot"))
    has_signal = tables.Column(_("Last 30 days"))

    def render_has_signal(self, value: bool, record: ControlChart) -> str:
        if record.baseline is None:
            return badge("plain", _("Not watched"))
        return badge("bad", _("Signal")) if value else badge("good", _("No signal"))

    def value_has_signal(self, value: bool) -> bool:
        return value


class ChartList(ListPage):
    title = _("Control charts")
    intro = _(
        "Each supplier's characteristics and defectives, lot by lot. A chart is watched for "
        "signals once an engineer has given it a baseline."
    )
    table_class = ChartTable
    filterset_class = ChartFilter
    search_fields = CHART_SEARCH
    search_hint = _("Characteristic, type or supplier")
    empty_text = _("No charts yet. They start by themselves, with the first verdict on a lot.")
    buttons = ((_("Inspect a lot"), "inspection-create", Action.INSPECT_LOT),)

    def get_queryset(self) -> QuerySet[ControlChart]:
        return listed_charts()


class ChartDetail(DetailPage):
    template_name = "inspection/watching/chart.html"
    queryset = ControlChart.objects.select_related("instrument_type", "supplier", "baseline")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        chart, form = self.object, LotsShownForm(self.request.GET)
        behaviour = behaviour_of(chart, form.span)
        show = _writer(behaviour)
        signals = [
            (
                point,
                plotted is point.location,
                *map(show, (plotted.value, plotted.lower, plotted.upper)),
            )
            for point in behaviour.signals[::-1][:SHOWN_SIGNALS]
            for plotted in (point.location, point.dispersion)
            if plotted and plotted.is_signal
        ]
        capabilities = (
            (_("Lots shown"), behaviour.capability),
            (_("Baseline"), behaviour.baseline_capability),
        )
        return super().get_context_data(
            form=form,
            behaviour=behaviour,
            location=location_chart(behaviour, chart.unit) if behaviour.points else None,
            dispersion=dispersion_chart(behaviour, chart.unit),
            histogram=histogram_chart(behaviour, chart.unit),
            signals=signals,
            capabilities=[(name, each, show(each.mean)) for name, each in capabilities if each],
            baselines=chart.baselines.select_related("set_by").defer("samples")[:10],
            **kwargs,
        )


def _writer(behaviour: Behaviour) -> Callable[[float], str]:
    """Write values finely enough to tell them from their limits."""
    if behaviour.kind is ChartKind.DEFECTIVES:
        return percent
    sigma = behaviour.limits.sigma if behaviour.limits else 1
    return lambda value: fixed(value, min(max(places_for(sigma, 3), 0), 20))


class BaselineCreate(FormPage):
    requires = Action.SET_BASELINE
    queryset = ChartDetail.queryset
    form_class = BaselineForm
    title = _("Set a baseline")
    submit_label = _("Fix the limits")
    done_message = _("The limits are fixed. Later lots are judged against them.")

    @property
    def intro(self) -> str:
        return str(self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"chart": self.object}

    def perform(self, form: BaselineForm) -> Baseline:
        return set_baseline(self.actor, self.object, **form.cleaned_data)
