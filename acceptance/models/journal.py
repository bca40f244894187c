"""The journal, which only grows."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from acceptance.engine.events import EntryKind, Event, Layout, event_from
from acceptance.models.campaigns import SERIAL_LENGTH, Campaign
from core.models.accounts import User
from core.models.records import AppendOnly

TEXT_LENGTH = 2000
KEY_LENGTH = 255
HAS_FAILED = models.Q(kind=EntryKind.FAILURE.value) | models.Q(failures__gt=0)

KIND_LABELS = {
    EntryKind.RUN: _("Run"),
    EntryKind.FAILURE: _("Failure"),
    EntryKind.TRIALS: _("Trials"),
    EntryKind.REPAIR: _("Repair completed"),
    EntryKind.SWITCHOVER: _("Switch-over"),
    EntryKind.DETECTION: _("Detection"),
    EntryKind.IDLE: _("Unit idle"),
    EntryKind.WITHDRAWAL: _("Unit withdrawn"),
    EntryKind.ENROLMENT: _("Unit added"),
    EntryKind.EXCLUSION: _("Exclusion"),
    EntryKind.VOID: _("Void"),
    EntryKind.CLOSURE: _("Closed early"),
    EntryKind.DEADLINE: _("Closing date"),
    EntryKind.CONFIRMATION: _("Record confirmed"),
    EntryKind.ARRANGEMENT: _("Order stated"),
}
LAYOUT_LABELS = {
    Layout.SIDE_BY_SIDE: _("The units ran side by side"),
    Layout.ONE_AFTER_ANOTHER: _("The units ran one after another, in the order listed"),
    Layout.SEPARATE_ITEMS: _("Each row is another item, and all ran side by side"),
    Layout.AS_LISTED: _(
        "The entries are in their true order, each failure just where it is listed"
    ),
}


class EntryQuerySet(models.QuerySet["Entry"]):
    def with_voided_by(self) -> "EntryQuerySet":
        """Adds `voided_by`: the number of the entry that voids this one, or None."""
        return self.annotate(voided_by=models.Subquery(_voiding().values("number")))

    def standing(self) -> "EntryQuerySet":
        return self.filter(~models.Exists(_voiding())).exclude(kind=EntryKind.VOID)


def _voiding() -> "models.QuerySet[Entry]":
    this = models.OuterRef
    return Entry.objects.filter(campaign=this("campaign"), voids=this("number")).order_by()


class Entry(AppendOnly):
    """One event of `acceptance.engine.events`. Entries name each other by their `number`."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="entries", db_index=False)
    number = models.PositiveIntegerField(_("number"), help_text="The order of entry, from 1.")
    kind = models.CharField(
        _("kind"), max_length=20, choices=[(kind.value, text) for kind, text in KIND_LABELS.items()]
    )
    at = models.DateTimeField(_("time"))
    unit = models.CharField(_("unit"), max_length=SERIAL_LENGTH, blank=True)
    part = models.CharField(_("part"), max_length=SERIAL_LENGTH, blank=True)
    hours = models.FloatField(_("hours"), null=True, blank=True)
    started_at = models.DateTimeField(_("start"), null=True, blank=True)
    meter = models.FloatField(_("hour meter"), null=True, blank=True)
    repair_hours = models.FloatField(_("repair hours"), null=True, blank=True)
    trials = models.PositiveIntegerField(_("trials"), null=True, blank=True)
    failures = models.PositiveIntegerField(_("failures"), null=True, blank=True)
    positions = models.JSONField(_("positions of the failures"), null=True, blank=True)
    successful = models.BooleanField(_("successful"), null=True, blank=True)
    description = models.TextField(_("description"), blank=True)
    replaced = models.BooleanField(_("replaced"), null=True, blank=True)
    within_run = models.BooleanField(null=True, help_text="A failure, anywhere in the run before.")
    last_row = models.BooleanField(null=True, help_text="Of its unit, in a file without times.")
    arrangement = models.CharField(_("arrangement"), max_length=20, blank=True)
    overrules = models.BooleanField(null=True, help_text="A rejection, by a manager's word.")

    voids = models.PositiveIntegerField(_("voids entry"), null=True, blank=True)
    reason = models.TextField(_("reason"), blank=True)
    target = models.PositiveIntegerField(_("failure"), null=True, blank=True)
    ground = models.CharField(_("ground"), max_length=30, blank=True)
    primary = models.PositiveIntegerField(_("primary failure"), null=True, blank=True)
    position = models.PositiveIntegerField(_("position"), null=True, blank=True)
    indicator = models.CharField(_("indicator"), max_length=40, blank=True)

    entered_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False
    )
    entered_at = models.DateTimeField(_("entered"))

    objects = EntryQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["campaign_id", "number"]
        verbose_name_plural = "entries"
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "number"], name="entry_number_once"),
            models.UniqueConstraint(
                fields=["campaign", "voids"],
                condition=models.Q(voids__isnull=False),
                name="entry_voided_once",
            ),
        ]
        indexes = [
            models.Index(fields=["campaign", "kind", "at"]),
            # All that counting failures by period needs, so that it reads no row.
            models.Index(
                fields=["at", "id", "campaign", "number", "kind", "failures"],
                condition=HAS_FAILED,
                name="entry_failures",
            ),
            models.Index(
                fields=["campaign", "unit", "at"],
                condition=models.Q(meter__isnull=False),
                name="entry_meter_readings",
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.number} {self.get_kind_display()} {self.unit}".rstrip()

    def get_absolute_url(self) -> str:
        return self.campaign.get_absolute_url()

    @property
    def serial(self) -> str:
        """Its unit's, as corrected."""
        return self.campaign.serial_of(self.unit)

    @property
    def has_failed(self) -> bool:
        """True of a failure, and of a batch with a failed trial."""
        return self.kind == EntryKind.FAILURE or bool(self.failures)

    @property
    def saved_together(self) -> EntryQuerySet:
        """The entries that still stand of those saved in one step with it: a shift, an import."""
        same = {"entered_at": self.entered_at, "entered_by": self.entered_by_id}
        return Entry.objects.filter(campaign=self.campaign_id, **same).standing()

    @property
    def event(self) -> Event:
        return event_from(vars(self))


class Submission(AppendOnly):
    """A file, or a request with an idempotency key, and the entries that it became."""

    campaign = models.ForeignKey(
        Campaign, models.PROTECT, related_name="submissions", db_index=False
    )
    key = models.CharField(max_length=KEY_LENGTH, null=True)  # noqa: DJ001 - files have none
    digest = models.CharField(max_length=64, help_text="Of what was sent.")
    first_entry = models.PositiveIntegerField()
    last_entry = models.PositiveIntegerField()
    submitted_at = models.DateTimeField()

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "key"], name="submission_key_once"),
        ]

    def __str__(self) -> str:
        return f"#{self.first_entry}–{self.last_entry}"

    @property
    def entry_count(self) -> int:
        return self.last_entry - self.first_entry + 1

    @property
    def entries(self) -> "models.QuerySet[Entry]":
        numbers = (self.first_entry, self.last_entry)
        return Entry.objects.filter(campaign_id=self.campaign_id, number__range=numbers)
