"""A campaign: some units on test, under one or more approved plans."""

from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Lot
from calibration.models.register import Instrument
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from plans.engine.indicators import INDICATORS, Indicator, Kind
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

SERIAL_LENGTH = 100
REMARKS_LENGTH = 1000


class VerdictChoice(models.TextChoices):
    CONTINUE = "continue", _("Continue")
    ACCEPT = "accept", _("Accept")
    REJECT = "reject", _("Reject")
    INCONCLUSIVE = "inconclusive", _("Inconclusive")


VERDICT_STATES = {
    "continue": _("Running"),
    "accept": _("Accepted"),
    "reject": _("Rejected"),
    "inconclusive": _("Inconclusive"),
}
"""What a campaign or an inspection with this verdict is called."""


class CampaignQuerySet(models.QuerySet["Campaign"]):
    def in_force(self) -> Self:
        """Without the cancelled. They are few, and naming them spares reading every row."""
        return self.exclude(pk__in=Campaign.objects.filter(cancelled=True).values("pk"))

    def in_brief(self) -> Self:
        """With only what a table on a page shows."""
        return self.select_related("instrument_type").only(
            *("name", "instrument_type__code", "indicator", "kind", "volume", "failures"),
            *("plan", "verdict", "cancelled", "pending_note", "last_entry_at"),
        )

    def running(self) -> Self:
        return self.in_force().filter(verdict=VerdictChoice.CONTINUE)


