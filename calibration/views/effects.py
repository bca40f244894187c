"""Showing a manager the due dates that an interval moves, before it is approved."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from calibration.models.instruments import LONGEST_INTERVAL_MONTHS
from calibration.queries.due_dates import Effect, effect_of
from core.roles import Action
from core.views.kit import DetailPage, FormPage
from plans.models.catalogue import InstrumentType


def _effect(instrument_type_id: int, typed: object) -> Effect | None:
    try:
        months = int(str(typed))
    except ValueError:
        return None
    return effect_of(instrument_type_id, months) if 1 <= months <= LONGEST_INTERVAL_MONTHS else None


class IntervalEffect(DetailPage):
    """For the form below to show while its months are typed."""

    requires = Action.APPROVE_INTERVAL
    template_name = "calibration/parts/effect.html"
    queryset = InstrumentType.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {"effect": _effect(self.object.pk, self.request.GET.get("months"))}


class IntervalFormPage(FormPage):
    """A form with `months` for the type of its `object`. It approves only what it has shown."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        months = context["form"]["months"].value()
        return context | {"effect": _effect(self.object.instrument_type_id, months)}

    def form_valid(self, form: Any) -> HttpResponse:
        months = str(form.cleaned_data["months"])
        if self.request.POST.get("shown", months) == months:
            return super().form_valid(form)
        form.add_error(None, _("Look at the due dates that this interval moves, and press again."))
        return self.form_invalid(form)
