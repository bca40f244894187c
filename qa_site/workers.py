"""Worker processes that `serve` starts, restarts and stops. No fork and no shell are needed."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from django.conf import settings

from core.jobs import Queue
from qa_site.data_folder import SOURCE_ROOT

logger = logging.getLogger(__name__)

_RESTART_PAUSE_SECONDS = 1


@contextmanager
def supervised(queues: Sequence[Queue], stopped: threading.Event) -> Iterator[None]:
    """Keep one worker alive per item of `queues`, until the block ends."""
    keepers = [threading.Thread(target=_keep_alive, args=[queue, stopped]) for queue in queues]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopped.set()
        for keeper in keepers:
            keeper.join()


def warn_of_certificate(say: Callable[[str], None]) -> None:
    """The site starts all the same: entries can be saved, and protocols wait for a retry."""
    if settings.SIGNING_CERTIFICATE:
        from core.pdf.signing import key_problems

        for problem in key_problems():
            say(f"No protocol can be issued. {problem}")


def _keep_alive(queue: Queue, stopped: threading.Event) -> None:
    while not stopped.is_set():
        with _start(queue) as worker:
            while worker.poll() is None and not stopped.wait(0.2):
                pass
            # A job that is cut short is requeued, so there is no need to wait for it.
            worker.kill()
        if not stopped.wait(_RESTART_PAUSE_SECONDS):
            logger.warning(
                "The %s worker ended with %s; starting another.", queue, worker.returncode
            )


def _start(queue: Queue) -> subprocess.Popen[bytes]:
    path = os.pathsep.join(filter(None, [str(SOURCE_ROOT), os.environ.get("PYTHONPATH")]))
    command = ["-P", "-m", "qa_site", "manage", "worker", f"--queue={queue}", "--supervised"]
    return subprocess.Popen(
        [sys.executable, *command],
        stdin=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": path},
        start_new_session=True,  # Ctrl-C is for the supervisor alone
    )
