from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from core.db.health import write_problem
from core.jobs import Queue
from core.jobs.health import backlog
from qa_site.celery import broker_problem


class Command(BaseCommand):
    help = "Exit non-zero unless the database and the broker answer and jobs are being taken."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queue", action="append", choices=list(map(str, Queue)), help="default: all"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if problem := write_problem():
            raise CommandError(f"Entries cannot be saved: {problem}.")
        if problem := broker_problem():
            raise CommandError(f"The broker does not answer: {problem}")
        jobs = backlog(list(map(Queue, options["queue"] or Queue)))
        if jobs.is_stalled:
            queues = ", ".join(jobs.stalled)
            raise CommandError(f"Jobs are waiting, and no worker takes them: {queues}.")
        self.stdout.write(f"{jobs.queued} queued, {jobs.running} running, {jobs.failed} failed.")
