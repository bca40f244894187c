"""An inspection's page and its grid: where it stands, and the ways to enter results."""

import secrets
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from core.engine.digests import digest
from core.engine.errors import InputError
from core.engine.serials import write_serials
from core.forms.serials import serials_in
from core.protocols.listing import with_protocols
from core.roles import Action, may
from core.views.kit import DetailPage
from inspection.engine.judging import Judgement, ResultKind
from inspection.engine.judging.tally import Tally
from inspection.forms.grid import Grid, open_places
from inspection.forms.results import FORMS, ResultForm, UnitForm
from inspection.models.inspections import Inspection, SeverityChoice
from inspection.models.results import Result
from inspection.queries.inspections import judgement_of
from inspection.queries.risks import risk_statements
from inspection.queries.switching import series_of
from inspection.services import results
from inspection.services.drafts import DraftError
from inspection.views.results import ResultTable, Said
from plans.engine.boundary import Verdict

LATEST = 10
SHOWN_POSITIONS = 200


class InspectionPage(DetailPage):
    queryset = Inspection.objects.select_related(
        "lot__instrument_type", "lot__supplier", "plan", "decision", "created_by"
    )

    @cached_property
    def judgement(self) -> Judgement:
        return judgement_of(self.object)

    @property
    def is_open(self) -> bool:
        return not self.object.cancelled and self.object.verdict != Verdict.INCONCLUSIVE


class InspectionDetail(InspectionPage):
    template_name = "inspection/inspections/detail.html"
    sent: ResultForm | None = None

    @cached_property
    def forms(self) -> list[ResultForm]:
        """None once the sample is full. After a verdict the rest of it may still be entered."""
        terms = self.object.terms
        room = terms.sample_size - Tally.of(terms, self.judgement.results).taken
        has_work = room or any(unit.conforming is None for unit in self.judgement.units)
        if not (self.sent or (has_work and self.is_open and may(self.actor, Action.INSPECT_LOT))):
            return []
        is_stepwise = terms.classes[0].plan.is_sequential
        initial = {} if is_stepwise else {"count": room}
        kinds = [ResultKind.UNIT, ResultKind.COUNT][: 1 if terms.is_variables else 2]
        if not (terms.limited or is_stepwise or self.judgement.units):
            kinds.reverse()
        return [
            self.sent
            if self.sent and self.sent.kind == kind
            else self.form_of(FORMS[kind], initial=initial)
            for kind in kinds
        ]

    def form_of(self, form_class: type[ResultForm], *args: Any, **kwargs: Any) -> ResultForm:
        options: dict[str, Any] = {"takes_range": True} if form_class is UnitForm else {}
        return form_class(self.object.terms, *args, **options, **kwargs)

    @property
    def open_form(self) -> ResultForm:
        return self.sent or self.forms[0]

    @property
    def may_confirm(self) -> bool:
        return results.may_confirm(self.actor, self.judgement)

    @cached_property
    def classes(self) -> list[dict[str, Any]]:
        series = {each.defect_class: each for each in series_of(self.object.lot)}
        pairs = zip(self.object.terms.classes, self.judgement.classes, strict=True)
        return [
            {
                "terms": its,
                "finding": finding,
                "severity": SeverityChoice(its.severity),
                "series": series.get(its.name.lower()) if its.reason else None,
            }
            for its, finding in pairs
        ]

    @property
    def positions(self) -> list[int]:
        drawn: list[int] = self.object.drawn
        return (drawn if self.object.terms.order_matters else sorted(drawn))[:SHOWN_POSITIONS]

    @property
    def next_position(self) -> int | None:
        place = next((place for place, unit in open_places(self.judgement) if not unit), None)
        return place and int(self.object.drawn[place - 1])

    @property
    def seen(self) -> int:
        return len(self.judgement.results)

    @property
    def equipment(self) -> Any:
        return self.object.equipment.select_related("instrument_type")

    @property
    def decisions(self) -> Any:
        return with_protocols(list(self.object.decisions.order_by("-revision")[:LATEST]))

    @property
    def risks(self) -> list[str]:
        return risk_statements(self.object)

    @cached_property
    def latest(self) -> ResultTable:
        rows = Result.objects.filter(inspection=self.object).with_voided_by().defer("station")
        newest = list(rows.select_related("entered_by").order_by("-number")[:LATEST])
        return ResultTable.of(self.object, self.actor)(newest, orderable=False)


class EnterResult(InspectionDetail):
    requires = Action.INSPECT_LOT

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form_class = FORMS.get(request.POST.get("kind", ""), FORMS[ResultKind.UNIT])
        form = self.sent = self.form_of(form_class, request.POST)
        if form.is_valid():
            try:
                saved = results.add_results(self.actor, self.object, form.drafts(), key=form.key)
            except DraftError as error:
                form.show(error.for_single_draft())
            except InputError as error:
                form.show(error)
            else:
                said = Said(self.object.terms, saved[-1]).sentence
                if len(saved) > 1:
                    names = {"count": len(saved), "first": saved[0].unit, "last": said}
                    said = _("%(count)d units, %(first)s to %(last)s") % names
                messages.success(request, _("Saved: %s") % said)
                return redirect(self.object)
        return self.get(request, **kwargs)


class GridSerials(InspectionPage):
    """What a serial cell of the grid stands for, as it would be typed cell by cell."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            serials = serials_in(request.GET.get("text", ""), self.object.terms.sample_size)
        except ValidationError as error:
            return JsonResponse({"error": error.message})
        return JsonResponse({"serials": write_serials(serials).splitlines()})


class EnterGrid(InspectionPage):
    requires = Action.INSPECT_LOT
    title = gettext_lazy("Enter units in a grid")
    template_name = "inspection/inspections/grid.html"
    error = ""

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.judgement, self.object.drawn)

    @property
    def nonce(self) -> str:
        return secrets.token_hex()

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        cells = request.POST.get("cells", "")
        key = digest([request.POST.get("nonce") or self.nonce, cells])
        self.error = _("Nothing was saved. Mend the marked cells, and save again.")
        try:
            if self.object.receipts.filter(key=key).exists():
                return redirect(self.object)
            if (drafts := self.grid.drafts(cells)) is not None:
                return self._saved(
                    len(results.add_results(self.actor, self.object, drafts, key=key))
                )
        except DraftError as error:
            self.grid.show(error)
        except InputError as error:
            self.error = str(error)
        return self.get(request, **kwargs)

    def _saved(self, count: int) -> HttpResponse:
        text = ngettext("%s row was saved.", "%s rows were saved.", count)
        messages.success(self.request, text % count, extra_tags="grid")
        if self.object.verdict != Verdict.CONTINUE or self.object.awaits_confirmation:
            return redirect(self.object)
        return redirect(self.request.path)
