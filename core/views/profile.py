from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Model
from django.http.request import split_domain_port, validate_host
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import site
from core.fonts import font_problems
from core.forms.profile import SettingsForm
from core.models.profile import SiteSettings
from core.roles import Action
from core.services.profile import change_profile
from core.views.kit import FormPage


class Settings(FormPage):
    requires = Action.RUN_SITE
    title = _("Settings")
    intro = _(
        "What you save here wins over the server's environment variables, and holds at once. "
        "Documents already issued do not change."
    )
    template_name = "core/settings.html"
    form_class = SettingsForm
    done_message = _("The settings are saved.")

    def get_initial(self) -> dict[str, Any]:
        saved = dict(SiteSettings.objects.values().first() or {"public_check": True})
        saved.pop("logo", None)
        return saved

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        profile = site.profile()
        host = split_domain_port(urlsplit(profile.public_address).netloc)[0]
        return super().get_context_data(
            profile=profile,
            font_problems=font_problems(),
            now=timezone.localtime(),
            unknown_host="" if validate_host(host, settings.ALLOWED_HOSTS) else host,
            **kwargs,
        )

    def form_invalid(self, form: Any) -> Any:
        if "logo" in form.files and "logo" not in form.errors:
            form.add_error("logo", gettext("Choose the file again: a browser cannot keep it."))
        return super().form_invalid(form)

    def perform(self, form: SettingsForm) -> Model:
        return change_profile(self.actor, **form.changes())
