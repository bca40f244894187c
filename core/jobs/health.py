"""How the workers are doing, judged from the job table."""

import time
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import Count, Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from core.jobs.queueing import announce
from core.jobs.registry import Queue, names_on, queue_of
from core.models.jobs import Job, Status
from core.prepared import prepared

PROBES = {queue: f"core.probe_{queue}" for queue in Queue}
_TAKEN = (Status.RUNNING, Status.READY, Status.FAILED)
_PATIENCE = timedelta(minutes=1)


@dataclass(frozen=True)
class Backlog:
    queued: int
    running: int
    failed: int
    waiting_since: datetime | None
    stalled: tuple[Queue, ...] = ()
    """The queues whose jobs have waited a while, with nobody working on them."""

    @property
    def is_stalled(self) -> bool:
        return bool(self.stalled)


@prepared
def _unfinished() -> QuerySet[Any, Any]:
    """By name and status: how many there are, and when the first was or will be due."""
    jobs = Job.objects.filter(status__in=[Status.QUEUED, Status.RUNNING, Status.FAILED]).order_by()
    due = Min(Coalesce("not_before", "created_at"))
    return jobs.values_list("name", "status").annotate(count=Count("id"), due=due)


def backlog(queues: Collection[Queue] = tuple(Queue)) -> Backlog:
    counts: Counter[str] = Counter()
    waits = []
    for name, status, count, due in _unfinished().fetch():
        if (queue := queue_of(name)) in queues:
            counts[status] += count
            if status == Status.QUEUED and due <= timezone.now():
                waits.append((queue, due))
    late = {queue for queue, since in waits if timezone.now() - since > _PATIENCE}
    return Backlog(
        queued=counts[Status.QUEUED],
        running=counts[Status.RUNNING],
        failed=counts[Status.FAILED],
        waiting_since=min((since for _, since in waits), default=None),
        stalled=tuple(queue for queue in Queue if queue in late and not _is_worked(queue)),
    )


def unanswered(deadline: float) -> list[Queue]:
    """Send each queue an empty job. Those that neither do it by the deadline nor are busy."""
    sent = [Job.objects.create(name=name, subject_id=0) for name in PROBES.values()]
    probes = Job.objects.filter(pk__in=[job.pk for job in sent])
    try:
        for job in sent:
            announce(job)
        while True:
            waiting = probes.filter(status=Status.QUEUED).order_by("id")
            silent = [queue_of(job.name) for job in waiting if not _is_busy(queue_of(job.name))]
            if not silent or time.monotonic() >= deadline:
                return silent
            time.sleep(0.2)
    finally:
        probes.delete()


def _is_busy(queue: Queue) -> bool:
    return _is_worked(queue, [Status.RUNNING])


def _is_worked(queue: Queue, statuses: Collection[Status] = _TAKEN) -> bool:
    """Whether a worker has just spoken from one of the queue's jobs, or has just ended one."""
    lately = timezone.now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    spoken = Q(status__in=statuses, touched_at__gt=lately)
    return Job.objects.filter(spoken, name__in=names_on(queue)).exists()
