from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.db.backends.signals import connection_created


class SiteConfig(AppConfig):
    name = "qa_site"

    def ready(self) -> None:
        import_module("qa_site.celery")
        connection_created.connect(_tune_postgresql)
        checks.register(_check_signing_key, checks.Tags.security, deploy=True)


def _check_signing_key(**kwargs: Any) -> list[checks.CheckMessage]:
    from core.pdf.signing import key_problems

    return [checks.Error(problem, id="qa_site.E001") for problem in key_problems()]


def _tune_postgresql(connection: Any, **kwargs: Any) -> None:
    """Our queries take milliseconds, less than starting helpers or a compiler for them would."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET max_parallel_workers_per_gather = 0; SET jit = off")
