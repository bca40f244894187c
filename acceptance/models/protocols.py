"""Protocols and their signatures. Each row stands for one signed PDF, which never changes."""

from typing import Any, NamedTuple, Self, cast

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Coalesce, NullIf
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import Decision
from acceptance.models.objections import Objection
from core import files
from core.links import url_of
from core.models.accounts import User
from core.models.attested import Attested
from core.models.files import StoredFileField
from core.models.records import AppendOnly
from core.pdf.cover import Check, Cover
from core.protocols import Approval, Headline, ProtocolKind, kind_of, kinds
from core.protocols.codes import check_for
from plans.models.catalogue import InstrumentType

CAMPAIGN = "campaign"


class Meaning(models.TextChoices):
    APPROVED = "approved", _("Approved for issue")
    REVIEWED = "reviewed", _("Reviewed against the journal")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting for signature")
    SENT_BACK = "sent_back", _("Sent back")
    ISSUED = "issued", _("Issued")
    SIGNED = "signed", _("Signed")
    SUPERSEDED = "superseded", _("Superseded")


class Listing(NamedTuple):
    """What a list shows of a protocol, whatever its kind."""

    title: str
    instrument_type: Any
    revision: int | None
    verdict: str
    headline: Headline


class SignedFile(AppendOnly):
    digest = StoredFileField(_("SHA-256 of the PDF"), unique=True)
    certificate = models.CharField(
        max_length=64, help_text=_("SHA-256 of the certificate that signed the PDF.")
    )

    class Meta(AppendOnly.Meta):
        abstract = True


class ProtocolQuerySet(models.QuerySet["Protocol"]):
    def for_lists(self) -> Self:
        related = self.select_related("decision__campaign__instrument_type", "instrument_type")
        bulky = ("decision__pinned", "decision__campaign__tallies", "decision__campaign__roster")
        listed = related.prefetch_related("signatures").defer(*bulky)
        return listed.annotate(replaced=_other_kinds_superseded(), objected=_is_objected_to())

    def in_brief(self) -> Self:
        """With only what a table on a page shows: the number, the `listing` and the `state`."""
        campaign = ("name", "revision", "instrument_type__code")
        decision = ("plan", "verdict", "revision", *(f"campaign__{name}" for name in campaign))
        own = ("number", "issued_at", "kind", "subject_id", "revision", "title", "verdict")
        listed = self.for_lists().prefetch_related(None).annotate(approved=_is_approved())
        needed = (*own, "instrument_type__code", *(f"decision__{name}" for name in decision))
        return listed.only(*needed)

    def sortable(self) -> Self:
        """Apart from `for_lists`, because these joins would stay in a list's count."""
        return self.alias(
            any_title=_either("title", "decision__campaign__name"),
            any_verdict=_either("verdict", "decision__verdict"),
            any_type=Coalesce("instrument_type__code", "decision__campaign__instrument_type__code"),
        )

    def of(self, record: Attested) -> Self:
        if isinstance(record, Decision):
            return self.filter(decision=record)
        return self.filter(kind=kind_of(record).name, record_id=record.pk)

    def current(self) -> Self:
        others = Q(decision=None) & ~_other_kinds_superseded()
        return self.filter(Q(decision__revision=F("decision__campaign__revision")) | others)

    def superseded(self) -> Self:
        replaced = Q(decision__revision__lt=F("decision__campaign__revision"))
        return self.filter(replaced | _other_kinds_superseded())

    def waiting(self) -> Self:
        """Those that a manager has yet to approve."""
        return self._unapproved().filter(_needs(Approval.AWAITED), ~_is_objected_to())

    def sent_back(self) -> Self:
        """Those that wait for an answer to a manager's comment."""
        return self._unapproved().filter(pk__in=_unanswered().values("protocol"))

    def issued(self) -> Self:
        """Those that no manager has approved, and none has to."""
        return self._unapproved().filter(_needs(Approval.OPTIONAL), ~_is_objected_to())

    def signed(self) -> Self:
        return self.current().filter(_needs(Approval.GIVEN) | _is_approved())

    def _unapproved(self) -> Self:
        return self.current().filter(~_is_approved())


def _either(own: str, campaigns: str) -> Coalesce:
    return Coalesce(NullIf(own, models.Value("")), campaigns, output_field=models.TextField())


