"""Whether an entry could be saved now."""

import shutil
import time
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, Error, connections, transaction

from core import audit
from core.models.jobs import Job

_PATIENCE_SECONDS = 0.25
_LONGEST_WRITE_SECONDS = 60
_LEAST_FREE_BYTES = 2**20
_locked_since: dict[audit.Head, float] = {}


def write_problem() -> str:
    """Empty if a trial row can be written. Somebody else's write under way is no problem."""
    if shutil.disk_usage(settings.DATA_DIR).free < _LEAST_FREE_BYTES:
        return "disk full"
    try:
        head = audit.head()
    except Error:
        return "database unavailable"
    try:
        _try_writing(connections[DEFAULT_DB_ALIAS])
    except Error as error:
        if not ("database is locked" in str(error) or "lock timeout" in str(error)):
            return "database refuses writes"
        # The same head at every look: whoever holds the lock is getting nowhere.
        locked_for = time.monotonic() - _locked_since.setdefault(head, time.monotonic())
        return "database locked" if locked_for > _LONGEST_WRITE_SECONDS else ""
    _locked_since.clear()
    return ""


def _try_writing(connection: Any) -> None:
    is_sqlite = connection.vendor == "sqlite"
    brief = connection.patience(_PATIENCE_SECONDS) if is_sqlite else nullcontext()
    with brief, transaction.atomic():
        if not is_sqlite:
            with connection.cursor() as cursor:
                cursor.execute(f"SET LOCAL lock_timeout = {1000 * _PATIENCE_SECONDS:.0f}")
        Job.objects.create(id=-1, name="core.trial", subject_id=0)
        transaction.set_rollback(True)
