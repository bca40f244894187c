"""Comparing the methods before anything is saved. Like any reading, it leaves no audit event."""

import hashlib
import json
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from core import jobs
from core.engine.errors import InputError
from core.models.accounts import User
from core.models.jobs import Job, Status
from core.roles import Action, require
from plans.designs import Designer
from plans.engine.methods.candidates import comparable, options_for
from plans.engine.options import DEFAULTS, Options
from plans.models.previews import Preview

KEPT_FOR = timedelta(days=1)


def preview_methods(
    actor: User, designer: Designer, wishes: Options = DEFAULTS, *, instead_of: int | None = None
) -> Preview:
    """Queue every method that applies, unless the same was asked lately.

    If no method can plan the requirement, that is refused at once. `instead_of` is the id of the
    actor's earlier preview, which is abandoned.
    """
    require(actor, Action.DESIGN_PLAN)
    question = _question(designer, wishes)
    own = Preview.objects.filter(created_by=actor, abandoned=False).select_related("job")
    same = own.filter(digest=_digest(question), created_at__gt=timezone.now() - KEPT_FOR / 2)
    preview = same.exclude(job__status=Status.FAILED).first()
    if preview is None:
        _check_some_method(designer, wishes)
        with transaction.atomic():
            preview = Preview.objects.create(
                question=question, digest=_digest(question), created_by=actor
            )
            jobs.enqueue("plans.preview", preview)
    if instead_of != preview.pk:
        abandon_preview(actor, instead_of)
    return preview


def abandon_preview(actor: User, preview_id: int | None) -> None:
    """Stop the work on one of the actor's own, so that it holds up nothing else."""
    if preview_id is not None:
        own = Preview.objects.filter(pk=preview_id, created_by=actor)
        own.exclude(job__status=Status.READY).update(abandoned=True)


def has_previewed(preview_id: int, designer: Designer, wishes: Options) -> bool:
    """Whether that preview is of this very question."""
    digest = _digest(_question(designer, wishes))
    return Preview.objects.filter(pk=preview_id, digest=digest).exists()


def store_outcomes(preview: Preview) -> None:
    """The worker's part, after each method."""
    preview.save(update_fields=["outcomes"])


@transaction.atomic
def clear_old_previews() -> None:
    ended = Preview.objects.filter(job__status__in=[Status.READY, Status.FAILED])
    ended.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    in_use = Preview.objects.filter(job__isnull=False).values("job")
    Job.objects.filter(name="plans.preview").exclude(pk__in=in_use).delete()


def _check_some_method(designer: Designer, wishes: Options) -> None:
    refusals = []
    for method in comparable(designer.methods):
        try:
            return designer.check(method.name, options_for(method, designer.requirement, wishes))
        except InputError as error:
            refusals.append(error)
    raise refusals[0]


def _question(designer: Designer, wishes: Options) -> dict[str, Any]:
    requirement, system = asdict(designer.requirement), designer.system
    return {"requirement": requirement, "system": system, "options": asdict(wishes)}


def _digest(question: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(question, sort_keys=True).encode()).hexdigest()