class Campaign(models.Model):
    name = models.CharField(_("name"), max_length=200)
    place = models.CharField(
        _("place"), max_length=200, blank=True, help_text=_("The laboratory, stand or site.")
    )
    plan = models.ForeignKey(
        Plan,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="campaigns",
        verbose_name=_("plan"),
        help_text=_("An approved plan. Leave it out for a campaign that only estimates."),
    )
    lot = models.ForeignKey(
        Lot,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="campaigns",
        verbose_name=_("lot"),
        help_text=_("The lot that the units were drawn from. Its release waits for this test."),
    )
    customer = models.CharField(
        _("customer"), max_length=200, blank=True, help_text=_("If it is not the lot's.")
    )
    order = models.CharField(
        _("order"), max_length=200, blank=True, help_text=_("If it is not the lot's.")
    )
    remarks = models.TextField(
        _("remarks"), max_length=REMARKS_LENGTH, blank=True, help_text=_("Printed in the protocol.")
    )
    further_plans = models.ManyToManyField(
        Plan,
        blank=True,
        related_name="joint_campaigns",
        verbose_name=_("further plans"),
        help_text=_("Judged from the same journal. The product must pass them all."),
    )
    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="campaigns", verbose_name=_("instrument type")
    )
    indicator = models.CharField(_("indicator"), max_length=40)
    kind = models.CharField(max_length=20, help_text="What the volume is counted in.")
    confidence = models.FloatField(
        _("confidence"),
        null=True,
        blank=True,
        help_text=_("Of each bound, in a campaign that only estimates; 0.9 unless given."),
    )
    closes_at = models.DateTimeField(
        _("closing date"),
        null=True,
        blank=True,
        help_text=_("A confidence-bound plan then decides on this date, however far the test is."),
    )
    retest_of = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="retest",
        verbose_name=_("retest of"),
        help_text=_("The rejected or inconclusive campaign that this one repeats."),
    )
    confirm_verdicts = models.BooleanField(
        _("confirm verdicts"),
        default=False,
        help_text=_("A verdict becomes a decision only when a person has confirmed the record."),
    )
    attempt = models.PositiveIntegerField(_("attempt"), default=1)
    equipment = models.ManyToManyField(
        Instrument,
        through="EquipmentUse",
        blank=True,
        related_name="campaigns",
        verbose_name=_("measuring equipment"),
        help_text=_("The protocol lists each instrument with its calibration status."),
    )
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("started"), default=timezone.now, db_index=True)
    corrected_serials = models.JSONField(
        default=dict, help_text="A mistyped serial, as the journal keeps it, to the true one."
    )
    cancelled = models.BooleanField(_("cancelled"), default=False)
    cancel_reason = models.TextField(_("reason for cancelling"), blank=True)

    # The rest follows from the journal, and is kept here so that lists need not read it.
    verdict = models.CharField(
        _("verdict"), max_length=20, choices=VerdictChoice, default=VerdictChoice.CONTINUE
    )
    volume = models.FloatField(_("tested"), default=0, help_text="Of the whole journal.")
    failures = models.BigIntegerField(_("failures"), default=0, help_text="Of the whole journal.")
    point = models.FloatField(_("estimate"), null=True, help_text="In the stated indicator.")
    closeness = models.FloatField(default=0, help_text="From 0 to 1, which is on the boundary.")
    pending_note = models.TextField(blank=True, help_text="What a pending verdict waits for.")
    entry_count = models.PositiveIntegerField(_("entries"), default=0)
    last_entry_at = models.DateTimeField(
        _("last entry"), null=True, help_text="The latest time that an entry is dated."
    )
    revision = models.PositiveIntegerField(default=0, help_text="Of the latest decision.")
    decision = models.OneToOneField(
        "acceptance.Decision",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The one in force; none while the verdict is to continue.",
    )
    decided_on = models.TextField(blank=True, help_text="The figures that the decision rests on.")
    decided_at = models.DateTimeField(_("decided"), null=True, help_text="The crossing's time.")
    decided_volume = models.FloatField(null=True, help_text="The volume at the crossing.")
    roster = models.JSONField(
        default=dict, help_text="Each unit's serial number, to the time of its withdrawal or null."
    )
    deadline_logged = models.BooleanField(default=False)
    tallies = models.TextField(blank=True, help_text="Where each plan's judging has got to.")
    rules = models.PositiveSmallIntegerField(default=1, help_text="The version that judged it.")
    outdated_note = models.TextField(  # noqa: DJ001 - null until it has been checked
        null=True, help_text="How today's rules differ on a decision that earlier ones made."
    )

    objects = CampaignQuerySet.as_manager()

    seal_ignores = (
        "verdict", "volume", "failures", "point", "closeness", "pending_note", "entry_count",
        "last_entry_at", "revision", "decision", "decided_on", "decided_at", "decided_volume",
        "roster", "deadline_logged", "tallies", "rules", "outdated_note",
    )  # fmt: skip

    class Meta:
        ordering = ["-id"]
        indexes = [
            # A narrow table to search.
            models.Index(
                fields=["name", "place", "instrument_type", "lot", "customer", "order", "id"]
            ),
            models.Index(fields=["verdict", "id"]),
            models.Index(fields=["verdict", "closeness", "id"]),
            models.Index(fields=["verdict", "last_entry_at", "created_at"]),
            models.Index(
                fields=["decided_at", "verdict", "instrument_type", "plan", "decided_volume"]
            ),
            models.Index(
                fields=["verdict", "id"],
                condition=models.Q(pending_note__gt=""),
                name="campaigns_pending",
            ),
            models.Index(
                fields=["id"], condition=models.Q(outdated_note__gt=""), name="campaigns_outdated"
            ),
            models.Index(
                fields=["id"], condition=models.Q(cancelled=True), name="campaigns_cancelled"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return url_of("campaign-detail", self.pk)

    @property
    def plans(self) -> list[Plan]:
        """The main plan and then the further ones, or none if the campaign only estimates."""
        if self.plan is None:
            return []
        return [self.plan, *sorted(self.further_plans.all(), key=lambda plan: plan.pk)]

    @property
    def serials(self) -> list[str]:
        """As corrected."""
        return [self.serial_of(name) for name in self.journal_names]

    @property
    def journal_names(self) -> list[str]:
        """The serials as first typed. Entries and verdicts keep to them, whatever is corrected."""
        return [unit.serial for unit in self.units.all() if not unit.logged_as]

    def serial_of(self, journal_name: str) -> str:
        return str(self.corrected_serials.get(journal_name, journal_name))

    def journal_name_of(self, serial: str) -> str:
        return next((old for old, new in self.corrected_serials.items() if new == serial), serial)

    @property
    def for_customer(self) -> str:
        return self.customer or (self.lot.customer if self.lot else "")

    @property
    def for_order(self) -> str:
        return self.order or (self.lot.order if self.lot else "")

    @property
    def stated_in(self) -> Indicator:
        return INDICATORS[self.indicator]

    @property
    def indicator_label(self) -> str:
        return gettext(self.stated_in.label)

    @property
    def volume_unit(self) -> str:
        return Kind(self.kind).unit

    @property
    def is_running(self) -> bool:
        return self.verdict == VerdictChoice.CONTINUE and not self.cancelled


class Unit(AppendOnly):
    """A serial number on test. A correction adds a row, so both spellings are found for good."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="units")
    serial = models.CharField(_("serial number"), max_length=SERIAL_LENGTH, db_index=True)
    joined_later = models.BooleanField(default=False)
    logged_as = models.CharField(
        max_length=SERIAL_LENGTH, blank=True, help_text="In a correction: the journal's name."
    )

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "serial"], name="unit_once_per_campaign"),
        ]

    def __str__(self) -> str:
        return self.serial


class EquipmentUse(AppendOnly):
    """A campaign relied on this measuring instrument."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="equipment_uses")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    named_at = models.DateTimeField(default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "instrument"], name="equipment_named_once"),
        ]

    def __str__(self) -> str:
        return str(self.instrument)
