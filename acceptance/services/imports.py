"""Importing a journal file, and trying it beforehand."""

from collections.abc import Iterator
from contextlib import contextmanager

from acceptance.journal_files.reading import JournalFile, read_journal
from acceptance.journal_files.stretches import read_positions
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import Submission
from acceptance.services.drafts import DraftError
from acceptance.services.journal import Preview, import_entries, preview_entries
from core.engine.progress import Progress, unwatched
from core.models.accounts import User
from core.roles import Action, require
from core.tables.reader import Table

__all__ = ["import_journal", "import_journal_file", "preview_journal_file", "read_positions"]


class RowError(ValueError):
    """For programs written against the first release. Bad rows come as a `BadRowsError`."""


def import_journal(actor: User, campaign: Campaign, table: Table) -> Submission:
    """Log all the rows of a table read by `journal_columns`, or list every bad one."""
    require(actor, Action.LOG_ENTRY)
    return import_journal_file(actor, campaign, read_journal(campaign, table))


def import_journal_file(
    actor: User, campaign: Campaign, file: JournalFile, progress: Progress = unwatched
) -> Submission:
    require(actor, Action.LOG_ENTRY)
    with _naming_rows(campaign, file):
        return import_entries(
            actor,
            campaign,
            file.drafts,
            digest=file.table.fingerprint,
            on_repeat=file.table.confirm_repeat,
            arrangement=file.arrangement,
            progress=progress,
        )


def preview_journal_file(actor: User, campaign: Campaign, file: JournalFile) -> Preview:
    """Raises what importing the file would."""
    require(actor, Action.LOG_ENTRY)
    with _naming_rows(campaign, file):
        if earlier := campaign.submissions.filter(key=None, digest=file.table.fingerprint).last():
            file.table.confirm_repeat(earlier.submitted_at)
        return preview_entries(campaign, file.drafts, file.arrangement)


@contextmanager
def _naming_rows(campaign: Campaign, file: JournalFile) -> Iterator[None]:
    try:
        if file.problems:
            # Nothing can be logged now, but the faults of the other rows belong in the same list.
            if file.drafts:
                preview_entries(campaign, file.drafts, file.arrangement)
            raise file.refusal(None)
        yield
    except DraftError as error:
        raise file.refusal(error) from None
