"""Facts about this installation."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone

from core import files

DEMO_MARK = "SIMULATED"
UNNAMED = "Quality assurance department"
_SETTINGS_COPY = "settings-copy.json"
_LAST_BACKUP = "last-backup.json"


class Backup(NamedTuple):
    at: datetime
    path: str


@dataclass(frozen=True)
class Profile:
    """The settings in force: what the admin saved, and the environment's where that is empty."""

    organisation: str
    address: tuple[str, ...]
    logo_digest: str
    time_zone: str
    public_address: str
    """Where outsiders reach the site, with no slash at the end; or empty."""
    public_check: bool
    prefixes: Mapping[str, str]
    """Of protocol numbers, by the name of the kind, where they differ from its own."""

    @property
    def is_named(self) -> bool:
        return self.organisation != UNNAMED

    @property
    def logo(self) -> bytes | None:
        """A PNG or a JPEG. Raises `DamagedFileError` if its file is lost."""
        return files.read(self.logo_digest) if self.logo_digest else None


def profile() -> Profile:
    """Always current, and with no query: processes share a copy of the row in the data folder."""
    saved = _saved()
    return Profile(
        organisation=saved.get("organisation") or str(settings.ORGANISATION),
        address=tuple(saved.get("address", "").splitlines()),
        logo_digest=saved.get("logo", ""),
        time_zone=saved.get("time_zone") or settings.TIME_ZONE,
        public_address=saved.get("public_address", ""),
        public_check=saved.get("public_check", True),
        prefixes=dict(saved.get("prefixes", {})),
    )


def use_time_zone() -> None:
    """Put this thread on the site's clock. Each request, job and command starts with it."""
    if zone := _saved().get("time_zone"):
        timezone.activate(zone)
    else:
        timezone.deactivate()


def publish(row: Mapping[str, Any] | None) -> None:
    """For `core.services.settings_copy`, with the committed row of `SiteSettings`."""
    if row is None:
        _copy_path().unlink(missing_ok=True)
    else:
        files.replace(_copy_path(), json.dumps(row).encode())


def is_published(row: Mapping[str, Any] | None) -> bool:
    return (row or {}) == _saved()


def _saved() -> Mapping[str, Any]:
    try:
        return _parsed(_copy_path().read_bytes())
    except (FileNotFoundError, ValueError):
        return {}


_parsed = lru_cache(maxsize=1)(json.loads)


def _copy_path() -> Path:
    return Path(settings.DATA_DIR, _SETTINGS_COPY)


def is_demo() -> bool:
    """Whether the site holds the simulated plant, which every page and PDF must then say."""
    return (settings.DATA_DIR / DEMO_MARK).exists()


def mark_as_demo() -> None:
    (settings.DATA_DIR / DEMO_MARK).write_text("This site holds simulated data.\n")


def last_backup() -> Backup | None:
    try:
        at, path = json.loads((settings.DATA_DIR / _LAST_BACKUP).read_text())
        return Backup(datetime.fromisoformat(at), path)
    except (OSError, ValueError):
        return None


def note_backup(path: Path) -> None:
    noted = [timezone.now().isoformat(), str(path.resolve())]
    (settings.DATA_DIR / _LAST_BACKUP).write_text(json.dumps(noted))
