"""What can be done with the instruments that are ticked in a list."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from calibration.forms.register import MoveForm
from calibration.models.register import Instrument
from calibration.services.moves import move_instruments
from calibration.views.register import Labels
from core.roles import Action
from core.views.kit import FormPage
from core.views.selection import Selection

MOST_NAMED = 40


class SelectedInstruments(Selection):
    lists = ("instrument-list", "calibration-due")


class SelectedLabels(SelectedInstruments, Labels):
    def rows(self) -> QuerySet[Instrument]:
        return self.selected


class Move(SelectedInstruments, FormPage):
    requires = Action.KEEP_REGISTER
    title = _("Move instruments")
    intro = _("What you leave empty stays as it is.")
    template_name = "calibration/move.html"
    form_class = MoveForm
    submit_label = _("Move them")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        count, named = self.selected.count(), self.selected[:MOST_NAMED]
        return super().get_context_data(count=count, named=named, **kwargs)

    def perform(self, form: MoveForm) -> str:
        given = {name: value for name, value in form.cleaned_data.items() if value}
        count = move_instruments(self.actor, self.selected, **given)
        text = ngettext("%d instrument is changed.", "%d instruments are changed.", count)
        messages.success(self.request, text % count)
        return self.list_url
