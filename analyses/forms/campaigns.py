"""Which campaigns supply an analysis's data."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from analyses.kit import fields
from analyses.kit.method import FromCampaigns
from analyses.kit.rows import RowsField

MOST_CAMPAIGNS = 100


def campaigns_form(source: FromCampaigns, choices: Iterable[Any] = ()) -> type[forms.Form]:
    """A list of `{campaign, ...}`, with whatever else the method asks about each."""

    class RowForm(source.conditions):  # type: ignore[name-defined]
        campaign = fields.count(_("Campaign"), 1, 2**62, widget=forms.Select(choices=choices))

    RowForm.base_fields = {"campaign": RowForm.base_fields["campaign"]} | RowForm.base_fields

    class Form(forms.Form):
        campaigns = RowsField(RowForm, MOST_CAMPAIGNS, label=_("Campaigns"))

    return Form
