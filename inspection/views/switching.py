"""The severity of each supplier and type, why it is so, and what people may do about it."""

from collections.abc import Callable
from typing import Any, ClassVar

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.kit import ROWS_PER_PAGE, DetailPage, FormPage, ListPage
from inspection.engine.switching import outlook
from inspection.forms.inspections import ReasonForm, ReductionForm
from inspection.models.switching import Series
from inspection.queries.switching import history_of, reduction_of, state_after
from inspection.services import switching

_SERIES = Series.objects.select_related("supplier", "instrument_type")


class SeriesTable(tables.Table):
    supplier = tables.Column(
        _("Supplier"), linkify=lambda record: record.get_absolute_url(), empty_values=()
    )
    instrument_type = tables.Column(_("Type"))
    defect_class = tables.Column(_("Class of defect"))
    severity = tables.Column(_("Next lot"))
    reason = tables.Column(_("Why"), orderable=False)
    may_reduce = tables.BooleanColumn(_("May be reduced"), yesno=(_("Yes"), ""))

    def render_supplier(self, record: Series) -> str:
        return str(record.supplier or _("No supplier"))

    def render_severity(self, record: Series, value: str) -> str:
        return badge(record.tone, value)

    def value_severity(self, value: str) -> str:
        return value


class SeriesFilter(django_filters.FilterSet):
    class Meta:
        model = Series
        fields = ("severity", "instrument_type")


class SeriesList(ListPage):
    title = _("Severity of inspection")
    intro = _(
        "It switches by itself, for each supplier and type, as lots are accepted or rejected."
    )
    queryset = _SERIES.filter(supplier__merged_into=None).order_by(
        "supplier__key", "instrument_type__code", "id"
    )
    table_class = SeriesTable
    filterset_class = SeriesFilter
    search_fields = ("supplier__name", "instrument_type__code")
    search_hint = _("Supplier or type")
    empty_text = _("Nothing yet. A supplier appears with its first lot under a plan that switches.")
    buttons = ((_("Inspect a lot"), "inspection-create", Action.INSPECT_LOT),)


class SeriesDetail(DetailPage):
    queryset = _SERIES
    template_name = "inspection/switching/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        history = history_of(self.object)
        state = state_after(history)
        return super().get_context_data(
            steps=Paginator(history[::-1], ROWS_PER_PAGE).get_page(self.request.GET.get("page")),
            changes=self.object.changes.order_by("-id")[:ROWS_PER_PAGE],
            actions=self.object.corrective_actions.select_related("owner"),
            outlook=outlook(state),
            reduction=reduction_of(self.object, state).record,
            **kwargs,
        )


class SeriesAction(FormPage):
    requires = Action.APPROVE_SWITCHING
    queryset = _SERIES
    template_name = "inspection/switching/form.html"
    service: ClassVar[Callable[..., Series]]

    @property
    def series(self) -> Series:
        return self.object

    def perform(self, form: Any) -> Series:
        return type(self).service(self.actor, self.object, form.cleaned_data["reason"])


class ApproveReduced(SeriesAction):
    title = _("Approve reduced inspection")
    intro = _("Samples get smaller from the next lot on, and let worse lots through.")
    form_class = ReductionForm
    service = switching.approve_reduced
    submit_label = _("Approve")
    done_message = _("The next lot gets reduced inspection.")


class RestoreNormal(SeriesAction):
    title = _("Restore normal inspection")
    intro = _("Do so when production is irregular or delayed, or for any other cause.")
    form_class = ReasonForm
    service = switching.restore_normal
    submit_label = _("Restore")
    done_message = _("The next lot gets normal inspection.")
