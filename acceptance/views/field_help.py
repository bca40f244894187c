"""What a field shows while it is being typed in."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from acceptance.forms.equipment import Picking
from acceptance.models.campaigns import Campaign
from acceptance.queries.failures import known_modes
from acceptance.services.campaigns import MOST_UNITS
from core.engine.errors import InputError
from core.engine.serials import read_serials
from core.roles import Action
from core.views.kit import DetailPage, Guarded, Page


class SerialsCount(Guarded):
    """Posted to, since a pasted column may be too long for an address. It writes nothing."""

    requires = Action.READ

    def post(self, request: HttpRequest) -> HttpResponse:
        text, context = request.POST.get(request.GET.get("field", "units"), ""), dict[str, Any]()
        try:
            listing = read_serials(text, MOST_UNITS)
        except InputError as error:
            context["error"] = error
        else:
            repeated = (serial for serial, count in Counter(listing.serials).items() if count > 1)
            context |= {"listing": listing, "twice": next(repeated, "")}
        return render(request, "acceptance/fields/serials_count.html", context)


class EquipmentChoices(Page):
    template_name = "acceptance/fields/equipment_choices.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        name = self.request.GET.get("field", "equipment")
        return {"name": name, **Picking.sent(self.request.GET, name).choices()}


class KnownModes(DetailPage):
    queryset = Campaign.objects.only("instrument_type")
    template_name = "acceptance/fields/modes.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {"modes": known_modes(self.object.instrument_type_id)}
