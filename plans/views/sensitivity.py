"""The panel of a plan's page that moves its assumptions. It loads by itself, as it simulates."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.views.kit import DetailPage
from plans.documents.citation import sensitivity_of
from plans.models.plans import Plan
from plans.queries.sensitivity import MOST_UNITS, USUAL_UNITS


class UnitsForm(forms.Form):
    units = forms.IntegerField(label=_("Units on test"), min_value=1, max_value=MOST_UNITS)


class PlanSensitivity(DetailPage):
    queryset = Plan.objects.select_related("job", "requirement")
    template_name = "plans/sensitivity.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = UnitsForm({"units": USUAL_UNITS} | self.request.GET.dict(), auto_id="moved_%s")
        units = form.cleaned_data["units"] if form.is_valid() else USUAL_UNITS
        shown = sensitivity_of(self.object, units)
        return super().get_context_data(form=form, shown=shown, **kwargs)
