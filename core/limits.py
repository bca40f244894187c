"""Requests that are refused before anything reads them."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.api.parsing import too_large
from core.engine.errors import NO_FIELD
from core.views.errors import refusal


def refuse_unreadable(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            megabytes = settings.MAX_REQUEST_BYTES // 2**20
            message = _("The upload is larger than %(size)s MB. Split it.") % {"size": megabytes}
            return refusal(request, 413, _("This upload is too large"), message, field="file")
        if length.isdecimal() and int(length) > settings.MAX_JSON_BYTES and _is_json(request):
            return refusal(request, 400, _("This upload is too large"), too_large(), field=NO_FIELD)
        # PostgreSQL cannot even compare text that holds a NUL.
        if "%00" in request.META.get("QUERY_STRING", "") or "\0" in request.path:
            message = _("The address holds a NUL character.")
            return refusal(request, 400, _("This request cannot be read"), message)
        return get_response(request)

    return middleware


def _is_json(request: HttpRequest) -> bool:
    return request.content_type == "application/json"
