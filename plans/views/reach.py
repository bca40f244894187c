from typing import Any

from django.utils.translation import gettext_lazy as _

from core.engine.errors import InputError
from core.forms import show_errors
from core.views.kit import Page
from plans.documents.wording import volume_text
from plans.engine.indicators import INDICATORS
from plans.engine.reverse import what_can_be_shown
from plans.forms.requirements import ReachForm
from plans.forms.usual import with_usual
from plans.reach import requirement_for
from plans.views.requirements import filled_in


class ReachPage(Page):
    title = _("What can I show?")
    intro = _("Start from the units and the time that you have, and see what a test can prove.")
    template_name = "plans/reach.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = ReachForm(with_usual(ReachForm, self.request.GET.dict()))
        try:
            answer = self._answer(form.values) if form.is_valid() else {}
        except InputError as error:
            show_errors(form, error)
            answer = {}
        return super().get_context_data(form=form, **answer, **kwargs)

    def _answer(self, question: dict[str, Any]) -> dict[str, Any]:
        reach, indicator = (
            what_can_be_shown(**question),
            INDICATORS[question.get("indicator", "mtbf")],
        )
        onward = {
            "instrument_type": self.request.GET.get("instrument_type"),
            "units": question["units"],
            "hours_per_day": round(question.get("hours_per_week", 168) / 7, 2),
            "hours_each": question.get("hours_per_trial"),
        }
        rows = []
        for showing in reach.showings:
            stated = requirement_for(showing, question)
            rows.append(
                {
                    "failures": showing.failures,
                    "rejectable": indicator.exactly(stated["rejectable"]),
                    "acceptable": indicator.exactly(stated["acceptable"]),
                    "url": filled_in("plan-create", stated | onward),
                }
            )
        return {"volume": volume_text(indicator.kind, reach.volume), "rows": rows}
