"""The shift grid."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind
from acceptance.forms.shift import ShiftForm
from acceptance.models.campaigns import Unit
from acceptance.queries.meters import Meter, meters_of
from acceptance.queries.units import totals_by_unit
from acceptance.views.campaign_page import CampaignPage
from core.roles import Action

UNITS_PER_GRID = 100
USUAL_SHIFT = timedelta(hours=8)


class ShiftGrid(CampaignPage):
    requires = Action.LOG_ENTRY
    title = _("Log a shift")
    template_name = "acceptance/campaigns/shift.html"

    @cached_property
    def page(self) -> Page[Unit]:
        units = [unit for unit in self.object.units.all() if not unit.logged_as]
        return Paginator(units, UNITS_PER_GRID).get_page(self.request.GET.get("page"))

    @cached_property
    def meters(self) -> dict[str, Meter]:
        return meters_of(self.object)

    @cached_property
    def reads_meters(self) -> bool:
        """As asked for, or else as the campaign has been logged so far. Typing is never dropped."""
        if any(name.startswith("meter-") for name in self.request.POST):
            return True
        asked = self.request.GET.get("meters")
        return asked == "1" if asked else bool(self.meters)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        totals = {unit.journal_name: unit for unit in totals_by_unit(self.object)}
        rows = [
            (totals[unit.serial], self.meters.get(unit.serial), cells)
            for unit, cells in kwargs["form"].rows
        ]
        return super().get_context_data(rows=rows, **kwargs)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.object.cancelled:
            return redirect(self.object)
        return self.render_to_response(self.get_context_data(form=self._empty_form()))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = ShiftForm(self.subject, self._units(), request.POST, meters=self.reads_meters)
        entries = self.log(form)
        if not self.is_partial:
            if entries:
                return redirect(self.object)
            return self.render_to_response(self.get_context_data(form=form))
        if entries:
            vars(self).pop("meters", None)
            times = {name: form.cleaned_data.get(name) for name in ("started_at", "at")}
            form = self._empty_form(times)
        return self.changes("acceptance/campaigns/shift_logged.html", form=form, saved=entries)

    def _units(self) -> list[Unit]:
        """A withdrawn unit has no row, unless it was withdrawn while its row was being typed."""
        typed = {name.rpartition("-")[2] for name, text in self.request.POST.items() if text}
        roster = self.object.roster
        return [unit for unit in self.page if not roster.get(unit.serial) or str(unit.pk) in typed]

    def _empty_form(self, times: dict[str, Any] | None = None) -> ShiftForm:
        initial = times or self._usual_times()
        return ShiftForm(self.subject, self._units(), initial=initial, meters=self.reads_meters)

    def _usual_times(self) -> dict[str, Any]:
        now = timezone.now().replace(second=0, microsecond=0)
        runs = self.object.entries.filter(kind=EntryKind.RUN, at__gt=now - USUAL_SHIFT, at__lt=now)
        previous = runs.standing().exclude(started_at=None).order_by("-at").first()
        return {"started_at": previous.at if previous else now - USUAL_SHIFT, "at": now}
