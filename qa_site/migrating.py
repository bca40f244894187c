"""Bringing the tables up to date before the site starts."""

import multiprocessing

import django
from django.core.management import CommandError, call_command
from django.db import connections


def migrate() -> None:
    django.setup()  # a spawned process starts without it
    call_command("migrate", verbosity=0, skip_checks=True)
    connections.close_all()


def migrate_apart() -> None:
    """In a process of its own, since this one would never give the memory back."""
    connections.close_all()
    process = multiprocessing.Process(target=migrate)
    process.start()
    process.join()
    if process.exitcode:
        raise CommandError("The database could not be migrated, so the site has not started.")
