"""An uploaded logo, made safe to serve and small enough to go into every PDF."""

from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from core.engine.errors import InputError

MOST_MEGABYTES = 5
_MOST_MEGAPIXELS = 25
_BOX = (900, 450)
_MOST_PNG_BYTES = 150_000


def clean_logo(content: bytes) -> bytes:
    """Its pixels alone, upright and within `_BOX`: a PNG, or a JPEG if it is like a photograph."""
    picture = _decoded(content)
    picture.thumbnail(_BOX, Image.Resampling.LANCZOS)
    picture.info.clear()
    on_paper = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
    if on_paper.convert("L").getextrema()[0] > 245:  # type: ignore[operator]
        raise InputError("logo", _("This logo would not show on white paper. Use a darker one."))
    png = _encoded(picture, "PNG")
    return png if len(png) <= _MOST_PNG_BYTES else _encoded(on_paper.convert("RGB"), "JPEG")


def media_type(logo: bytes) -> str:
    return "image/png" if logo.startswith(b"\x89PNG") else "image/jpeg"


def _decoded(content: bytes) -> Image.Image:
    if len(content) > MOST_MEGABYTES * 2**20:
        raise InputError("logo", _("The logo is larger than %s MB.") % MOST_MEGABYTES)
    try:
        with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as picture:
            if picture.width * picture.height > _MOST_MEGAPIXELS * 10**6:
                raise Image.DecompressionBombError
            upright = ImageOps.exif_transpose(picture)
    except Image.DecompressionBombError:
        message = _("The logo has more than %s million pixels. Scale it down.")
        raise InputError("logo", message % _MOST_MEGAPIXELS) from None
    except (OSError, SyntaxError, ValueError):
        message = _("The logo must be a PNG or JPEG picture. This file is not, or is damaged.")
        raise InputError("logo", message) from None
    if upright.mode == "I;16":  # converting would clip its greys to white
        upright = upright.point(lambda grey: grey / 256)
    return upright.convert("RGBA")


def _encoded(picture: Image.Image, file_format: str) -> bytes:
    content = BytesIO()
    picture.save(content, file_format, optimize=True, quality=90)
    return content.getvalue()
