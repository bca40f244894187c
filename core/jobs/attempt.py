"""One attempt at a job: keeping its claim alive, and recording how it ended."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models.jobs import Job, Status

logger = logging.getLogger(__name__)


class ClaimLostError(Exception):
    """The job ran out of time, or the sweeper gave this worker up for dead."""


class Run:
    """One attempt at a job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.subject_id = job.subject_id
        self._share_done = 0.0
        self._is_overdue = False

    def report(self, share: float) -> None:
        """Note the progress, from 0 to 1. It is cheap: the heartbeat does the writing."""
        if self._is_overdue:
            raise ClaimLostError
        self._share_done = min(1.0, max(0.0, float(share)))

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """A transaction for the result, which only the holder of the claim can enter."""
        with transaction.atomic():
            if not self.end(Status.READY):
                raise ClaimLostError
            yield

    def end(self, status: Status, error: str = "", pause: timedelta | None = None) -> bool:
        now = timezone.now()
        return bool(
            self._claim().update(
                status=status,
                error=error,
                progress=1 if status == Status.READY else 0,
                touched_at=now,
                not_before=now + pause if pause else None,
                finished_at=None if status == Status.QUEUED else now,
            )
        )

    @contextmanager
    def heartbeat(self, when_stuck: Callable[[], None] | None = None) -> Iterator[None]:
        stopped = threading.Event()
        # Inside a transaction nobody else can see the claim, so nobody can think it lost.
        if not connection.in_atomic_block:
            threading.Thread(target=self._beat, args=[stopped, when_stuck], daemon=True).start()
        try:
            yield
        finally:
            stopped.set()

    def _beat(self, stopped: threading.Event, when_stuck: Callable[[], None] | None) -> None:
        deadline = time.monotonic() + settings.JOB_LIMIT_SECONDS
        while not (self._is_overdue or stopped.wait(settings.JOB_HEARTBEAT_SECONDS)):
            with suppress(DatabaseError):  # a busy database costs one beat, not the job
                if time.monotonic() < deadline:
                    self._claim().update(touched_at=timezone.now(), progress=self._share_done)
                else:
                    self._give_up()
            # A connection that the database has dropped would cost every later beat too.
            connection.close_if_unusable_or_obsolete()
        connection.close()
        if when_stuck and not stopped.wait(settings.JOB_SILENCE_SECONDS / 3):
            when_stuck()

    def _give_up(self) -> None:
        self._is_overdue = True
        logger.error("Job %s (%s) ran into the time limit.", self.job.pk, self.job.name)
        message = _("The work was stopped after %(minutes)g minutes, the site's limit for a job.")
        self.end(Status.FAILED, message % {"minutes": settings.JOB_LIMIT_SECONDS / 60})

    def _claim(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, status=Status.RUNNING, attempts=self.job.attempts)
