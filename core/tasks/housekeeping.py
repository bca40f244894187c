from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from core import jobs
from core.jobs.health import PROBES
from core.jobs.registry import HANDLERS
from core.models.jobs import Job, Status


@jobs.periodic("core.clear_sessions", every=timedelta(days=1))
def clear_expired_sessions(run: jobs.Run) -> None:
    SessionStore.clear_expired()


@jobs.periodic("core.clear_jobs", every=timedelta(days=1))
def clear_old_rounds(run: jobs.Run) -> None:
    """Jobs that come round many times a day would bury the others."""
    day = timedelta(days=1)
    frequent = [name for name, kind in HANDLERS.items() if kind.every and kind.every < day]
    done = Job.objects.filter(name__in=frequent, status=Status.READY)
    old = done.filter(created_at__lt=timezone.now() - 7 * day).values("pk")
    while Job.objects.filter(pk__in=old[:500]).delete()[0]:
        pass


def answer_probe(run: jobs.Run) -> None:
    """To be run at all is the answer."""


for _queue, _name in PROBES.items():
    jobs.handler(_name, _queue)(answer_probe)
