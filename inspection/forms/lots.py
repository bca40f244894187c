from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import LARGEST_LOT, Lot, LotState
from core.forms import text_area
from core.views.filters import FirstDayFilter, IdFilter, LastDayFilter
from inspection.models.releases import Disposition
from inspection.queries.flags import flagged_lots
from inspection.queries.lots import waiting_for_inspector, waiting_for_manager
from plans.models.catalogue import InstrumentType

LONGEST_REASON = 2000
SEARCH_FIELDS = ("number", "supplier__name", "customer", "order", "instrument_type__code")
_NEEDS = {
    "inspection": (_("Inspection"), waiting_for_inspector),
    "decision": (_("Release or disposition"), waiting_for_manager),
    "review": (_("Review of a flag"), flagged_lots),
}


class LotFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(
        label=_("State"), choices=LotState.choices, empty_label=_("All")
    )
    needs = django_filters.ChoiceFilter(
        label=_("Waiting for"),
        choices=[(name, label) for name, (label, _rows) in _NEEDS.items()],
        method="needing",
        empty_label=_("All"),
    )
    instrument_type = django_filters.ModelChoiceFilter(
        label=_("Type"), queryset=InstrumentType.objects.all(), empty_label=_("All")
    )
    since = FirstDayFilter("created_at", label=_("Registered from"))
    until = LastDayFilter("created_at")
    supplier = IdFilter(label=_("Supplier"), widget=forms.HiddenInput)
    number = django_filters.CharFilter(label=_("Lot number"), widget=forms.HiddenInput)

    def needing(self, lots: QuerySet[Lot], name: str, need: str) -> QuerySet[Lot]:
        return lots.filter(pk__in=_NEEDS[need][1]().values("pk"))


class LotForm(forms.Form):
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.filter(retired=False), label=_("Type"), empty_label=_("Choose…")
    )
    number = forms.CharField(label=_("Lot number"), max_length=100)
    size = forms.IntegerField(
        label=_("Lot size"),
        min_value=1,
        max_value=LARGEST_LOT,
        help_text=_("The number of units in the lot. It sets the size of the sample."),
    )
    supplier = forms.CharField(
        label=_("Supplier"),
        max_length=200,
        required=False,
        widget=forms.TextInput({"list": "suppliers", "autocomplete": "off"}),
        help_text=_(
            "Pick a known name where you can: a supplier's history sets how strictly its lots are "
            "inspected. Leave it empty for your own production."
        ),
    )
    customer = forms.CharField(label=_("Customer"), max_length=200, required=False)
    order = forms.CharField(label=_("Order"), max_length=200, required=False)


def _reason(help_text: Any, *, required: bool = False) -> forms.CharField:
    return forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REASON,
        required=required,
        widget=text_area(),
        help_text=help_text,
    )


class TestedLotForm(LotForm):
    instrument_type = None  # type: ignore[assignment]
    reason = _reason(
        _(
            "Needed to change the number, size or supplier, since protocols state them. "
            "The certificate of conformity prints the change with this reason."
        )
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """The customer and the order may be posted by themselves."""
        super().__init__(*args, **kwargs)
        if self.is_bound and "number" not in self.data:
            self.fields = {name: self.fields[name] for name in ("customer", "order")}


class ReleaseForm(forms.Form):
    reason = _reason(_("Printed on the certificate."))

    def __init__(self, *args: Any, has_doubts: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reason = self.fields["reason"]
        reason.required = has_doubts
        reason.label = _("Why the lot conforms all the same") if has_doubts else _("Remark")


class WithdrawalForm(forms.Form):
    reason = _reason(_("Printed on the notice that replaces the certificate."), required=True)


class DispositionForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What becomes of the lot"),
        choices=Disposition.Kind.choices,
        widget=forms.RadioSelect,
    )
    removed = forms.IntegerField(
        label=_("Units taken out by sorting or rework"),
        min_value=0,
        max_value=LARGEST_LOT,
        required=False,
        help_text=_("The lot is resubmitted without them."),
    )
    reason = _reason(_("Needed for a concession, and for a lot that no test has failed."))

    def clean_removed(self) -> int:
        return int(self.cleaned_data["removed"] or 0)
