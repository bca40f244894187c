"""What makes the demo quick to build, without changing what is built."""

import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import methodcaller
from typing import Any
from unittest import mock

from django.apps import apps
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from plans.designs import Designer
from plans.engine.options import DEFAULTS, Options
from plans.engine.results import Design

_MOST_SECONDS = 600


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


@contextmanager
def designed_ahead(orders: Sequence[tuple[Designer, str]]) -> Iterator[None]:
    """Start these designs in a second process. A job that asks for one of them waits for it."""
    design = Designer.design
    ignoring_ctrl_c = signal.signal, (signal.SIGINT, signal.SIG_IGN)  # this process ends it
    with multiprocessing.get_context("spawn").Pool(1, *ignoring_ctrl_c) as pool:
        started = [pool.apply_async(methodcaller("design", name), [each]) for each, name in orders]

        def collect(self: Designer, method: str, options: Options = DEFAULTS, *more: Any) -> Design:
            if options == DEFAULTS and (self, method) in orders:
                return started[orders.index((self, method))].get(_MOST_SECONDS)
            return design(self, method, options, *more)

        with mock.patch.object(Designer, "design", collect):
            yield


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
