"""Claiming a job, running it, and deciding whether it is tried again."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from core import site
from core.engine.errors import InputError
from core.jobs.attempt import ClaimLostError, Run
from core.jobs.registry import HANDLERS
from core.models.jobs import Job, Status

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 4


def run_job(job_id: int, when_stuck: Callable[[], None] | None = None) -> None:
    """Run a job if it is still queued. A message delivered twice finds it taken.

    `when_stuck` is called, in another thread, if the work goes on after its time limit.
    """
    run = _claim(job_id)
    if run is None:
        return
    try:
        site.use_time_zone()
        with run.heartbeat(when_stuck):
            HANDLERS[run.job.name].work(run)
    except ClaimLostError:
        logger.warning("Job %s is no longer this worker's.", job_id)
    except InputError as error:
        run.end(Status.FAILED, str(error))
    except Exception as error:
        logger.exception("Job %s (%s) failed.", job_id, run.job.name)
        message = _("The work stopped on an error: %(error)s") % {"error": repr(error)[:500]}
        pause = pause_after(run.job)
        run.end(Status.FAILED if pause is None else Status.QUEUED, message, pause)
    else:
        run.end(Status.READY)


def pause_after(job: Job) -> timedelta | None:
    """How long the job waits once its present attempt has failed. None if that was its last."""
    handler = HANDLERS.get(job.name)
    pauses = (handler and handler.pauses) or (timedelta(0),) * (MOST_ATTEMPTS - 1)
    return pauses[job.attempts - 1] if job.attempts <= len(pauses) else None


def run_queued() -> None:
    """Do all waiting work in this process, with no broker: for the demo, scripts and tests."""
    waiting = Job.objects.due().order_by("id").values_list("id", flat=True)
    while job_id := waiting.first():
        run_job(job_id)


def _claim(job_id: int) -> Run | None:
    job = Job.objects.due().filter(pk=job_id).first()
    if job is None:
        return None
    unclaimed = Job.objects.filter(pk=job_id, status=Status.QUEUED, attempts=job.attempts)
    job.attempts += 1
    won = unclaimed.update(status=Status.RUNNING, attempts=job.attempts, touched_at=timezone.now())
    return Run(job) if won else None
