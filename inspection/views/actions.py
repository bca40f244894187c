"""A supplier's corrective actions."""

from typing import Any

from django.forms.models import model_to_dict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.roles import Action
from core.views.kit import FormPage
from inspection.forms.actions import SupplierActionForm
from inspection.models.actions import ACTION_FIELDS, SupplierAction
from inspection.models.switching import Series
from inspection.services.actions import add_action, change_action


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
