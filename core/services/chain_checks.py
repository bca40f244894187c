"""Checking the audit chain from a page, in a worker."""

import re
from collections.abc import Iterator
from itertools import islice

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit, jobs
from core.audit.naming import described
from core.audit.verify import faults
from core.engine.errors import InputError
from core.models.accounts import User
from core.models.audit import AuditEvent, ChainCheck
from core.models.jobs import Status
from core.roles import Action, require

JOB = "core.check_chain"
NAMED_PROBLEMS = 200


@transaction.atomic
def start_check(actor: User, kept_head: str = "") -> ChainCheck:
    """The same check that has yet to begin is shared, so a double click queues one."""
    require(actor, Action.READ_AUDIT_TRAIL)
    kept_head = "".join(kept_head.split()).lower()
    if kept_head and not re.fullmatch("[0-9a-f]{64}", kept_head):
        raise InputError("kept_head", _("A chain head has 64 characters, each 0 to 9 or a to f."))
    if queued := ChainCheck.objects.filter(job__status=Status.QUEUED, kept_head=kept_head).first():
        return queued
    check = ChainCheck.objects.create(requested_by=actor, kept_head=kept_head)
    jobs.enqueue(JOB, check)
    audit.record(actor, "chain.check_started", check, after={"kept_head": kept_head})
    return check


def run_check(run: jobs.Run) -> None:
    """It only reads, in short queries, until it stores its result."""
    check = ChainCheck.objects.get(pk=run.subject_id)
    check.head_number, check.head_hash = audit.head()
    found = faults(run.report)
    first = list(islice(found, NAMED_PROBLEMS))
    others = sum(1 for _fault in found)
    check.problems = [*_lost_head(check.kept_head), *described(first)]
    check.problem_count = len(check.problems) + others
    with run.finishing():
        check.save()
        after = {"events": check.head_number, "problems": check.problem_count}
        audit.record(None, "chain.checked", check, after=after, seal=[check])


def _lost_head(kept_head: str) -> Iterator[dict[str, object]]:
    if kept_head and not AuditEvent.objects.filter(hash=kept_head).exists():
        text = _("The audit trail has no event with the hash %s.") % kept_head
        yield {"text": text, "record": "", "url": "", "event": None}
