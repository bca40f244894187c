"""Changing the site's settings."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.db import transaction
from django.utils.translation import gettext as _

from core import audit, files
from core.engine.errors import InputError
from core.logos import clean_logo
from core.models.accounts import User
from core.models.profile import SiteSettings
from core.protocols.kinds import kinds
from core.protocols.numbering import check_prefix
from core.roles import Action, require
from core.services.settings_copy import publish_profile

ADDRESS_LINES = 5
_LINE_LENGTH = 80
_PREFIX = re.compile(r"(?=.{1,12}$)[A-Z0-9]+(-[A-Z0-9]+)*")


def change_profile(actor: User | None, **changes: Any) -> SiteSettings:
    """Set the named columns of `SiteSettings`; `logo` takes an upload's bytes, or None.

    Other processes see it at once, so call it outside any transaction. An `actor` of None is
    the command line.
    """
    if actor:
        require(actor, Action.RUN_SITE)
    cleaned = _cleaned(changes)
    with transaction.atomic():
        row = SiteSettings.objects.select_for_update().get_or_create(pk=SiteSettings.ONLY_ID)[0]
        after = {name: value for name, value in cleaned.items() if value != getattr(row, name)}
        if after:
            before = audit.snapshot(row, *after)
            for name, value in after.items():
                setattr(row, name, value)
            row.save()
            audit.record(actor, "site.changed", row, before=before, after=after, seal=[row])
    publish_profile()
    return row


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def _cleaned(changes: Mapping[str, Any]) -> dict[str, Any]:
    cleaned, problems = {}, {}
    for name, value in changes.items():
        try:
            cleaned[name] = _CLEANERS[name](value)
        except InputError as error:
            problems.update(error.messages)
    if problems:
        raise InputError.of(problems)
    return cleaned


def _one_line(field: str, text: str, longest: int = 120) -> str:
    line = " ".join(text.split())
    if len(line) > longest:
        message = _("Use at most %(most)s characters a line, not %(count)s.")
        raise InputError(field, message % {"most": longest, "count": len(line)})
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", line):
        raise InputError(field, _("This holds a character that cannot be printed."))
    return line


def _address(text: str) -> str:
    lines = [_one_line("address", line, _LINE_LENGTH) for line in text.splitlines() if line.strip()]
    if len(lines) > ADDRESS_LINES:
        raise InputError("address", _("A letterhead has room for %s lines.") % ADDRESS_LINES)
    return "\n".join(lines)


def _logo(content: bytes | None) -> str:
    return "" if content is None else files.store(clean_logo(content))


def _time_zone(name: str) -> str:
    if name and name not in time_zones():
        raise InputError("time_zone", _("Name a time zone such as Europe/Berlin."))
    return name


def _public_address(text: str) -> str:
    address = _one_line("public_address", text).rstrip("/")
    if address and not _is_plain_address(address):
        message = _("Give an address such as https://qa.example.com, with no login, ? or #.")
        raise InputError("public_address", message)
    return address


def _is_plain_address(address: str) -> bool:
    try:
        parts = urlsplit(address)
        # A plant's own machines have names without a dot, which the validator refuses.
        is_bare = re.fullmatch(r"[a-z0-9-]+", parts.hostname or "")
        dotted = parts._replace(netloc=f"host.example:{parts.port or 80}") if is_bare else parts
        URLValidator(["http", "https"])(dotted.geturl())
    except (ValueError, ValidationError):
        return False
    return not set(address) & set("@?#")


def _prefixes(given: Mapping[str, str]) -> dict[str, str]:
    """Only those that differ from their kind's own."""
    if unknown := sorted(set(given) - set(kinds())):
        message = _("No kind of protocol is called %(name)s. There are: %(names)s.")
        raise InputError("prefixes", message % {"name": unknown[0], "names": ", ".join(kinds())})
    own = {name: kind.prefix for name, kind in kinds().items()}
    chosen = {name: given.get(name, "").strip().upper() or own[name] for name in own}
    changed = {name: prefix for name, prefix in chosen.items() if prefix != own[name]}
    problems = {}
    for name, prefix in changed.items():
        if not _PREFIX.fullmatch(prefix):
            problems[name] = _("Use 1 to 12 of A to Z and 0 to 9, with hyphens only inside.")
        elif list(chosen.values()).count(prefix) > 1:
            problems[name] = _("Another kind of protocol is numbered with %s.") % prefix
    if problems:
        raise InputError.of({f"prefixes.{name}": [text] for name, text in problems.items()})
    for name, prefix in changed.items():
        check_prefix(name, prefix, f"prefixes.{name}")
    return changed


_CLEANERS: dict[str, Callable[[Any], Any]] = {
    "organisation": lambda text: _one_line("organisation", text),
    "address": _address,
    "logo": _logo,
    "time_zone": _time_zone,
    "public_address": _public_address,
    "public_check": bool,
    "prefixes": _prefixes,
}
