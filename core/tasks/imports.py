"""Long imports. The worker does what the page would have done, with the same checks."""

from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, QueryDict
from django.urls import resolve
from django.utils.translation import gettext as _

from core import files, jobs
from core.engine.errors import InputError
from core.models.imports import Upload

_SHOWN_MESSAGES = 20


@jobs.handler("core.import_upload", jobs.Queue.BULK)
def import_upload(run: jobs.Run) -> None:
    """A second run adds nothing: importers notice a table that has landed since it was sent."""
    upload = Upload.objects.select_related("sent_by").get(pk=run.subject_id)
    try:
        upload.result_url, upload.report = _page_of(upload).import_later(upload, run.report)
    except PermissionDenied as error:
        raise InputError("file", str(error)) from None
    except InputError as error:
        texts = error.messages.get("file") or [str(error)]
        more = [_("And %(count)d more.") % {"count": len(texts) - _SHOWN_MESSAGES}]
        shown = texts[:_SHOWN_MESSAGES] + (more if len(texts) > _SHOWN_MESSAGES else [])
        raise InputError("file", "\n".join(shown)) from None
    with run.finishing():
        upload.save(update_fields=["result_url", "report"])


def _page_of(upload: Upload) -> Any:
    address = urlsplit(upload.address)
    request: Any = HttpRequest()
    request.method, request.path, request.user = "POST", address.path, upload.sent_by
    request.GET = QueryDict(address.query)
    for name, values in upload.form_data.items():
        request.POST.setlist(name, values)
    request.FILES["file"] = SimpleUploadedFile("upload", files.read(upload.digest))
    route: Any = resolve(address.path)
    page = route.func.view_class(**route.func.view_initkwargs)
    page.setup(request, *route.args, **route.kwargs)
    return page
