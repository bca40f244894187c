"""The code that a protocol carries for the public check. It is random, and says nothing itself."""

import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse

from core import site
from core.pdf.cover import Check

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no letter looks like a digit
_MISREAD = str.maketrans("OIL", "011", " -")
_LENGTH, _GROUP = 20, 5  # 100 bits
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def new_code() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))


def read_code(typed: str) -> str:
    """As it is stored, or empty if this cannot be a code."""
    code = typed.strip().upper().translate(_MISREAD)
    return code if len(code) == _LENGTH and set(code) <= set(_ALPHABET) else ""


def check_for(code: str) -> Check | None:
    """What to print, by today's settings."""
    if not (code and site.profile().public_check):
        return None
    grouped = "-".join(code[start : start + _GROUP] for start in range(0, _LENGTH, _GROUP))
    base = outside_address()
    return Check(grouped, base and base + reverse("public-check-code", args=[grouped]))


def outside_address() -> str:
    """Empty if the site knows none that would work for a customer. The demo has no customers."""
    is_local = urlsplit(settings.SITE_URL).hostname in _THIS_MACHINE and not site.is_demo()
    return site.profile().public_address or ("" if is_local else str(settings.SITE_URL))
