from typing import Any

import django_filters
from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.objections import LONGEST_COMMENT
from acceptance.models.protocols import Meaning, Protocol, ProtocolQuerySet, State
from acceptance.protocols import headline_of
from core.forms import DateField
from core.protocols import kinds
from core.views.filters import FirstDayFilter, IdFilter, LastDayFilter
from plans.models.catalogue import InstrumentType

SEARCH_FIELDS = (
    "number",
    "title",
    "instrument_type__code",
    "instrument_type__name",
    "decision__campaign__name",
    "decision__campaign__units__serial",
    "decision__campaign__instrument_type__code",
    "decision__campaign__instrument_type__name",
)
_IN_STATE = {
    State.WAITING.value: ProtocolQuerySet.waiting,
    State.SENT_BACK.value: ProtocolQuerySet.sent_back,
    State.ISSUED.value: ProtocolQuerySet.issued,
    State.SIGNED.value: ProtocolQuerySet.signed,
    State.SUPERSEDED.value: ProtocolQuerySet.superseded,
}


def _verdicts() -> list[tuple[str, str]]:
    """By the names that the list shows."""
    return [(verdict, headline_of(verdict)[0]) for verdict in VerdictChoice.values]


class ProtocolFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(
        label=_("Kind"),
        choices=lambda: [(name, kind.label) for name, kind in kinds().items()],
        empty_label=_("All"),
    )
    instrument_type = django_filters.ModelChoiceFilter(
        label=_("Type"),
        method="of_type",
        queryset=InstrumentType.objects.all(),
        empty_label=_("All"),
    )
    verdict = django_filters.ChoiceFilter(
        label=_("Verdict"), method="saying", choices=_verdicts, empty_label=_("All")
    )
    state = django_filters.ChoiceFilter(
        label=_("State"), choices=State.choices, method="in_state", empty_label=_("All")
    )
    since = FirstDayFilter("issued_at", label=_("Issued from"))
    until = LastDayFilter("issued_at")
    campaign = IdFilter("decision__campaign", label=_("Campaign"), widget=forms.HiddenInput)

    class Meta:
        model = Protocol
        fields: list[str] = []

    @extend_schema_field(int)
    def of_type(self, protocols: ProtocolQuerySet, name: str, value: Any) -> ProtocolQuerySet:
        tested = Q(decision__campaign__instrument_type=value)
        return protocols.filter(tested | Q(instrument_type=value))

    def saying(self, protocols: ProtocolQuerySet, name: str, verdict: str) -> ProtocolQuerySet:
        return protocols.filter(Q(decision__verdict=verdict) | Q(verdict=verdict))

    def in_state(self, protocols: ProtocolQuerySet, name: str, state: str) -> ProtocolQuerySet:
        return _IN_STATE[state](protocols)


class SignForm(forms.Form):
    meaning = forms.ChoiceField(
        label=_("What your signature means"),
        choices=Meaning.choices,
        initial=Meaning.APPROVED,
        widget=forms.RadioSelect,
    )
    password = forms.CharField(
        label=_("Your password"),
        max_length=200,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )

    def __init__(self, *args: Any, meanings: list[Meaning], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if meanings and not self.is_bound:
            self.fields["meaning"].widget.choices = [(each, each.label) for each in meanings]
            self.initial["meaning"] = meanings[0]


class SendBackForm(forms.Form):
    comment = forms.CharField(
        label=_("What must be checked or corrected"),
        help_text=_("Those who did the work are told. It is kept on record, but is not printed."),
        max_length=LONGEST_COMMENT,
        widget=forms.Textarea({"rows": 3}),
    )


class AnswerForm(forms.Form):
    comment = forms.CharField(
        label=_("Your answer"), max_length=LONGEST_COMMENT, widget=forms.Textarea({"rows": 4})
    )


class VerifyForm(forms.Form):
    file = forms.FileField(
        label=_("The protocol's PDF file"),
        help_text=_("It is checked and then discarded."),
        widget=forms.FileInput({"accept": ".pdf,application/pdf"}),
    )


class RecallFilterForm(forms.Form):
    q = forms.CharField(label=_("Instrument's serial number"), max_length=200, required=False)
    found_since = DateField(label=_("Found on or after"), required=False)
    instrument = forms.IntegerField(
        min_value=0, max_value=2**62, required=False, widget=forms.HiddenInput
    )
    campaign = forms.IntegerField(
        min_value=0, max_value=2**62, required=False, widget=forms.HiddenInput
    )
