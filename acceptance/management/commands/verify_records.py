from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from acceptance.models.decisions import BaseDecision
from acceptance.models.protocols import Protocol
from acceptance.queries.verification import record_problems
from core import audit
from core.models.audit import AuditEvent
from core.protocols import kinds


class Command(BaseCommand):
    help = "Check the audit chain, every sealed row and stored file, and recompute every decision."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            metavar="HASH",
            help="a chain head kept elsewhere, from a protocol or an earlier run, "
            "that the audit trail must still hold",
        )

    def handle(self, *args: Any, head: str | None, **options: Any) -> None:
        newest, count = audit.head(), 0
        for problem in record_problems():
            self.stdout.write(problem)
            count += 1
        if head and not AuditEvent.objects.filter(hash=head.strip().lower()).exists():
            self.stdout.write(f"The audit trail has no event with the hash {head}.")
            count += 1
        if count:
            raise CommandError(f"The records are not as they were written. Problems: {count}.")
        tables = (kind.model for kind in kinds().values() if issubclass(kind.model, BaseDecision))
        decisions = sum(table._default_manager.count() for table in tables)
        self.stdout.write(
            f"The records are whole. Audit events: {newest.number:,}; "
            f"decisions: {decisions:,}; protocols: {Protocol.objects.count():,}.\n"
            f"Chain head: {newest.hash}"
        )
