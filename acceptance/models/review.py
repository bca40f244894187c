"""The failure review: what is known of each failure, and whether it should count."""

from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import Ground
from acceptance.models.journal import TEXT_LENGTH, Entry
from core.links import url_of
from core.models.accounts import User
from core.models.files import StoredFileField
from core.models.records import AppendOnly
from plans.engine.indicators import INDICATORS

CARD_FIELDS = ("symptom", "mode", "part", "cause", "corrective_action")
ACTION_FIELDS = ("action_owner", "action_due", "action_state")

GROUND_LABELS = {
    Ground.SECONDARY.value: _("Secondary to another failure"),
    Ground.OUTSIDE_CONDITIONS.value: _("Outside the specified conditions"),
    Ground.MISUSE.value: _("Misuse against the instructions"),
    Ground.DESIGN_CHANGE.value: _("Removed by a proven design change"),
    Ground.PREDICTIVE_MAINTENANCE.value: _("Brought on by predictive maintenance"),
    Ground.NO_BEARING.value: _("No bearing on this indicator"),
}

EXCLUSION_STATES = {
    "waiting": _("Waiting for a manager"),
    "agreed": _("Agreed"),
    "refused": _("Refused"),
    "withdrawn": _("Withdrawn"),
    "revoked": _("Revoked"),
    "lapsed": _("Lapsed: the entry was corrected"),
}


class ActionState(models.TextChoices):
    OPEN = "open", _("Open")
    DONE = "done", _("Done")
    DROPPED = "dropped", _("Dropped")


class FailureCard(models.Model):
    """Of a failure, or of the failed trials of one batch. It follows its entry's corrections.

    Nothing here bears on a verdict. The repair time does, and so it lives in the journal.
    """

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="card")
    symptom = models.TextField(
        _("symptom"), max_length=TEXT_LENGTH, blank=True, help_text=_("What was seen.")
    )
    mode = models.CharField(
        _("failure mode"),
        max_length=100,
        blank=True,
        db_index=True,
        help_text=_("A short name that failures of one kind share, such as Seal leak."),
    )
    part = models.CharField(
        _("part"), max_length=100, blank=True, help_text=_("The part that was at fault.")
    )
    cause = models.TextField(
        _("cause"), max_length=TEXT_LENGTH, blank=True, help_text=_("Why it failed.")
    )
    corrective_action = models.TextField(
        _("corrective action"),
        max_length=TEXT_LENGTH,
        blank=True,
        help_text=_("What is changed so that it does not happen again."),
    )
    action_owner = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("owner"),
        help_text=_("Who sees to the corrective action."),
    )
    action_due = models.DateField(
        _("due"), null=True, blank=True, help_text=_("When the corrective action should be done.")
    )
    action_state = models.CharField(
        _("state"),
        max_length=10,
        choices=ActionState,
        blank=True,
        help_text=_("Of the corrective action. One with an owner or a date starts as open."),
    )
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["entry", "mode"]),  # counting modes reads no card
            models.Index(fields=["changed_at"]),
            models.Index(fields=["action_state", "action_due"]),
        ]

    def __str__(self) -> str:
        return failure_name(self.entry)

    def get_absolute_url(self) -> str:
        return url_of("failure-detail", self.entry_id)

    @property
    def is_overdue(self) -> bool:
        is_past = self.action_due is not None and self.action_due < timezone.localdate()
        return is_past and self.action_state == ActionState.OPEN

    @property
    def action_standing(self) -> tuple[str, str]:
        """A badge's tone and label."""
        if self.is_overdue:
            return "bad", gettext("Overdue")
        tones = {ActionState.OPEN.value: "busy", ActionState.DONE.value: "good"}
        return tones.get(self.action_state, "plain"), self.get_action_state_display()


