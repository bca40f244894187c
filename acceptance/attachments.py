"""Handing out attached files. The caller checks the role."""

from django.http import HttpResponse

from acceptance.models.review import Attachment
from core.pdf.response import upload_response


def attachment_response(attachment: Attachment) -> HttpResponse:
    return upload_response(attachment.digest, attachment.name)
