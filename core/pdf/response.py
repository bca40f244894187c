"""Sending a PDF or an uploaded file to the browser."""

import re

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from core import files


def safe_filename(name: str) -> str:
    """Letters of any alphabet, digits, dots and dashes: safe in headers and in archives."""
    return re.sub(r"[^\w.-]+", "-", name).strip(".-")[-120:] or "document"


def pdf_response(content: bytes, name: str, *, download: bool = True) -> HttpResponse:
    """`name` may be a user's text. The caller checks the role."""
    filename = f"{safe_filename(name.removesuffix('.pdf'))}.pdf"
    headers = {
        "Content-Disposition": content_disposition_header(download, filename),
        "Cache-Control": "private, no-cache",
        "X-Content-Type-Options": "nosniff",
    }
    return HttpResponse(content, content_type="application/pdf", headers=headers)


def upload_response(digest: str, name: str) -> HttpResponse:
    """Always a download of plain bytes, so that an uploaded page never runs on the site."""
    try:
        content = files.read(digest)
    except files.DamagedFileError:
        raise Http404(_("This file is missing or damaged. Restore it from a backup.")) from None
    headers = {
        "Content-Disposition": content_disposition_header(True, safe_filename(name)),
        "Content-Security-Policy": "sandbox; default-src 'none'",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(content, content_type="application/octet-stream", headers=headers)