class Attachment(AppendOnly):
    card = models.ForeignKey(FailureCard, models.PROTECT, related_name="attachments")
    name = models.CharField(_("name"), max_length=200, help_text="As it was uploaded.")
    size = models.PositiveIntegerField(_("size"), help_text="In bytes.")
    digest = StoredFileField(help_text="The SHA-256 of the content.")
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(_("added"), default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.card.get_absolute_url()

    @property
    def is_picture(self) -> bool:
        return self.name.lower().endswith((".jpg", ".jpeg", ".png", ".webp", ".gif", ".bmp"))


def _is_voided(entry: str) -> models.Exists:
    this = models.OuterRef
    voiding = Entry.objects.filter(
        campaign=this(f"{entry}__campaign"), voids=this(f"{entry}__number")
    )
    return models.Exists(voiding)


class ProposalQuerySet(models.QuerySet["ExclusionProposal"]):
    def with_state(self) -> Self:
        """Adds `state`, a key of `EXCLUSION_STATES`."""
        when, value = models.When, models.Value
        state = models.Case(
            when(answer__outcome__in=("refused", "withdrawn"), then="answer__outcome"),
            when(_is_voided("answer__entry"), then=value("revoked")),
            when(_is_voided("failure"), then=value("lapsed")),
            when(answer__isnull=True, then=value("waiting")),
            default=value("agreed"),
        )
        return self.annotate(state=state)

    def waiting(self) -> Self:
        return self.filter(~_is_voided("failure"), answer__isnull=True)

    def in_force(self) -> Self:
        standing = ~_is_voided("failure") & ~_is_voided("answer__entry")
        return self.filter(standing, answer__outcome="agreed")

    def full(self) -> Self:
        related = ("failure__campaign", "primary", "proposed_by", "answer__answered_by")
        return self.with_state().select_related(*related)


class ExclusionProposal(AppendOnly):
    """A request to stop counting a failure. It changes nothing until a manager agrees."""

    failure = models.ForeignKey(
        Entry,
        models.PROTECT,
        related_name="proposals",
        verbose_name=_("failure"),
        help_text=_("A failure, or a batch with a failed trial."),
    )
    ground = models.CharField(
        _("ground"),
        max_length=30,
        choices=list(GROUND_LABELS.items()),
        help_text=_("Faults that clear themselves, and repeats of one fault, always count."),
    )
    reason = models.TextField(
        _("evidence"),
        max_length=TEXT_LENGTH,
        help_text=_("What shows that the ground applies. The protocol prints it."),
    )
    primary = models.ForeignKey(
        Entry,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("primary failure"),
        help_text=_("The failure that caused this one. It takes over the repair time."),
    )
    position = models.PositiveIntegerField(
        _("trial"), null=True, blank=True, help_text=_("Which trial of the batch, from 1.")
    )
    indicator = models.CharField(
        _("indicator"),
        max_length=40,
        blank=True,
        help_text=_("Name one, and the failure still counts for the campaign's other indicators."),
    )
    proposed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("proposed by")
    )
    proposed_at = models.DateTimeField(_("proposed"), default=timezone.now)

    objects = ProposalQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{failure_name(self.failure)}: {self.get_ground_display()}"

    def get_absolute_url(self) -> str:
        return url_of("failure-detail", self.failure_id)

    @property
    def indicator_label(self) -> str:
        return gettext(INDICATORS[self.indicator].label) if self.indicator else ""

    @property
    def state_label(self) -> str:
        """Of a row from `with_state`."""
        return str(EXCLUSION_STATES[vars(self)["state"]])


class ExclusionAnswer(AppendOnly):
    class Outcome(models.TextChoices):
        AGREED = "agreed"
        REFUSED = "refused"
        WITHDRAWN = "withdrawn"

    proposal = models.OneToOneField(ExclusionProposal, models.PROTECT, related_name="answer")
    outcome = models.CharField(max_length=10, choices=Outcome)
    note = models.TextField(blank=True, help_text="Why it was refused, or a remark.")
    entry = models.OneToOneField(
        Entry,
        models.PROTECT,
        null=True,
        related_name="agreement",
        help_text="The exclusion that agreeing added to the journal.",
    )
    answered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    answered_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.proposal)


def failure_name(entry: Entry) -> str:
    names = {"campaign": entry.campaign.name, "number": entry.number, "unit": entry.serial}
    return gettext("%(campaign)s, entry %(number)s on %(unit)s") % names
