"""The release that today's code is measured against, taken from the history."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.sites import ROOT

COMMIT = "bfadf26"


@contextmanager
def checked_out() -> Iterator[Path]:
    """The release's files, in a scratch folder. They run on the present interpreter."""
    packed = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if packed.returncode:
        raise SystemExit(f"This clone lacks the release, {COMMIT}. Fetch the whole history.")
    with TemporaryDirectory(prefix="proofhouse-release-") as folder:
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
            archive.extractall(folder)
        yield Path(folder)


@contextmanager
def versions() -> Iterator[dict[str, Path]]:
    """The source folder of each, for `Stack.site(root=...)`."""
    with checked_out() as release:
        yield {"release": release, "today": ROOT}
