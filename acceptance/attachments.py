"""Handing out attached files, and small pictures of them. The caller checks the role."""

from io import BytesIO

from django.http import Http404, HttpResponse
from PIL import Image, ImageOps

from acceptance.models.review import Attachment
from core import files
from core.pdf.response import upload_response

THUMBNAIL_SIZE = (640, 480)
MOST_PIXELS = 30_000_000
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "BMP")


def attachment_response(attachment: Attachment) -> HttpResponse:
    return upload_response(attachment.digest, attachment.name)


def thumbnail_response(attachment: Attachment) -> HttpResponse:
    """Drawn anew, so that no uploaded byte is ever shown on the site."""
    try:
        content = _thumbnail(files.read(attachment.digest))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Http404 from None
    headers = {"Cache-Control": "private, max-age=86400", "X-Content-Type-Options": "nosniff"}
    return HttpResponse(content, content_type="image/jpeg", headers=headers)


def _thumbnail(content: bytes) -> bytes:
    with Image.open(BytesIO(content), formats=_FORMATS) as picture:
        picture.draft("RGB", THUMBNAIL_SIZE)  # a JPEG is then decoded at a fraction of its size
        if picture.width * picture.height > MOST_PIXELS:
            raise ValueError("too large to unpack")
        picture.thumbnail(THUMBNAIL_SIZE)
        upright = ImageOps.exif_transpose(picture).convert("RGBA")
    on_white, output = Image.new("RGB", upright.size, "white"), BytesIO()
    on_white.paste(upright, mask=upright)
    on_white.save(output, "JPEG", quality=80)
    return output.getvalue()
