"""The kinds of job, by the name that their rows store."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from core.jobs.attempt import Run

Work = Callable[[Run], None]


class Queue(StrEnum):
    """Each has workers of its own, so that a long plan never holds up a protocol."""

    COMPUTE = "compute"
    DOCUMENTS = "documents"
    BULK = "bulk"
    """Imports, exports, archives and backups."""
    MAIL = "mail"
    """Sent by the scheduler: waiting for a mail server takes no process of its own."""


WORKER_QUEUES = (Queue.COMPUTE, Queue.DOCUMENTS, Queue.BULK)


@dataclass(frozen=True)
class Handler:
    work: Work
    queue: Queue
    every: timedelta | None
    pauses: tuple[timedelta, ...] = ()
    """Before each further attempt. Without any, a few attempts follow at once."""


HANDLERS: dict[str, Handler] = {}


def handler(
    name: str,
    queue: Queue = Queue.COMPUTE,
    every: timedelta | None = None,
    pauses: tuple[timedelta, ...] = (),
) -> Callable[[Work], Work]:
    def register(work: Work) -> Work:
        HANDLERS[name] = Handler(work, queue, every, pauses)
        return work

    return register


def periodic(name: str, every: timedelta) -> Callable[[Work], Work]:
    """A job that the scheduler queues once per period. Days begin at the site's midnight."""
    return handler(name, every=every)


def queue_of(name: str) -> Queue:
    return HANDLERS[name].queue if name in HANDLERS else Queue.COMPUTE


def names_on(queue: Queue) -> list[str]:
    return [name for name, handler in HANDLERS.items() if handler.queue == queue]
