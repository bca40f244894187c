"""The scheduler: it brings lost jobs back, queues the periodic ones and sends the mail."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.db import close_old_connections, connection
from django.utils import timezone
from django.utils.translation import gettext as _

from core import site
from core.jobs.queueing import announce
from core.jobs.registry import HANDLERS, Queue, names_on, queue_of
from core.jobs.running import pause_after, run_job
from core.models.jobs import Job, Status
from core.services.settings_copy import publish_profile

logger = logging.getLogger(__name__)

_MOST_ANNOUNCED_PER_SWEEP = 200


def keep_schedule(stopped: threading.Event) -> None:
    threading.Thread(target=_repeat, args=[stopped, send_mail], daemon=True).start()
    _repeat(stopped, sweep, queue_periodic, publish_profile)


def sweep() -> None:
    """Requeue the jobs of workers gone silent, and announce again what nobody has taken."""
    now = timezone.now()
    silent = Job.objects.filter(
        status__in=[Status.RUNNING, Status.QUEUED],
        touched_at__lt=now - timedelta(seconds=settings.JOB_SILENCE_SECONDS),
    ).exclude(not_before__gt=now)
    for job in silent.order_by("touched_at")[:_MOST_ANNOUNCED_PER_SWEEP]:
        still_silent = silent.filter(pk=job.pk)
        if job.status == Status.RUNNING and pause_after(job) is None:
            error = _("The worker stopped %(count)s times on this job.") % {"count": job.attempts}
            still_silent.update(status=Status.FAILED, error=error, finished_at=now)
        elif still_silent.update(status=Status.QUEUED, progress=0):
            if not announce(job):
                return
            if _lacks_a_worker(job):
                announce(job, Queue.COMPUTE)
            still_silent.update(touched_at=now)


def queue_periodic() -> None:
    now = timezone.now()
    for name, handler in HANDLERS.items():
        if handler.every:
            period = _period(now, handler.every)
            # By its time as well: the same number comes round again if the zone is changed.
            recent = Job.objects.filter(name=name, created_at__gt=now - 2 * handler.every)
            if not recent.filter(subject_id=period).exists():
                announce(Job.objects.create(name=name, subject_id=period, created_at=now))


def send_mail() -> None:
    due = Job.objects.due().filter(name__in=names_on(Queue.MAIL)).order_by("id")
    for job_id in list(due.values_list("id", flat=True)):
        # In a thread of its own, which is left behind if the mail server never lets it go.
        sender = threading.Thread(target=_run_alone, args=[job_id], daemon=True)
        sender.start()
        sender.join(settings.JOB_LIMIT_SECONDS)


def _repeat(stopped: threading.Event, *steps: Callable[[], None]) -> None:
    while not stopped.wait(settings.JOB_SILENCE_SECONDS / 10):
        try:
            site.use_time_zone()
            for step in steps:
                step()
        except Exception:
            logger.exception("The scheduler missed a round.")
        close_old_connections()


def _run_alone(job_id: int) -> None:
    try:
        run_job(job_id)
    finally:
        connection.close()


def _lacks_a_worker(job: Job) -> bool:
    """A site may run workers for plans and protocols only. The former then do bulk work too."""
    busy = Job.objects.filter(status=Status.RUNNING, name__in=names_on(Queue.BULK))
    return job.status == Status.QUEUED and queue_of(job.name) == Queue.BULK and not busy.exists()


def _period(now: datetime, every: timedelta) -> int:
    """Days follow the site's clock. Shorter periods do not, as that clock repeats an hour."""
    if every >= timedelta(days=1):
        now = timezone.localtime(now).replace(tzinfo=UTC)
    return int(now.timestamp() // every.total_seconds())
