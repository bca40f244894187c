import signal
import threading
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from core.jobs.scheduling import keep_schedule
from qa_site import folder_locks


class Command(BaseCommand):
    help = "Requeue lost jobs, queue periodic ones and send mail. `serve` does this itself."

    def handle(self, *args: Any, **options: Any) -> None:
        folder_locks.become_scheduler(settings.DATA_DIR)
        stopped = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopped.set())
        keep_schedule(stopped)
