import unicodedata
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.roles import Role


class ProfileForm(forms.Form):
    full_name = forms.CharField(
        label=_("Full name"), max_length=150, required=False, help_text=_("Printed on protocols.")
    )
    email = forms.EmailField(
        label=_("E-mail"), max_length=254, required=False, help_text=_("Notices are sent here.")
    )


class RolesForm(ProfileForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=Role.choices, widget=forms.CheckboxSelectMultiple
    )


class UserChangeForm(RolesForm):
    is_active = forms.BooleanField(
        label=_("Active"),
        required=False,
        help_text=_("An inactive account cannot log in or use its tokens. Its history stays."),
    )


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        max_length=200,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text=_("At least 8 characters, and not a common one."),
    )
    password_again = forms.CharField(
        label=_("Password again"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if "password" in values and values.pop("password_again", None) != values["password"]:
            self.add_error("password_again", _("The two passwords differ."))
        return values


class OwnPasswordForm(NewPasswordForm):
    current_password = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    field_order = ["current_password"]


class FirstAdminForm(NewPasswordForm, ProfileForm):
    username = forms.CharField(label=_("User name"), max_length=150)
    field_order = ["username", "full_name", "email"]


class SetupForm(FirstAdminForm):
    organisation = forms.CharField(
        label=_("Organisation"),
        max_length=120,
        required=False,
        help_text=_("It heads every protocol. A logo and an address can follow."),
    )
    works_alone = forms.BooleanField(
        label=_("I work alone: give me all roles"),
        required=False,
        help_text=_("You then plan, test and sign yourself. Colleagues can be added at any time."),
    )
    field_order = ["organisation", "username", "full_name", "email"]

    def clean_organisation(self) -> str:
        """Checked here, as it is saved only after the account is."""
        name = " ".join(self.cleaned_data["organisation"].split())
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
            raise forms.ValidationError(_("This holds a character that cannot be printed."))
        return name


class UserCreateForm(FirstAdminForm, RolesForm):
    field_order = ["username", "full_name", "email", "roles"]


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("What will use it, such as “Test bench 2”.")
    )
