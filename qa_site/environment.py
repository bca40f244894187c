"""Reading settings from the environment. A value means what it says: `$` refers to nothing."""

import math
import os
import re
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
from django.core.exceptions import ImproperlyConfigured

_YES = ("1", "true", "yes", "y", "on", "ok")
_NO = ("0", "false", "no", "n", "off")


def secret(name: str) -> str:
    """Exactly as given, spaces included."""
    return os.environ.get(name, "")


def text(name: str, default: str = "") -> str:
    return secret(name).strip() or default


def hosts(name: str) -> list[str]:
    """Django matches bare names, and people paste whole addresses."""
    words = text(name).replace(",", " ").split()
    return [re.sub(r"^https?://|(:\d+)?/?$", "", word) for word in words]


def address(name: str, schemes: tuple[str, ...], default: str = "") -> str:
    """The message leaves the value out, as it may hold a password."""
    beginnings = tuple(f"{scheme}://" for scheme in schemes)
    if (value := text(name, default)) and not value.startswith(beginnings):
        raise ImproperlyConfigured(f"{name} must begin with {' or '.join(beginnings)}.")
    return value


def flag(name: str) -> bool:
    """Off unless set. A typing slip must not pass for "off"."""
    if (word := text(name, "no").lower()) not in _YES + _NO:
        raise ImproperlyConfigured(f"{name} must be true or false, not {text(name)!r}.")
    return word in _YES


def number(name: str, default: float) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not 0 < value < 1e6:
        raise ImproperlyConfigured(f"{name} must be a number above 0, not {text(name)!r}.")
    return value


def count(name: str, default: int) -> int:
    if not (value := number(name, default)).is_integer():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {text(name)!r}.")
    return int(value)


def zone(name: str) -> str:
    try:
        return text(name) and ZoneInfo(text(name)).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f"{name} must be a zone such as Europe/Berlin, not {text(name)!r}."
        raise ImproperlyConfigured(message) from None


def database(name: str, password_name: str) -> dict[str, Any]:
    """Empty unless set. The message leaves the value out, as it may hold a password."""
    if not text(name):
        return {}
    try:
        found = environ.Env.db_url_config(text(name))
    except ValueError:
        found = {}
    if not found.get("ENGINE", "").endswith(("postgresql", "sqlite3")):
        raise ImproperlyConfigured(
            f"{name} must be like postgres://user@host/name, with the password in {password_name}."
        )
    return found | {"PASSWORD": secret(password_name) or found.get("PASSWORD", "")}
