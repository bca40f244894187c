from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspection.engine.watching.control import FOR_READINGS, usual_kind
from inspection.models.watching import ControlChart
from inspection.queries.charts import MOST_LOTS, USUAL_LOTS, latest_subgroups
from inspection.queries.suppliers import MOST_DAYS, USUAL_DAYS

USUAL_BASELINE = 25


class SpanForm(forms.Form):
    """One choice of how far back to look. Anything that it does not offer is the usual one."""

    usual: int

    def __init__(self, query: Any) -> None:
        ((name, field),) = self.base_fields.items()
        offered = {str(value): value for value, _label in field.choices}  # type: ignore[attr-defined]
        self.span: int = offered.get(query.get(name), self.usual)
        super().__init__({name: self.span})


class LotsShownForm(SpanForm):
    usual = USUAL_LOTS
    lots = forms.ChoiceField(
        label=_("Latest lots"), choices=[(n, n) for n in (25, USUAL_LOTS, 100, MOST_LOTS)]
    )


class PeriodForm(SpanForm):
    usual = USUAL_DAYS
    days = forms.ChoiceField(
        label=_("Period"),
        choices=[
            (30, _("Last 30 days")),
            (90, _("Last 90 days")),
            (USUAL_DAYS, _("Last 12 months")),
            (MOST_DAYS, _("All time")),
        ],
    )


class BaselineForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=200, help_text=_("Such as “Spring 2026, after the new die”.")
    )
    first = forms.TypedChoiceField(label=_("First lot"), coerce=int)
    last = forms.TypedChoiceField(
        label=_("Last lot"), coerce=int, help_text=_("Take 20 or more from a steady period.")
    )
    without = forms.TypedMultipleChoiceField(
        label=_("Leave out"),
        coerce=int,
        required=False,
        help_text=_("Only lots whose cause was found and removed."),
    )
    kind = forms.ChoiceField(
        label=_("Chart"),
        widget=forms.RadioSelect,
        choices=lambda: [(kind.value, kind.label) for kind in FOR_READINGS],
        help_text=_(
            "If lots differ by nature, as batches do, the spread within them gives a signal at "
            "almost every lot: use the steps from lot to lot."
        ),
    )

    def __init__(self, chart: ControlChart, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        subgroups = latest_subgroups(chart, MOST_LOTS)
        lots = [
            (each.inspection_id, f"{each.lot_number}, {timezone.localdate(each.at)}")
            for each in subgroups
        ]
        for name in ("first", "last", "without"):
            self.fields[name].choices = lots  # type: ignore[attr-defined]
        if usual := subgroups[-USUAL_BASELINE:]:
            kind = usual_kind([each.sample for each in usual])
            ends = {"first": usual[0].inspection_id, "last": usual[-1].inspection_id}
            self.initial = {"kind": kind.value, **ends}
        if not chart.has_readings:
            del self.fields["kind"]
