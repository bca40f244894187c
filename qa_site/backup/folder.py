"""A folder of dated backups."""

import re
from pathlib import Path

from django.conf import settings
from django.utils import timezone
from django.utils.crypto import salted_hmac

from qa_site.backup.archive import write_backup


def back_up_into(folder: Path, prefix: str = "proofhouse") -> Path:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    target = folder / f"{prefix}-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"
    write_backup(target)
    return target


def back_up_on_schedule() -> Path:
    """Older backups go only once the new one is safe, and only this site's scheduled ones."""
    # A new, empty site that is given the same folder must not push out the lost site's backups.
    prefix = f"proofhouse-{salted_hmac('backup', 'site').hexdigest()[:8]}"
    assert settings.BACKUP_FOLDER
    newest = back_up_into(settings.BACKUP_FOLDER, prefix)
    own = re.compile(rf"{prefix}-\d{{4}}-\d\d-\d\d-\d{{6}}\.zip")
    older = (path for path in newest.parent.iterdir() if own.fullmatch(path.name))
    for path in sorted(set(older) - {newest}, reverse=True)[settings.BACKUPS_KEPT - 1 :]:
        path.unlink(missing_ok=True)
    return newest
