"""What the protocols of all decisions share, be they a campaign's or an inspection's."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from django.utils.translation import gettext as _

from acceptance.documents.case import verdict_words
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import BaseDecision
from acceptance.queries.recalls import Recall, recalls
from calibration.queries.status import Status
from core.pdf.cover import Cover
from core.pdf.document import Column, Document, Row, moment
from core.protocols import Headline, ProtocolKind, kinds

AnyDecision = TypeVar("AnyDecision", bound=BaseDecision)


class DecisionKind(ProtocolKind[AnyDecision]):
    def headline(self, verdict: str) -> Headline:
        return headline_of(verdict)

    @abstractmethod
    def recalls(self, found_since: date | None, instrument: int | None) -> list[Recall]:
        """The tests of this kind that relied on an instrument later found out of tolerance."""


def all_recalls(
    *, found_since: date | None = None, instrument: int | None = None, campaign: int | None = None
) -> list[Recall]:
    """Of every kind of test, newest finding first."""
    if campaign is not None:
        return recalls(found_since=found_since, instrument=instrument, campaign=campaign)
    testing = (kind for kind in kinds().values() if isinstance(kind, DecisionKind))
    found = (recall for kind in testing for recall in kind.recalls(found_since, instrument))
    return sorted(found, key=lambda recall: recall.period.found_on, reverse=True)


def headline_of(verdict: str) -> Headline:
    if verdict == VerdictChoice.CONTINUE:
        return _("Verdict withdrawn"), "warning"
    return verdict_words(verdict)


def span_of(days: tuple[date, date] | None) -> str:
    return _(" to ").join(dict.fromkeys(map(moment, days or ())))


def add_unsound_equipment(cover: Cover, equipment: Sequence[Status]) -> None:
    if unsound := [f"{s.instrument}: {s}." for s in equipment if not s.is_sound]:
        cover.notice("\n".join(unsound), _("Measuring equipment not in calibration"))


def add_equipment(document: Document, equipment: Sequence[Status]) -> None:
    document.section(_("Measuring equipment"))
    if not equipment:
        document.text(_("None was named."))
        return
    columns = [
        Column(_("Instrument"), 4),
        Column(_("Calibrated"), 2),
        Column(_("Due"), 2),
        Column(_("Certificate"), 3),
        Column(_("Status during the test"), 4),
    ]
    document.table(
        columns,
        (
            Row([s.instrument, s.calibrated_on, s.due_on, s.certificate or None, s], not s.is_sound)
            for s in equipment
        ),
    )
    document.note(_("Each status is the worst on any day of the test, by the register at issue."))
