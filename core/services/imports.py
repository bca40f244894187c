"""Saved mappings, and imports that are handed to a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from core import audit, files, jobs
from core.engine.digests import digest
from core.models.accounts import User
from core.models.imports import SavedMapping, Upload
from core.tables.cells import fold
from core.tables.questions import Options
from core.tables.reader import TableFile

_ABOUT_ONE_FILE = frozenset({"encoding", "sheet", "header_row", "row", "repeat"})


def reusable_answers(options: Options) -> dict[str, str]:
    """The answers that would hold for another file with the same headings."""
    answers = options.answers.items()
    return {name: said for name, said in answers if name.partition(".")[0] not in _ABOUT_ONE_FILE}


def saved_mapping(file: TableFile) -> SavedMapping | None:
    return SavedMapping.objects.filter(key=_key(file)).select_related("saved_by").first()


def with_mapping(options: Options, mapping: SavedMapping) -> Options:
    return replace(options, answers=mapping.answers | dict(options.answers))


@transaction.atomic
def save_mapping(actor: User | None, file: TableFile) -> None:
    """Whoever may import the file may save how it was read. It replaces an earlier mapping."""
    if answers := reusable_answers(file.options):
        values = {"answers": answers, "saved_by": actor, "saved_at": timezone.now()}
        mapping, _is_new = SavedMapping.objects.update_or_create(values, key=_key(file))
        after = {"headings": list(file.layout.headings), "answers": answers}
        audit.record(actor, "mapping.saved", mapping, after=after)


def queue_upload(
    actor: User,
    address: str,
    name: str,
    content: bytes,
    form_data: Mapping[str, Sequence[str]],
    rows: int,
) -> Upload:
    stored = files.store(content)
    with transaction.atomic():
        upload = Upload.objects.create(
            address=address,
            name=name[:255],
            digest=stored,
            form_data=form_data,
            rows=rows,
            sent_by=actor,
        )
        jobs.enqueue("core.import_upload", upload)
    return upload


def _key(file: TableFile) -> str:
    headings = [fold(heading) for heading in file.layout.headings]
    return digest([headings, sorted(column.name for column in file.columns if not column.extra)])
