from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from acceptance.forms.fields import reason_field
from acceptance.models.lots import Supplier


class RenameForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)


class MergeForm(forms.Form):
    into = forms.ModelChoiceField(
        Supplier.objects.none(), label=_("The right supplier"), empty_label=_("Choose…")
    )
    reason = reason_field(_("Reason"), _("How you know that they are one."))

    def __init__(self, *args: Any, supplier: Supplier, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = Supplier.objects.filter(merged_into=None).exclude(pk=supplier.pk)
        self.fields["into"].queryset = others  # type: ignore[attr-defined]
