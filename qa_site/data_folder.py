"""The folder for the database, keys and protocols."""

import os
import secrets
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from core.site import DEMO_MARK
from qa_site.folder_locks import is_running

SOURCE_ROOT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    named = os.environ.get("PROOFHOUSE_DATA", "")
    # A stray space or carriage return must not open a new, empty site beside the real one.
    if not Path(named).expanduser().exists():
        named = named.strip()
    folder = Path(named or _usual_folder()).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def demo_folder_for(arguments: Sequence[str]) -> Path | None:
    """The demo's own folder, if that is what a command means where nothing names another."""
    usual = _usual_folder()
    demo = usual.with_name(f"{usual.name}-demo")
    if os.environ.get("PROOFHOUSE_DATA") or os.environ.get("DATABASE_URL") or not arguments:
        return None
    command, *options = arguments
    if command == "serve":
        # A demo in the usual folder stays there. Options may be shortened.
        wants_demo = any(len(word) > 2 and "--demo".startswith(word) for word in options)
        return demo if wants_demo and not (usual / DEMO_MARK).exists() else None
    # A nightly backup means the real site, also while that is stopped and the demo runs.
    if command == "restore" or (command == "backup" and (usual / "proofhouse.sqlite3").exists()):
        return None
    return demo if is_running(demo) and not is_running(usual) else None


def _usual_folder() -> Path:
    is_checkout = (SOURCE_ROOT / "manage.py").exists()
    return SOURCE_ROOT / "data" if is_checkout else Path("proofhouse-data").resolve()


def secret_key(folder: Path) -> str:
    """Generated on first use. Of processes that start together, all read the same key."""
    path = folder / "keys" / "secret-key"
    if not path.exists():
        path.parent.mkdir(mode=0o700, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
            file.flush()
            os.fsync(descriptor)
        with suppress(FileExistsError):
            os.link(draft, path)
        Path(draft).unlink()
    return path.read_text().strip()