def _other_kinds_superseded() -> Q:
    cases = (
        Q(Exists(kind.superseded().filter(pk=OuterRef("record_id"))), kind=name)
        for name, kind in kinds().items()
        if name != CAMPAIGN
    )
    return Q(Q(pk__in=[]), *cases, _connector=Q.OR)


def _needs(approval: Approval) -> Q:
    # As a negation, or SQLite would take the index of kinds and then sort every row.
    return ~Q(kind__in=[name for name, kind in kinds().items() if kind.approval is not approval])


def _is_approved() -> Exists:
    return Exists(Signature.objects.filter(meaning=Meaning.APPROVED, protocol=OuterRef("pk")))


def _unanswered() -> models.QuerySet[Objection]:
    return Objection.objects.filter(answer=None)


def _is_objected_to() -> Exists:
    return Exists(_unanswered().filter(protocol=OuterRef("pk")))


class Protocol(SignedFile):
    """Of a campaign's `decision`, or of the record that `kind` and `record_id` name."""

    decision = models.OneToOneField(Decision, models.PROTECT, null=True, related_name="protocol")
    kind = models.CharField(_("kind"), max_length=40, default=CAMPAIGN)
    record_id = models.BigIntegerField(null=True)
    # Copied from such a record, so that one list can search and sort all kinds.
    subject_id = models.BigIntegerField(null=True)
    revision = models.PositiveIntegerField(null=True)
    title = models.TextField(blank=True, default="")
    instrument_type = models.ForeignKey(InstrumentType, models.PROTECT, null=True, related_name="+")
    verdict = models.CharField(max_length=20, choices=VerdictChoice, blank=True, default="")

    number = models.CharField(
        _("number"), max_length=40, unique=True, help_text=_("Ends in the revision.")
    )
    issued_at = models.DateTimeField(_("issued"), db_index=True)
    chain_number = models.BigIntegerField(help_text=_("The newest audit event at issue."))
    chain_hash = models.CharField(max_length=64, help_text=_("That event's hash."))

    plan_digest = StoredFileField(help_text=_("SHA-256 of the evidence bundle's plan.json."))
    journal_digest = StoredFileField(help_text=_("SHA-256 of its journal.jsonl."))
    decision_digest = StoredFileField(unique=True, help_text=_("SHA-256 of its decision.json."))

    unsigned_size = models.PositiveIntegerField(help_text="The PDF's bytes before its signature.")
    box_page = models.PositiveIntegerField(help_text="The signature box's page, from 0.")
    box_top = models.FloatField(help_text="Its height on that page, in points.")

    cover_digest = StoredFileField(blank=True, default="", help_text="Its first page, as JSON.")
    check_code = models.CharField(
        max_length=20, blank=True, default="", db_index=True, help_text="For the public check."
    )

    objects = ProtocolQuerySet.as_manager()

    class Meta(SignedFile.Meta):
        ordering = ["-id"]
        verbose_name = _("protocol")
        indexes = [
            models.Index(fields=["kind", "subject_id"]),
            # With the index of approvals, all that it takes to count those that wait.
            models.Index(fields=["id", "kind", "decision", "record_id"]),
        ]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["kind", "record_id"], name="one_protocol_per_record"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return url_of("protocol-detail", self.pk)

    @classmethod
    def for_record(cls, record: Attested) -> "Protocol":
        """Not yet saved, and without its files."""
        kind = kind_of(record)
        if isinstance(record, Decision):
            return cls(decision=record, number=kind.number(record))
        title, instrument_type, verdict = kind.listing(record)
        return cls(
            kind=kind.name,
            record_id=record.pk,
            subject_id=record.subject.pk,
            revision=record.revision,
            title=title,
            instrument_type_id=instrument_type,
            verdict=verdict,
            number=kind.number(record),
        )

    @property
    def issuer(self) -> ProtocolKind[Any]:
        return kinds()[self.kind]

    @cached_property
    def record(self) -> Any:
        return self.decision or self.issuer.model._default_manager.get(pk=self.record_id)

    @property
    def subject_key(self) -> int:
        return self.decision.campaign_id if self.decision else self.subject_id or 0

    @cached_property
    def listing(self) -> Listing:
        if (decision := self.decision) is None:
            headline = self.issuer.headline(self.verdict)
            return Listing(self.title, self.instrument_type, self.revision, self.verdict, headline)
        campaign, headline = decision.campaign, self.issuer.headline(decision.verdict)
        if decision.plan_id is None and not decision.is_withdrawal:
            headline = gettext("Estimate only"), "neutral"
        about = campaign.name, campaign.instrument_type
        return Listing(*about, decision.revision, decision.verdict, headline)

    @property
    def digests(self) -> tuple[str, str, str]:
        return self.plan_digest, self.journal_digest, self.decision_digest

    @property
    def public_check(self) -> Check | None:
        return check_for(self.check_code)

    @cached_property
    def cover(self) -> Cover:
        """What page 1 says. For a protocol from before there were covers, what it would say."""
        if self.cover_digest:
            return Cover.from_json(files.read(self.cover_digest))
        return cast(Cover, self.issuer.compose(self.record, self).cover)

    @property
    def is_superseded(self) -> bool:
        if self.decision is None and hasattr(self, "replaced"):
            return bool(self.replaced)
        return bool(self.record.is_superseded)

    @property
    def state(self) -> State:
        if self.is_superseded:
            return State.SUPERSEDED
        if self._needs_no_approval:
            return State.SIGNED
        if self.objected if hasattr(self, "objected") else self.open_objection:
            return State.SENT_BACK
        return State.WAITING if self.issuer.approval is Approval.AWAITED else State.ISSUED

    @property
    def _needs_no_approval(self) -> bool:
        """It has one, or its kind is approved by being issued."""
        if hasattr(self, "approved"):  # by `in_brief`, which reads no signatures
            return self.approved or self.issuer.approval is Approval.GIVEN
        return Meaning.APPROVED not in self.open_meanings

    @property
    def can_be_sent_back(self) -> bool:
        return self.state in (State.WAITING, State.ISSUED)

    @cached_property
    def open_objection(self) -> Objection | None:
        """The manager's comment that holds this protocol up, if one does."""
        objection = _unanswered().filter(protocol=self).select_related("made_by").first()
        is_live = objection and not self.is_superseded and Meaning.APPROVED in self.open_meanings
        return objection if is_live else None

    @property
    def open_meanings(self) -> list[Meaning]:
        """Those that nobody has signed with yet."""
        if self.issuer.approval is Approval.GIVEN:
            return []
        taken = {signature.meaning for signature in self.signatures.all()}
        return [meaning for meaning in Meaning if meaning not in taken]

    @property
    def latest_file(self) -> SignedFile:
        """The PDF that carries every signature so far."""
        return [self, *self.signatures.all()][-1]

    @property
    def revisions(self) -> ProtocolQuerySet:
        """All the subject's protocols, newest first."""
        protocols = Protocol.objects.for_lists()
        if self.decision:
            siblings = protocols.filter(decision__campaign=self.decision.campaign_id)
            return siblings.order_by("-decision__revision")
        return protocols.filter(kind=self.kind, subject_id=self.subject_id).order_by("-revision")


class Signature(SignedFile):
    """A manager's signature, and the PDF that was issued with it printed."""

    protocol = models.ForeignKey(Protocol, models.PROTECT, related_name="signatures")
    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(_("name"), max_length=310, help_text=_("As it is printed."))
    meaning = models.CharField(_("meaning"), max_length=20, choices=Meaning)
    signed_at = models.DateTimeField(_("signed"))
    own_work = models.TextField(
        blank=True, default="", help_text=_("What the signer did of the work that is signed.")
    )

    class Meta(SignedFile.Meta):
        ordering = ["id"]
        indexes = [
            models.Index(fields=["protocol"], condition=Q(meaning="approved"), name="approvals")
        ]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["protocol", "meaning"], name="signed_once_per_meaning"),
        ]

    def __str__(self) -> str:
        return f"{self.get_meaning_display()}: {self.name}"

    @property
    def remark(self) -> str:
        text = gettext("One person did both: the signer %(name)s also %(work)s.")
        return text % {"name": self.name, "work": self.own_work} if self.own_work else ""


def number_of(decision: Attested, revision: int | None = None) -> str:
    """The number of the decision's protocol, or of another revision: PR-2026-0007-R1."""
    return kind_of(decision).number(decision, revision)
