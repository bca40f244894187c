from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.models.audit import ChainCheck
from core.roles import Action
from core.services.chain_checks import start_check
from core.views.kit import DetailPage, FormPage

_EARLIER_SHOWN = 10
CHECKS = ChainCheck.objects.select_related("job", "requested_by")


class CheckForm(forms.Form):
    kept_head = forms.CharField(
        label=_("A chain head that you kept"),
        required=False,
        help_text=_(
            "From a protocol or an earlier check. It shows that the trail was not rewritten whole."
        ),
    )


class CheckStart(FormPage):
    requires = Action.READ_AUDIT_TRAIL
    title = _("Check the chain")
    intro = _("Finds any audit event or sealed record that was changed behind the site's back.")
    template_name = "history/check_start.html"
    form_class = CheckForm

    def perform(self, form: CheckForm) -> ChainCheck:
        return start_check(self.actor, **form.cleaned_data)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(earlier=CHECKS.defer("problems")[:_EARLIER_SHOWN], **kwargs)


class CheckDetail(DetailPage):
    requires = Action.READ_AUDIT_TRAIL
    title = _("Check of the chain")
    template_name = "history/check.html"
    queryset = CHECKS
