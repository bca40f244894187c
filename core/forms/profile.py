"""The settings page's form. The service checks the values."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core import site
from core.forms.fields import text_area
from core.logos import MOST_MEGABYTES
from core.protocols.kinds import kinds
from core.services.profile import time_zones


class SettingsForm(forms.Form):
    use_required_attribute = False

    organisation = forms.CharField(label=_("Organisation"), required=False)
    address = forms.CharField(
        label=_("Address"), required=False, widget=text_area(4), help_text=_("Up to five lines.")
    )
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=_("A PNG or JPEG of up to %s MB. It is scaled to fit.") % MOST_MEGABYTES,
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    time_zone = forms.ChoiceField(label=_("Time zone"), required=False)
    public_check = forms.BooleanField(
        label=_("Let anybody who holds a protocol check it, with no login"), required=False
    )
    public_address = forms.CharField(
        label=_("Public address"),
        required=False,
        widget=forms.URLInput({"placeholder": "https://qa.example.com"}),
        help_text=_("Where customers reach this site. New protocols print it, and a QR code."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["organisation"].widget.attrs["placeholder"] = settings.ORGANISATION
        self.fields["organisation"].help_text = _(
            "Left empty, it is “%s”, from PROOFHOUSE_ORGANISATION or its default."
        ) % (settings.ORGANISATION,)
        zone: Any = self.fields["time_zone"]
        zone.choices = [
            ("", _("The server's: %s") % settings.TIME_ZONE),
            *((name, name.replace("_", " ")) for name in sorted(time_zones())),
        ]
        zone.help_text = _("The server's is PROOFHOUSE_TIME_ZONE, or else that of its clock.")
        if not site.profile().logo_digest:
            del self.fields["remove_logo"]
        for name, kind in kinds().items():
            self.fields[name] = forms.CharField(
                label=kind.label,
                required=False,
                initial=self.initial.get("prefixes", {}).get(name),
                widget=forms.TextInput({"placeholder": kind.prefix}),
            )

    def prefix_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in kinds()]

    def changes(self) -> dict[str, Any]:
        """As `change_profile` takes them."""
        values = dict(self.cleaned_data)
        values["prefixes"] = {name: values.pop(name) for name in kinds()}
        upload, is_removed = values.pop("logo"), values.pop("remove_logo", False)
        if upload or is_removed:
            values["logo"] = upload.read() if upload else None
        return values
