"""A method's form as a page shows it."""

from collections.abc import Collection
from itertools import takewhile
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from analyses.kit.fields import InputsForm
from analyses.kit.method import Method


def inputs_form(
    method: Method, without: Collection[str] = (), source: type[forms.Form] = forms.Form
) -> type[forms.Form]:
    """The method's inputs and a name. The fields of `source` stand in for those left out.

    Inputs are checked together by the service, once all of them are at hand.
    """
    conditions = getattr(method.form, "shown_when", {})

    class Form(InputsForm, source):  # type: ignore[misc, valid-type]
        shown_when = {name: when for name, when in conditions.items() if name not in without}

        def clean(self) -> dict[str, Any]:
            source.clean(self)
            return super().clean()

    declared = method.form.base_fields
    Form.base_fields = {
        **dict(takewhile(lambda item: item[0] not in without, declared.items())),
        **Form.base_fields,
        **{name: field for name, field in declared.items() if name not in without},
        "name": forms.CharField(label=_("Name of this analysis"), max_length=120, required=False),
    }
    return Form
