from typing import Any

from django import forms

from acceptance.models.review import ActionState
from core.forms import DateField, text_area
from core.models.accounts import User
from inspection.models.actions import SupplierAction


def _like(name: str, **changes: Any) -> Any:
    return SupplierAction._meta.get_field(name).formfield(**changes)  # type: ignore[union-attr]


class SupplierActionForm(forms.Form):
    use_required_attribute = False

    reason = _like("description", widget=text_area())
    owner = _like("owner", queryset=User.objects.filter(is_active=True))
    due = _like("due", form_class=DateField)
    state = _like("state", choices=ActionState.choices, widget=forms.RadioSelect, required=False)

    def content(self) -> dict[str, Any]:
        """An action that is reported without a state has been taken."""
        typed = dict(self.cleaned_data)
        return {"description": typed.pop("reason"), **typed, "state": typed["state"] or "done"}
