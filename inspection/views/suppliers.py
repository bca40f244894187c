from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Supplier
from core.engine.numbers import DOWN
from core.links import url_of
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import NumberColumn
from core.views.kit import DetailPage, FormPage, ListPage
from inspection.engine import wording
from inspection.forms.suppliers import MergeForm, RenameForm
from inspection.forms.watching import PeriodForm
from inspection.models.actions import SupplierAction
from inspection.models.inspections import Inspection, SeverityChoice
from inspection.models.switching import SeverityChange
from inspection.queries.charts import listed_charts
from inspection.queries.suppliers import quality_of, rates_of
from inspection.services.suppliers import merge_supplier, rename_supplier

SHOWN_ROWS = 15


class SupplierTable(tables.Table):
    supplier = tables.Column(
        _("Supplier"),
        order_by="supplier__key",
        linkify=lambda value: url_of("supplier-detail", value.pk),
    )
    lots = NumberColumn(_("Lots judged"))
    rejected = NumberColumn(_("Rejected"))
    acceptance_rate = NumberColumn(_("Accepted"), show=wording.acceptance_rate)
    ppm = NumberColumn(_("Defective, ppm"), accessor="overall__ppm__value", show=wording.ppm)
    lower = NumberColumn(
        _("At least"),
        accessor="overall__ppm__lower",
        show=lambda value: wording.ppm(value, DOWN),
    )
    upper = NumberColumn(_("At most"), accessor="overall__ppm__upper", show=wording.ppm)
    severity = tables.Column(_("Severity"))

    def render_severity(self, value: SeverityChoice) -> str:
        return badge(value.tone, value.label)

    def value_severity(self, value: SeverityChoice) -> str:
        return str(value.label)


class SupplierList(ListPage):
    template_name = "inspection/watching/suppliers.html"
    title = _("Suppliers")
    intro = _(
        "What their lots were like at first submission. The parts per million are those found in "
        "samples, with 95% bounds."
    )
    queryset = Supplier.objects.filter(merged_into=None)
    table_class = SupplierTable
    search_fields = ("name",)
    search_hint = _("Name")
    empty_text = _("No suppliers yet. One appears here when a lot names it.")
    buttons = ((_("Register a lot"), "lot-create", Action.REGISTER_LOT),)

    @cached_property
    def period(self) -> PeriodForm:
        return PeriodForm(self.request.GET)

    def rows(self) -> Any:
        return quality_of(super().rows(), self.period.span)


class SupplierDetail(DetailPage):
    template_name = "inspection/watching/supplier.html"
    queryset = Supplier.objects.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.object.merged_into_id:
            return redirect("supplier-detail", self.object.merged_into_id)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        supplier, period = self.object, PeriodForm(self.request.GET)
        lots = supplier.lots.values("pk")[:SHOWN_ROWS]
        changes = SeverityChange.objects.filter(series__supplier=supplier).order_by("-id")
        actions = SupplierAction.objects.filter(series__supplier=supplier)
        return super().get_context_data(
            period=period,
            actions=actions.select_related("owner", "series__instrument_type")[:SHOWN_ROWS],
            quality=quality_of([supplier], period.span)[0],
            rates=rates_of(supplier, period.span),
            charts=listed_charts().filter(supplier=supplier)[:SHOWN_ROWS],
            changes=changes.select_related("series__instrument_type")[:5],
            inspections=Inspection.objects.in_force().for_lists().filter(lot__in=lots),
            **kwargs,
        )


class SupplierRename(FormPage):
    requires = Action.REGISTER_LOT
    title = _("Rename the supplier")
    intro = _("Its lots and its record stay with it. Documents that are issued keep the old name.")
    template_name = "inspection/watching/supplier_form.html"
    queryset = Supplier.objects.all()
    form_class = RenameForm
    done_message = _("The supplier is renamed.")

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.object.name}

    def perform(self, form: RenameForm) -> str:
        supplier = rename_supplier(self.actor, self.object, **form.cleaned_data)
        return url_of("supplier-detail", supplier.pk)


class SupplierMerge(FormPage):
    requires = Action.APPROVE_SWITCHING
    title = _("Merge into another supplier")
    intro = _(
        "For one supplier under two names. All its lots move, and the severity of inspection "
        "follows from both records together. This cannot be undone."
    )
    template_name = "inspection/watching/supplier_form.html"
    queryset = Supplier.objects.all()
    form_class = MergeForm
    submit_label = _("Merge them")
    done_message = _("The suppliers are merged. The old name now leads here.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"supplier": self.object}

    def perform(self, form: MergeForm) -> str:
        supplier = merge_supplier(self.actor, self.object, **form.cleaned_data)
        return url_of("supplier-detail", supplier.pk)
