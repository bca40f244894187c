"""The kinds of protocol, by the name that their rows store."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import cache
from importlib.util import find_spec
from typing import Any, ClassVar, Generic, TypeVar

from django.apps import apps
from django.db.models import F, Model, QuerySet

from core import audit, jobs
from core.engine.digests import plain
from core.links import url_of
from core.models.accounts import User
from core.models.attested import Attested
from core.pdf.document import Document, Tone
from core.pdf.evidence import DECISION, JOURNAL, PLAN, as_json
from core.protocols.sections import Issue
from core.topics import topics_of

Record = TypeVar("Record", bound=Attested)
Headline = tuple[str, Tone]


class Approval(Enum):
    """What a protocol needs from a manager once it is issued."""

    AWAITED = auto()
    OPTIONAL = auto()
    GIVEN = auto()
    """A manager made the record itself, so there is nothing left to sign."""


class ProtocolKind(ABC, Generic[Record]):
    name: ClassVar[str]
    label: ClassVar[Any]
    prefix: ClassVar[str]
    """Of its numbers, unless the site has chosen another."""
    approval: ClassVar[Approval] = Approval.AWAITED
    evidence_names: ClassVar[tuple[str, str, str]] = (PLAN, JOURNAL, DECISION)
    model: type[Record]

    @property
    def job(self) -> str:
        return f"{self.name}.protocol"

    def number(self, record: Record, revision: int | None = None) -> str:
        """That of the record's protocol, or of another revision's: PR-2026-0007-R1."""
        year, key = record.subject.created_at.year, record.subject.pk
        prefix = record.pinned_prefix or self.prefix
        return f"{prefix}-{year}-{key:04d}-R{revision or record.revision}"

    def subject_url(self, key: int) -> str:
        """Without a query, for lists. A subject's route is named after its field."""
        return url_of(f"{self.model.subject_field}-detail", key)

    def superseded(self) -> QuerySet[Record]:
        latest = F(f"{self.model.subject_field}__revision")
        return self.model._default_manager.filter(revision__lt=latest)

    def statement(self, record: Record, **about: str) -> bytes:
        """The last evidence file: the record exactly as the audit trail sealed it."""
        columns = plain(audit.sealed_columns(record))
        stated = {"protocol": self.number(record), "kind": self.name, **about, "decision": columns}
        return as_json(stated)

    @abstractmethod
    def listing(self, record: Record) -> tuple[str, int, str]:
        """The title, the instrument type's id and the verdict that lists find it by."""

    @abstractmethod
    def headline(self, verdict: str) -> Headline: ...

    @abstractmethod
    def facts(self, record: Record) -> list[tuple[str, object]]:
        """For the protocol's page. A row with a page of its own becomes a link."""

    @abstractmethod
    def evidence(self, record: Record) -> tuple[bytes, bytes, bytes]:
        """The files of `evidence_names`: the terms, the facts, and the record itself."""

    @abstractmethod
    def compose(self, record: Record, issue: Issue) -> Document:
        """It opens with a cover. Raises InputError if the facts do not bear the record out."""

    @abstractmethod
    def problems(self) -> Iterator[str]:
        """For `verify_records`: a sentence for each record that its facts do not bear out."""

    def audited(self, record: Record) -> Iterable[Model]:
        """The rows whose audit events go into the evidence bundle."""
        return [record.subject]

    def rests_on(self, record: Record) -> Iterable[Attested]:
        """Other records, whose evidence bundles go into this one's."""
        return []

    def part_taken(self, record: Record, user: User) -> list[str]:
        """What the user did of the work that is attested, such as "logged results"."""
        return []

    def doubts(self, record: Record) -> list[str]:
        """Sentences on whatever has put the record in doubt since it was issued."""
        return []


@cache
def kinds() -> dict[str, ProtocolKind[Any]]:
    packages = (f"{app.name}.protocol_kinds" for app in apps.get_app_configs())
    modules = (module for name in packages if find_spec(name) for module in topics_of(name))
    return {module.KIND.name: module.KIND for module in modules}


def kind_of(record: Attested) -> ProtocolKind[Any]:
    return next(kind for kind in kinds().values() if isinstance(record, kind.model))


def request_protocol(record: Attested) -> None:
    """Call in the transaction that saves the record."""
    jobs.enqueue(kind_of(record).job, record)
