from django import forms
from django.utils.translation import gettext_lazy as _

from calibration.forms.fields import NumbersField
from core.forms import text_area
from plans.models.catalogue import InstrumentType

LONGEST_REASON = 2000


class ChooseTypeForm(forms.Form):
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.all(), label=_("Instrument type")
    )


class ApprovalForm(forms.Form):
    months = forms.IntegerField(label=_("Interval, months"))
    reason = forms.CharField(
        label=_("Reason"),
        required=False,
        max_length=LONGEST_REASON,
        widget=text_area(),
        help_text=_("Needed if you depart from the recommendation. It is printed in the PDF."),
    )


class RevisionForm(forms.Form):
    months = forms.IntegerField(
        label=_("Interval, months"), help_text=_("To keep the present interval, enter it here.")
    )
    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REASON,
        widget=text_area(),
        help_text=_("Why it is revised, or why it may stay. It is printed in the PDF."),
    )


class MonthSeriesForm(forms.Form):
    months = NumbersField(label=_("Intervals, months"), help_text=_("Separate them with spaces."))

    def clean_months(self) -> list[int]:
        months = self.cleaned_data["months"]
        if not all(one.is_integer() for one in months):
            raise forms.ValidationError(_("Enter whole months."))
        return [int(one) for one in months]
