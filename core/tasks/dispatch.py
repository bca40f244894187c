"""The one Celery task. Its message holds a job's id and nothing else."""

import os
import sys

from celery import Task, shared_task

from core.jobs import running
from core.jobs.queueing import TASK_NAME


@shared_task(name=TASK_NAME, ignore_result=True, bind=True)
def run_job(task: Task, job_id: int) -> None:
    running.run_job(job_id, when_stuck=None if task.request.is_eager else _start_afresh)


def _start_afresh() -> None:
    """Only the end of its process stops a stuck thread."""
    if os.name == "posix":
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
    os._exit(1)  # `serve` starts another
