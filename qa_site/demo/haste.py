"""What makes the demo quick to build, without changing what is built."""

import gc
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from multiprocessing.pool import Pool
from operator import methodcaller
from typing import Any
from unittest import mock

import django
from django.apps import apps
from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from core import jobs
from plans.designs import Designer
from plans.engine.options import DEFAULTS, Options
from plans.engine.results import Design

_MOST_SECONDS = 600
_SECONDS_FOR_A_JOB = 15


def make_tables() -> None:
    """Give an empty database today's tables at once, not through their whole history.

    `migrate` must follow, for the guards. No migration puts rows into an empty site.
    """
    if connection.introspection.table_names():
        return
    migrations = MigrationLoader(None).graph.nodes
    recorder = MigrationRecorder(connection)
    with connection.schema_editor() as editor:
        models: list[Any] = [recorder.Migration, *apps.get_models()]
        for model in models:
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        applied = (recorder.Migration(app=app, name=name) for app, name in migrations)
        recorder.migration_qs.bulk_create(applied)


def second_process() -> Pool:
    """Ctrl-C is for this process alone, which then ends the other."""
    second = multiprocessing.get_context("spawn").Pool(
        1, signal.signal, (signal.SIGINT, signal.SIG_IGN)
    )
    second.apply_async(gc.set_threshold, gc.get_threshold())
    return second


@contextmanager
def designed_ahead(second: Pool, orders: Sequence[tuple[Designer, str]]) -> Iterator[None]:
    """Start these designs in the second process. A job that asks for one of them waits for it."""
    design = Designer.design
    started = [second.apply_async(methodcaller("design", name), [each]) for each, name in orders]

    def collect(self: Designer, method: str, options: Options = DEFAULTS, *more: Any) -> Design:
        if options == DEFAULTS and (self, method) in orders:
            return started[orders.index((self, method))].get(_MOST_SECONDS)
        return design(self, method, options, *more)

    with mock.patch.object(Designer, "design", collect):
        yield


def sharing_jobs_with(second: Pool) -> Callable[[], None]:
    """Has it load the site now. Gives a `run_queued` in which both processes work."""
    second.apply_async(django.setup)
    second.map_async(_load, (settings.ROOT_URLCONF, "pyhanko.sign.validation", "scipy.stats"))

    def run_queued() -> None:
        others = second.apply_async(_run_queued)
        jobs.run_queued()
        others.wait(_SECONDS_FOR_A_JOB)  # if it has died, the site's workers take its job over

    return run_queued


def _load(module: str) -> None:
    import_module(module)


def _run_queued() -> None:
    with without_waking_workers():
        jobs.run_queued()


@contextmanager
def without_waking_workers() -> Iterator[None]:
    """The demo does its jobs itself, so the broker need not hear of them."""
    with mock.patch("core.jobs.queueing.announce"):
        yield


@contextmanager
def hashing_random_passwords() -> Iterator[None]:
    """79 random bits need no stretching. Django stretches each at its first login anyway."""
    with mock.patch.object(PBKDF2PasswordHasher, "iterations", 10_000):
        yield
