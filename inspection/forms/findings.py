from django import forms
from django.utils.translation import gettext_lazy as _

from acceptance.models.recalls import REASON_LENGTH, Ruling
from core.forms.fields import text_area
from inspection.engine.judging.characteristics import UNIT_LENGTH
from inspection.queries.margins import Error


class RulingForm(forms.Form):
    outcome = forms.ChoiceField(
        label=_("For the ticked tests"),
        widget=forms.RadioSelect,
        choices=[
            (Ruling.Outcome.NO_EFFECT, _("No effect: the error cannot have changed the verdict")),
            (Ruling.Outcome.RETEST, _("Retest: the verdict cannot be relied on")),
        ],
    )
    reason = forms.CharField(
        label=_("Reason"),
        max_length=REASON_LENGTH,
        widget=text_area(),
        help_text=_("Kept under your name. A released lot stays flagged unless it is “no effect”."),
    )


class StatedErrorForm(forms.Form):
    error = forms.DecimalField(label=_("Error"), max_digits=30, required=False)
    unit = forms.CharField(label=_("Unit"), max_length=UNIT_LENGTH, required=False)

    @property
    def stated(self) -> Error | None:
        if self.is_valid() and (error := self.cleaned_data["error"]) is not None:
            return abs(error), self.cleaned_data["unit"]
        return None
