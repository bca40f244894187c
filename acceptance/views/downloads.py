"""Protocols' files as responses, for pages and API alike. The caller checks the role."""

from typing import IO

from django.http import FileResponse, HttpResponse
from django.utils import timezone

from acceptance.models.protocols import Protocol, ProtocolQuerySet
from acceptance.queries import bundles
from core import files
from core.pdf.evidence import bundle_name
from core.pdf.response import pdf_response

_PRIVATE = {"Cache-Control": "private, no-cache"}


def protocol_pdf(protocol: Protocol) -> HttpResponse:
    return pdf_response(files.read(protocol.latest_file.digest), bundles.file_name(protocol))


def evidence_zip(protocol: Protocol) -> FileResponse:
    return _zip(bundles.evidence_bundle(protocol), bundle_name(protocol.number))


def archive_zip(protocols: ProtocolQuerySet) -> FileResponse:
    return _zip(bundles.archive(protocols), f"protocols-{timezone.localdate()}.zip")


def _zip(content: IO[bytes], name: str) -> FileResponse:
    return FileResponse(
        content, as_attachment=True, filename=name, content_type="application/zip", headers=_PRIVATE
    )
