"""Putting jobs in the table and waking the workers."""

import logging

from celery import current_app
from django.db import transaction
from django.db.models import Model

from core.jobs.registry import Queue, queue_of
from core.models.jobs import Computed, Job

logger = logging.getLogger(__name__)

TASK_NAME = "core.run_job"


def enqueue(name: str, subject: Model) -> Job:
    """Queue a job about a saved row. A `Computed` row without a job takes this one as its own."""
    job = Job.objects.create(name=name, subject_id=subject.pk)
    if isinstance(subject, Computed) and subject.job_id is None:
        subject.job = job
        subject.save(update_fields=["job"])
    transaction.on_commit(lambda: announce(job))
    return job


def announce(job: Job, queue: Queue | None = None) -> bool:
    """Tell the broker. If it is down, the user's write stands and the sweeper tries again."""
    queue = queue or queue_of(job.name)
    if queue == Queue.MAIL:
        return True  # the scheduler finds it in the table
    try:
        current_app.tasks[TASK_NAME].apply_async([job.pk], queue=queue.value, retry=False)
    except Exception as error:  # each transport has exceptions of its own
        logger.warning("Job %s waits for the broker: %s", job.pk, error)
        return False
    return True
