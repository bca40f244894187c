from django import forms
from django.utils.translation import gettext_lazy as _

from calibration.queries.workload import MOST_MONTHS
from plans.models.catalogue import InstrumentType


class WorkloadForm(forms.Form):
    instrument_type = forms.ModelChoiceField(
        InstrumentType.objects.all(),
        label=_("Instrument type"),
        required=False,
        empty_label=_("All"),
    )
    months = forms.IntegerField(
        label=_("Months ahead"), min_value=1, max_value=MOST_MONTHS, required=False
    )
    capacity = forms.IntegerField(
        label=_("Capacity a month"), min_value=1, max_value=10**7, required=False
    )
