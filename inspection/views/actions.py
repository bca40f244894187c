"""A supplier's corrective actions."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Case, F, When
from django.forms.models import model_to_dict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.review import ActionState
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.kit import FormPage, ListPage
from inspection.forms.actions import SupplierActionForm
from inspection.models.actions import ACTION_FIELDS, SupplierAction
from inspection.models.switching import Series
from inspection.services.actions import add_action, change_action


class ActionTable(tables.Table):
    description = tables.Column(_("Action"), linkify=True)
    series = tables.Column(_("Supplier and type"), order_by="series__supplier__key")
    owner = tables.Column()
    due = tables.DateColumn(format="Y-m-d", attrs={"td": {"class": "text-nowrap"}})
    state = tables.Column()

    def render_state(self, record: SupplierAction) -> str:
        return badge(*record.standing)

    def value_state(self, record: SupplierAction) -> str:
        return record.standing[1]


class ActionFilter(django_filters.FilterSet):
    class Meta:
        model = SupplierAction
        fields = ("state", "owner")


class ActionList(ListPage):
    title = _("Suppliers' corrective actions")
    intro = _("Open ones first, by their due dates.")
    queryset = SupplierAction.objects.select_related(
        "owner", "series__supplier", "series__instrument_type"
    ).order_by(
        Case(When(state=ActionState.OPEN, then=0), default=1), F("due").asc(nulls_last=True), "-pk"
    )
    table_class = ActionTable
    filterset_class = ActionFilter
    search_fields = ("description", "series__supplier__name")
    search_hint = _("Action or supplier")
    empty_text = _("None yet. One is recorded on the page of a supplier's severity.")
    buttons = ((_("Severity of inspection"), "series-list", Action.READ),)


class ActionPage(FormPage):
    requires = Action.RECORD_CORRECTIVE_ACTION
    template_name = "inspection/switching/form.html"
    form_class = SupplierActionForm
    done_message = _("The corrective action is saved.")

    @property
    def series(self) -> Series:
        return getattr(self.object, "series", self.object)

    @property
    def intro(self) -> str:
        if self.series.severity == "discontinued":
            return gettext("Once it is done, lots can be inspected again, starting on tightened.")
        return gettext("It does not change the severity, which follows from the lots.")


class ActionCreate(ActionPage):
    title = _("Record a corrective action")
    queryset = Series.objects.select_related("supplier", "instrument_type")

    def get_initial(self) -> dict[str, Any]:
        return {"owner": self.actor}

    def perform(self, form: SupplierActionForm) -> SupplierAction:
        return add_action(self.actor, self.object, **form.content())


class ActionChange(ActionPage):
    title = _("Update the corrective action")
    queryset = SupplierAction.objects.select_related("series__supplier", "series__instrument_type")

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.object, ACTION_FIELDS) | {"reason": self.object.description}

    def perform(self, form: SupplierActionForm) -> SupplierAction:
        return change_action(self.actor, self.object, **form.content())
