"""Facts about this installation."""

import json
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

DEMO_MARK = "SIMULATED"
_LAST_BACKUP = "last-backup.json"


class Backup(NamedTuple):
    at: datetime
    path: str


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
