"""Refusals and faults, as a page for people and as JSON under /api/."""

import sys
from typing import Any

from django.conf import settings
from django.core import exceptions
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def refusal(
    request: HttpRequest, status: int, heading: str, message: str, field: str | None = None
) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({field: [message]} if field else {"detail": message}, status=status)
    # After a fault the database may be what failed, so that page asks nothing about the user.
    context = {"heading": heading, "message": message}
    page = render_to_string("error.html", context, None if status >= 500 else request)
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 400, _("This request cannot be read"), _cause(exception))


def _cause(exception: Exception) -> str:
    match exception:
        case exceptions.DisallowedHost():
            return _("The site does not answer to this name. An admin adds it to PROOFHOUSE_HOSTS.")
        case exceptions.RequestDataTooBig():
            size = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
            return _("The form holds more than %s MB of text. Send it as a file.") % size
        case exceptions.TooManyFieldsSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
            return _("The form has more than %s fields. Split it.") % most
        case exceptions.TooManyFilesSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
            return _("The upload has more than %s files. Split it.") % most
        case MultiPartParserError():
            return _("The upload is not valid multipart data: %s") % exception
    return _("The request is malformed.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 403, _("Your account may not do this"), str(exception))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 404, _("Not found"), _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError):
        message = _("The database is busy or cannot be reached. Try again in a minute.")
        response = refusal(request, 503, _("The site cannot answer now"), message)
        response["Retry-After"] = "60"
        return response
    message = _("The request was not completed. Try again, and tell the admin if it recurs.")
    return refusal(request, 500, _("The site ran into a fault"), message)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _("Nothing was saved. Go back, reload the page and send it again.")
    return refusal(request, 403, _("This form is from an earlier login"), message)


def locked_out(request: HttpRequest, *args: Any) -> HttpResponse:
    message = _("Wait %(minutes)d minutes, or ask an admin to unlock the account.") % {
        "minutes": settings.AXES_COOLOFF_TIME.total_seconds() // 60
    }
    return refusal(request, 429, _("Too many wrong passwords"), message)
