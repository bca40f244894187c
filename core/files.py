"""Files that are written once and never changed, kept under the SHA-256 digest of their content.

Store the file first and the row that holds its digest second. A crash in between leaves a file
that nothing refers to, never a row without its file.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _


class DamagedFileError(OSError):
    """A stored file is missing, or is no longer what was stored."""

    @property
    def advice(self) -> str:
        return _("Ask the admin to restore it from a backup: %s.") % self


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def path_of(digest: str) -> Path:
    return Path(settings.DATA_DIR) / "files" / digest[:2] / digest


def store(content: bytes) -> str:
    """Put the content safely on disk, and return the digest that `read` takes."""
    digest = digest_of(content)
    path = path_of(digest)
    if not path.exists() or path.read_bytes() != content:
        replace(path, content)
    return digest


def read(digest: str) -> bytes:
    try:
        content = path_of(digest).read_bytes()
    except FileNotFoundError:
        raise DamagedFileError(f"the stored file {digest} is missing") from None
    if digest_of(content) != digest:
        raise DamagedFileError(f"the stored file {digest} has been changed")
    return content


def replace(path: Path, content: bytes) -> None:
    """Write a file whole: a reader finds the old content or the new."""
    with _draft(path, content) as draft:
        draft.replace(path)


def create_once(path: Path, content: bytes) -> None:
    """Write a file whole, unless it exists. Of several processes that race, the first wins."""
    with _draft(path, content) as draft, suppress(FileExistsError):
        os.link(draft, path)


@contextmanager
def _draft(path: Path, content: bytes) -> Iterator[Path]:
    """The content, flushed to a file beside `path` that only its owner can read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)
    flush_folder(path.parent)


def flush_folder(path: Path) -> None:
    """Make the names in a folder outlast a power cut."""
    if os.name == "posix":  # elsewhere a folder cannot be opened
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
