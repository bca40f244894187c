import os
import sys
import threading
import warnings
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management import BaseCommand

from core.jobs import Queue
from core.jobs.registry import WORKER_QUEUES
from qa_site import folder_locks
from qa_site.celery import app
from qa_site.workers import warn_of_certificate


class Command(BaseCommand):
    help = "Run a Celery worker. It does one job at a time; start more to do more."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queue", action="append", choices=list(map(str, WORKER_QUEUES)), help="default: all"
        )
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        folder_locks.use(settings.DATA_DIR)
        if options["supervised"]:
            threading.Thread(target=_end_with_supervisor, daemon=True).start()
        elif Queue.DOCUMENTS in (options["queue"] or WORKER_QUEUES):
            warn_of_certificate(self.stderr.write)
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # Celery fears pickles under root. Our messages are JSON, and hold only a job's id.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        app.worker_main(
            [
                "--quiet",
                "worker",
                "--pool=solo",
                f"--queues={','.join(options['queue'] or WORKER_QUEUES)}",
                f"--hostname=worker{os.getpid()}@%h",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )


def _end_with_supervisor() -> None:
    """The supervisor holds our standard input open, so it closes even if that one is killed."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)
