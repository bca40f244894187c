"""Logging in, and the first account of an empty site."""

from ipaddress import ip_address
from typing import Any

from django.contrib import messages
from django.contrib.auth import login, views
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from core import sessions, site
from core.forms.accounts import SetupForm
from core.models.accounts import User
from core.services import accounts
from core.services.profile import change_profile
from core.views.kit import FormPage


def setup_code() -> str:
    """Printed at start-up, so that a stranger on the network cannot claim an empty site."""
    return salted_hmac("first admin", "", algorithm="sha256").hexdigest()[:20]


class Login(views.LoginView):
    template_name = "core/login.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return super().get(request, *args, **kwargs) if User.objects.exists() else redirect("setup")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(offers_check=site.profile().public_check, **kwargs)


@method_decorator(login_not_required, name="dispatch")
class Logout(views.LogoutView):
    pass


@method_decorator(login_not_required, name="dispatch")
class Setup(FormPage):
    template_name = "core/setup.html"
    form_class = SetupForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if User.objects.exists():
            return redirect("login")
        has_code = constant_time_compare(request.GET.get("code", ""), setup_code())
        if not (has_code or _is_from_this_machine(request)):
            raise PermissionDenied(_("Open the link that the server printed when it started."))
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: SetupForm) -> str:
        values = dict(form.cleaned_data)
        organisation = values.pop("organisation")
        admin = accounts.create_first_admin(**values)
        login(self.request, admin, backend=sessions.BACKEND)
        if organisation:
            change_profile(admin, organisation=organisation)
        messages.success(self.request, _("The site is ready."))
        return "home"


def _is_from_this_machine(request: HttpRequest) -> bool:
    is_proxied = "X-Forwarded-For" in request.headers or request.is_secure()
    return not is_proxied and ip_address(request.META.get("REMOTE_ADDR") or "0.0.0.0").is_loopback
