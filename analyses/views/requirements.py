from typing import Any

from django.http import Http404
from django.utils.functional import cached_property

from analyses.kit.method import Offer
from analyses.models.analyses import Analysis
from analyses.services.requirements import offer_of, state_requirement_from
from core.engine.errors import InputError
from plans.models.plans import Requirement
from plans.views.requirements import RequirementCreate


class RequirementFromAnalysis(RequirementCreate):
    """The requirement's form, filled in from the offer that `?offer=` numbers."""

    queryset = Analysis.objects.all()
    template_name = "analyses/requirement_form.html"

    @cached_property
    def place(self) -> int:
        asked = self.request.GET.get("offer", "0")
        return int(asked) if asked.isdecimal() and len(asked) < 4 else -1

    @cached_property
    def offer(self) -> Offer:
        try:
            return offer_of(self.object, self.place)
        except InputError as error:
            raise Http404(str(error)) from error

    def get_initial(self) -> dict[str, Any]:
        """An address that names a type, as for a similar requirement, gives all the values."""
        offered = self.offer.values
        if "instrument_type" in self.request.GET:
            return super().get_initial()
        kind = self.object.campaigns.values_list("instrument_type", flat=True).first()
        return super().get_initial() | {"instrument_type": kind, **offered}

    def state(self, values: dict[str, Any]) -> Requirement:
        return state_requirement_from(self.actor, self.object, self.place, **values)
