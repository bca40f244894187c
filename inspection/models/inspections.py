"""A sample of one lot under one plan."""

from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import VERDICT_STATES, VerdictChoice
from acceptance.models.lots import Lot
from calibration.models.register import Instrument
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from inspection.engine.judging import Terms
from inspection.models.plans import InspectionPlan


class SeverityChoice(models.TextChoices):
    NORMAL = "normal", _("Normal")
    TIGHTENED = "tightened", _("Tightened")
    REDUCED = "reduced", _("Reduced")
    DISCONTINUED = "discontinued", _("Discontinued")

    @property
    def tone(self) -> str:
        return {"tightened": "warn", "reduced": "good", "discontinued": "bad"}.get(self, "plain")


class InspectionQuerySet(models.QuerySet["Inspection"]):
    def in_force(self) -> Self:
        return self.filter(cancelled=False)

    def for_lists(self) -> Self:
        related = self.select_related("lot__instrument_type", "lot__supplier", "plan")
        return related.defer("drawn", "terms_json", "plan__design_json")


class Inspection(models.Model):
    """Its terms and draw are fixed and sealed at the start."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="inspections", verbose_name=_("lot"))
    plan = models.ForeignKey(
        InspectionPlan, models.PROTECT, related_name="inspections", verbose_name=_("plan")
    )
    submission = models.PositiveSmallIntegerField(
        _("submission"), help_text="1, or more after the lot was sorted or reworked."
    )
    lot_size = models.PositiveIntegerField(_("lot size"), help_text="At the start.")
    terms_json = models.JSONField(help_text="Terms.to_json()")
    severity = models.CharField(
        _("severity"), max_length=20, choices=SeverityChoice, help_text="Of the first class."
    )
    sample_size = models.PositiveIntegerField(
        _("sample size"), help_text="Of the first class. For a sequential plan, the most it takes."
    )
    seed = models.PositiveIntegerField(_("seed"), help_text="From which `drawn` follows.")
    drawn = models.JSONField(help_text="The units' positions in the lot, in the order of drawing.")
    confirm_verdicts = models.BooleanField(
        _("ask me to confirm the verdict"),
        default=False,
        help_text=_("No protocol is issued until a person has checked the results."),
    )
    equipment = models.ManyToManyField(
        Instrument,
        through="InspectionEquipment",
        blank=True,
        related_name="inspections",
        verbose_name=_("measuring equipment"),
        help_text=_("The protocol lists each instrument with its calibration status."),
    )
    cancelled = models.BooleanField(
        _("cancelled"), default=False, help_text="Started by mistake, and never had a result."
    )
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(_("started"), default=timezone.now, db_index=True)

    # The rest follows from the results, and is kept here so that lists need not read them.
    verdict = models.CharField(
        _("verdict"), max_length=20, choices=VerdictChoice, default=VerdictChoice.CONTINUE
    )
    awaits_confirmation = models.BooleanField(_("waits for confirmation"), default=False)
    inspected = models.PositiveIntegerField(_("inspected"), default=0, help_text="First class.")
    defectives = models.BigIntegerField(_("defectives"), default=0, help_text="First class.")
    tally = models.JSONField(null=True)
    result_count = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)
    decision = models.ForeignKey(
        "InspectionDecision", models.PROTECT, null=True, related_name="+", db_index=False
    )
    decided_at = models.DateTimeField(
        _("decided"), null=True, db_index=True, help_text="The first verdict. A revision keeps it."
    )

    seal_ignores = (
        "verdict", "awaits_confirmation", "inspected", "defectives", "tally", "result_count",
        "revision", "decision", "decided_at",
    )  # fmt: skip

    objects = InspectionQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("inspection")
        constraints = [
            models.UniqueConstraint(
                fields=["lot", "plan", "submission"],
                condition=models.Q(cancelled=False),
                name="inspection_one_try",
            )
        ]

    def __str__(self) -> str:
        names = {"number": self.number, "lot": self.lot.number}
        return gettext("%(number)s, lot %(lot)s") % names

    def get_absolute_url(self) -> str:
        return url_of("inspection-detail", self.pk)

    @property
    def number(self) -> str:
        return f"IN-{self.pk or 0:04d}"

    @property
    def name(self) -> str:
        return str(self)

    @cached_property
    def terms(self) -> Terms:
        return Terms.from_json(self.terms_json)

    @property
    def severity_reason(self) -> str:
        return self.terms.classes[0].reason

    @property
    def state(self) -> tuple[str, str]:
        """The tone and the text of its badge."""
        if self.cancelled:
            return "plain", gettext("Cancelled")
        if self.awaits_confirmation:
            return "warn", gettext("Waits for confirmation")
        return self.verdict, str(VERDICT_STATES[self.verdict])


class InspectionEquipment(AppendOnly):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="equipment_uses")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    named_at = models.DateTimeField(default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(
                fields=["inspection", "instrument"], name="inspection_equipment_once"
            ),
        ]

    def __str__(self) -> str:
        return str(self.instrument)
