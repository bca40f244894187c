"""Computing a preview, one method after another, so that the page fills in as they come."""

import time
from contextlib import suppress
from datetime import timedelta
from typing import Any

from core import jobs
from core.engine.errors import InputError
from core.engine.progress import Progress
from plans.engine.methods.base import Method
from plans.engine.methods.candidates import comparable, options_for
from plans.models.previews import Preview
from plans.services.previews import clear_old_previews, store_outcomes

_LOOK_UP_SECONDS = 1.0


class _AbandonedError(Exception):
    """Nobody waits for this preview any longer."""


@jobs.handler("plans.preview")
def compute_preview(run: jobs.Run) -> None:
    preview = Preview.objects.get(pk=run.subject_id)
    methods = comparable(preview.designer.methods)
    with suppress(_AbandonedError):
        for done, method in enumerate(methods):
            progress = _watched(run, done, len(methods))
            progress(0)
            preview.outcomes[method.name] = _outcome(preview, method, progress)
            store_outcomes(preview)


@jobs.periodic("plans.clear_previews", every=timedelta(days=1))
def clear_previews(run: jobs.Run) -> None:
    clear_old_previews()


def _outcome(preview: Preview, method: Method, progress: Progress) -> dict[str, Any]:
    designer = preview.designer
    try:
        options = options_for(method, designer.requirement, preview.wishes)
        return {"design": designer.design(method.name, options, progress).to_json()}
    except InputError as error:
        return {"refusal": str(error)}


def _watched(run: jobs.Run, done: int, methods: int) -> Progress:
    """Reports one method's share of the work, and now and then asks if it is still wanted."""
    next_look = 0.0

    def progress(share: float) -> None:
        nonlocal next_look
        run.report((done + share) / methods)
        if time.monotonic() >= next_look:
            if Preview.objects.filter(pk=run.subject_id, abandoned=True).exists():
                raise _AbandonedError
            next_look = time.monotonic() + _LOOK_UP_SECONDS

    return progress
