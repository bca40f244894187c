"""The Celery app: on Redis where there is one, otherwise on a SQLite file of its own."""

import os
from typing import Any

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "qa_site.settings")


def _broker() -> dict[str, Any]:
    if not settings.REDIS_URL:
        return {
            "broker_url": "sqlite://localhost",
            "broker_transport": "qa_site.embedded_broker:Transport",
            "broker_transport_options": {"path": str(settings.BROKER_FILE)},
        }
    return {
        "broker_url": settings.REDIS_URL,
        # A request must not wait for a broker that is down: the sweeper announces its job later.
        "broker_transport_options": {
            "max_retries": 0,
            "socket_connect_timeout": 1,
            "socket_timeout": 5,
        },
    }


app = Celery("proofhouse")
app.conf.update(
    _broker(),
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_always_eager=getattr(settings, "RUN_JOBS_IN_PROCESS", False),
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    # Acknowledged late and fetched singly, a message never waits behind a busy worker.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
)
app.set_default()


def broker_problem() -> str:
    """Empty if the broker answers."""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            broker.default_channel.queue_declare("compute")
    except Exception as error:  # each transport has exceptions of its own
        return str(error).partition("\n")[0] or repr(error)
    return ""
