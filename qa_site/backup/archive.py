"""Writing the archive, and filling an empty site from it."""

import json
import os
import shutil
import time
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from core import site
from core.files import flush_folder
from core.models.audit import AuditEvent
from qa_site import folder_locks
from qa_site.backup import rows
from qa_site.backup.snapshot import SCRATCH, snapshot

_FORMAT = 1
_MANIFEST = "proofhouse-backup.json"
_KEPT = ("keys", "files", "fonts", "locale", site.DEMO_MARK)
_LEFTOVER_SECONDS = 24 * 3600


def write_backup(target: Path) -> None:
    """The archive appears whole or not at all, readable by its owner alone: it holds the keys."""
    _clear_leftovers(target.parent)
    with NamedTemporaryFile(dir=target.parent, prefix=SCRATCH, delete=False) as draft:
        try:
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                _write_rows(archive)
                # After the rows, and files are never changed: every file that a row names is in.
                _write_files(archive)
            draft.flush()
            os.fsync(draft.fileno())
        except BaseException:
            draft.close()
            Path(draft.name).unlink()
            raise
    Path(draft.name).replace(target)
    flush_folder(target.parent)
    site.note_backup(target)


def is_backup(path: Path) -> bool:
    """Workbooks and evidence bundles are ZIP files too."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return _MANIFEST in archive.namelist()
    return False


def restore_backup(source: Path) -> None:
    with folder_locks.alone(settings.DATA_DIR):
        _restore(source)


def _restore(source: Path) -> None:
    with _open(source) as archive:
        migrations = _migrations_of(archive)
        if AuditEvent._meta.db_table in connection.introspection.table_names() and (
            AuditEvent.objects.exists()
        ):
            raise CommandError("This site holds records. Restore into an empty one.")
        _migrate_to(migrations)
        _read_files(archive)
        _read_rows(archive, rows.models_at(migrations))
    call_command("migrate", verbosity=0, skip_checks=True)


def _clear_leftovers(folder: Path) -> None:
    """Of backups that were killed."""
    for path in [*folder.glob(f"{SCRATCH}*"), *settings.DATA_DIR.glob(f"{SCRATCH}*")]:
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _LEFTOVER_SECONDS:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def _write_rows(archive: zipfile.ZipFile) -> None:
    with snapshot() as database:
        migrations = _newest_applied(MigrationLoader(connections[database]))
        if not migrations:
            raise CommandError(f"There is no site to back up in {settings.DATA_DIR}.")
        manifest = {"format": _FORMAT, "at": timezone.now().isoformat(), "migrations": migrations}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2))
        for model in rows.models_at(migrations):
            with archive.open(_member(model), "w", force_zip64=True) as member:
                member.writelines(rows.dump(model, database))


def _write_files(archive: zipfile.ZipFile) -> None:
    for name in _KEPT:
        root = settings.DATA_DIR / name
        for path in [root, *sorted(root.rglob("*"))]:
            # Half-written files begin with a dot, and no row names them.
            if path.is_file() and not path.name.startswith("."):
                archive.write(path, path.relative_to(settings.DATA_DIR))


def _newest_applied(loader: MigrationLoader) -> list[rows.Migration]:
    applied = sorted(key for key in loader.applied_migrations if key[0] in rows.APPS)
    return list(dict(applied).items())


def _open(source: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(source)
        damaged = archive.testzip()
    except (OSError, zipfile.BadZipFile, zlib.error) as error:
        raise CommandError(f"{source} cannot be read as a backup: {error}") from error
    if damaged:
        raise CommandError(f"The backup is damaged at {damaged}.")
    return archive


def _migrations_of(archive: zipfile.ZipFile) -> list[rows.Migration]:
    if _MANIFEST not in archive.namelist():
        raise CommandError("This archive is not a Proofhouse backup.")
    manifest = json.loads(archive.read(_MANIFEST))
    migrations = [(app, name) for app, name in manifest["migrations"]]
    if manifest["format"] > _FORMAT or set(migrations) - set(MigrationLoader(None).graph.nodes):
        raise CommandError("This backup is from a later release. Upgrade, then restore it.")
    return migrations


def _migrate_to(migrations: list[rows.Migration]) -> None:
    """From nothing: the empty site may be ahead of the backup, and migrations need not reverse."""
    own = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    tables = [name for name in connection.introspection.table_names() if name.startswith(own)]
    with connection.schema_editor() as editor:
        for table in tables:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    MigrationExecutor(connection).migrate([*migrations])


def _read_files(archive: zipfile.ZipFile) -> None:
    for name in archive.namelist():
        if name.split("/")[0] in _KEPT:
            Path(archive.extract(name, settings.DATA_DIR)).chmod(0o600)


@transaction.atomic
def _read_rows(archive: zipfile.ZipFile, models: list[type[Model]]) -> None:
    with connection.cursor() as cursor:
        for model in models:
            with archive.open(_member(model)) as lines:
                rows.load(model, lines)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _member(model: type[Model]) -> str:
    return f"rows/{model._meta.db_table}.jsonl"
