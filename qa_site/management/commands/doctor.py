from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from qa_site.doctor import State, examine


class Command(BaseCommand):
    help = "Check the database, broker, workers, mail, signing key, disk space and last backup."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--wait", type=float, default=10, help="seconds for the workers to answer; default: 10"
        )

    def handle(self, *args: Any, wait: float, **options: Any) -> None:
        self.stdout.write(f"Data: {settings.DATA_DIR}\n\n")
        faults = 0
        for topic, finding in examine(wait):
            self.stdout.write(f"{finding.state:<8} {topic:<12} {finding.text}")
            if finding.advice:
                self.stdout.write(f"{'':<21} -> {finding.advice}")
            faults += finding.state == State.FAULT
        if faults:
            raise CommandError(f"Faults: {faults}.")
