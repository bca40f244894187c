"""Picking measuring equipment from the calibration register, which is too long to be listed."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from django import forms
from django.template.loader import render_to_string
from django.utils.datastructures import MultiValueDict
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from calibration.models.register import Instrument
from calibration.queries.traceability import instrument_named
from core.engine.errors import InputError
from core.search import search

MOST_EQUIPMENT = 100
MOST_OFFERED = 8
_SEARCHED = ("serial", "instrument_type__code", "instrument_type__name")
_REGISTER = Instrument.objects.select_related("instrument_type")


class Picking(NamedTuple):
    """What is typed in the search box, and the ids that are ticked below it."""

    text: str
    ids: list[str]

    @classmethod
    def sent(cls, data: Any, name: str) -> "Picking":
        ticked = forms.SelectMultiple().value_from_datadict(
            data, MultiValueDict(), f"{name}_picked"
        )
        return cls(data.get(name) or "", list(ticked or ()))

    @property
    def names(self) -> list[str]:
        return [name for typed in re.split(r"[,\t\r\n]", self.text) if (name := typed.strip())]

    @property
    def ticked(self) -> list[Instrument]:
        ids = [pk for pk in self.ids[:MOST_EQUIPMENT] if re.fullmatch("[0-9]{1,18}", pk)]
        return list(_REGISTER.filter(pk__in=ids))

    def choices(self) -> dict[str, Any]:
        """For the template: what is ticked, and what the last name typed may mean."""
        ticked, wanted, found = self.ticked, "".join(self.names[-1:]), []
        if wanted:
            others = _REGISTER.exclude(pk__in=[each.pk for each in ticked])
            exact = others.filter(serial=wanted)[:MOST_OFFERED]
            alike = search(others, _SEARCHED, wanted).order_by("pk")[: MOST_OFFERED + 1]
            found = list(dict.fromkeys([*exact, *alike]))
        return {
            "offered": [*ticked, *found[:MOST_OFFERED]],
            "ticked": ticked,
            "has_more": len(found) > MOST_OFFERED,
            "unknown": "" if found else wanted[:100],
        }


class EquipmentPicker(forms.Textarea):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Picking:
        return Picking.sent(data, name)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        picking = value if isinstance(value, Picking) else _picking_of(value or ())
        box = super().render(name, picking.text, attrs, renderer)
        context = {"box": box, "name": name, **picking._replace(text="").choices()}
        return render_to_string("acceptance/fields/equipment.html", context)


class EquipmentField(forms.Field):
    """The instruments that were ticked, and those whose serial numbers were typed in full."""

    widget = EquipmentPicker(attrs={"rows": 1, "spellcheck": "false", "autocomplete": "off"})

    def __init__(self, **kwargs: Any) -> None:
        help_text = _("Type part of a serial number or type, and tick it. Or paste full serials.")
        super().__init__(label=_("Measuring equipment"), help_text=help_text, **kwargs)

    def to_python(self, value: Any) -> list[Instrument]:
        picking = value if isinstance(value, Picking) else Picking(value or "", [])
        if len(picking.names) + len(picking.ids) > MOST_EQUIPMENT:
            raise forms.ValidationError(_("Name at most %s instruments at once.") % MOST_EQUIPMENT)
        ticked = picking.ticked
        if len(ticked) < len(set(picking.ids)):
            raise forms.ValidationError(_("An instrument that is ticked is not in the register."))
        try:
            typed = [instrument_named(name, "equipment") for name in picking.names]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return list(dict.fromkeys([*ticked, *typed]))


def _picking_of(instruments: Iterable[Instrument]) -> Picking:
    return Picking("", [str(instrument.pk) for instrument in instruments])
