"""Who is using a data folder. A process holds its locks until it ends, however it ends."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.core.management import CommandError

from core.db.locks import FileLock

_IN_USE = "in-use.lock"
_SCHEDULER = "scheduler.lock"
_WAIT_SECONDS = 2  # for the processes of a site that is just stopping
_held: list[FileLock] = []


def use(folder: Path) -> None:
    """For every web server, worker and scheduler."""
    refusal = f"A backup is being restored into {folder}. Start the site when that has ended."
    _held.append(_take(folder / _IN_USE, refusal, shared=True))


def become_scheduler(folder: Path) -> None:
    refusal = (
        f"A site is running on {folder} already. Stop it, or set PROOFHOUSE_DATA to another folder."
    )
    use(folder)
    _held.append(_take(folder / _SCHEDULER, refusal))


@contextmanager
def alone(folder: Path) -> Iterator[None]:
    with closing(_take(folder / _IN_USE, f"A site is running on {folder}. Stop it first.")):
        yield


def is_running(folder: Path) -> bool:
    if not (folder / _SCHEDULER).exists():
        return False
    with closing(FileLock(folder / _SCHEDULER)) as lock:
        return not lock.acquire(shared=True)


def _take(path: Path, refusal: str, shared: bool = False) -> FileLock:
    lock = FileLock(path, _WAIT_SECONDS)
    if not lock.acquire(shared):
        lock.close()
        raise CommandError(refusal)
    return lock
