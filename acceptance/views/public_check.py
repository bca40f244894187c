"""The check that needs no login."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from acceptance.queries.public_check import Answer, Standing, check_code, check_file
from acceptance.services.public_check import admit
from core import site
from core.views.access import client_address
from core.views.errors import refusal

LARGEST_MB = 20
_LOOKS = {
    Standing.IN_FORCE: "success",
    Standing.SIGNED: "success",
    Standing.SIGNED_SINCE: "success",
    Standing.UNSIGNED: "warning",
    Standing.IN_QUESTION: "warning",
}


def turned_away(request: HttpRequest, *, counts: bool = True) -> HttpResponse | None:
    """Asked before the upload is read, for the page and the API alike."""
    if not site.profile().public_check:
        raise Http404
    length = request.META.get("CONTENT_LENGTH") or "0"
    if length.isdecimal() and int(length) > LARGEST_MB * 2**20:
        text = gettext("Files of up to %s MB can be checked here. Ask the issuer about this one.")
        return refusal(request, 413, gettext("This file is too large"), text % LARGEST_MB, "file")
    if counts and not admit(client_address(request)):
        advice = gettext("Wait a minute, and try again.")
        response = refusal(request, 429, gettext("Too many checks"), advice)
        response["Retry-After"] = "60"
        return response
    return None


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("The PDF file, as you received it"),
        help_text=_("It is compared with what was issued, and is not kept."),
        widget=forms.FileInput({"accept": ".pdf,application/pdf"}),
    )


# It changes nothing and trusts no cookie, so a forged request gains nothing.
@method_decorator([login_not_required, csrf_exempt, never_cache], name="dispatch")
class PublicCheck(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.code = kwargs.get("code") or request.GET.get("code", "")
        asks = bool(self.code) or request.method == "POST"
        return turned_away(request, counts=asks) or super().dispatch(request)

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._page(FileForm(), check_code(self.code) if self.code else None)

    def post(self, request: HttpRequest) -> HttpResponse:
        form = FileForm(request.POST, request.FILES)
        if not form.is_valid():
            return self._page(form, None)
        return self._page(FileForm(), check_file(form.cleaned_data["file"].read()))

    def _page(self, form: FileForm, answer: Answer | None) -> HttpResponse:
        look = answer and _LOOKS.get(answer.standing, "danger")
        if look == "success" and answer and not answer.genuine:
            look = "info"  # green is for a file: a code alone proves too little
        context = {"form": form, "answer": answer, "look": look, "code": self.code[:40]}
        response = render(self.request, "acceptance/public_check.html", context)
        response["X-Robots-Tag"] = "noindex"
        return response
