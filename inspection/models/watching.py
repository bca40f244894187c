"""Control charts. Their points follow from the results; only a baseline is a record."""

from dataclasses import astuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Supplier
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from inspection.engine.watching.control import ChartKind, Limits
from inspection.engine.watching.samples import Sample
from inspection.models.inspections import Inspection
from plans.models.catalogue import InstrumentType


class ControlChart(models.Model):
    """One characteristic, or the defectives under one plan, in a supplier's lots of one type."""

    class Subject(models.TextChoices):
        READINGS = "readings", _("Readings")
        DEFECTIVES = "defectives", _("Defectives")
        DEFECTS = "defects", _("Defects")

    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="control_charts", verbose_name=_("type")
    )
    supplier = models.ForeignKey(
        Supplier,
        models.PROTECT,
        null=True,
        related_name="control_charts",
        verbose_name=_("supplier"),
        help_text="Empty for the lots that name no supplier.",
    )
    subject = models.CharField(
        _("subject"), max_length=20, choices=Subject, help_text="What its points are made of."
    )
    name = models.TextField(_("name"), help_text="The characteristic's, or the plan's and class's.")
    unit = models.CharField(_("unit"), max_length=20, blank=True, help_text="Of the readings.")
    baseline = models.ForeignKey(
        "Baseline", models.PROTECT, null=True, related_name="+", help_text="The one in force."
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument_type", "supplier", "subject", "name", "unit"], name="chart_once"
            ),
            models.UniqueConstraint(
                fields=["instrument_type", "subject", "name", "unit"],
                condition=models.Q(supplier=None),
                name="chart_without_supplier_once",
            ),
        ]

    def __str__(self) -> str:
        parts = (self.title, self.instrument_type.code, self.supplier)
        return ", ".join(str(part) for part in parts if part)

    def get_absolute_url(self) -> str:
        return url_of("control-chart-detail", self.pk)

    @property
    def has_readings(self) -> bool:
        return self.subject == self.Subject.READINGS

    @property
    def title(self) -> str:
        names = {"subject": self.get_subject_display(), "plan": self.name}
        return self.name if self.has_readings else gettext("%(subject)s under %(plan)s") % names


class Subgroup(models.Model):
    """A decided first submission on one chart, so that no page reads the results themselves."""

    chart = models.ForeignKey(
        ControlChart, models.PROTECT, related_name="subgroups", db_index=False
    )
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="subgroups")
    at = models.DateTimeField(help_text="The inspection's first verdict.")
    count = models.PositiveIntegerField(help_text="The readings, or the units inspected.")
    found = models.BigIntegerField(default=0, help_text="The defectives or defects.")
    is_first_class = models.BooleanField(default=False)
    statistics = models.JSONField(help_text="The fields of a Sample, after its count.")
    lower = models.FloatField(null=True, help_text="The plan's limit.")
    upper = models.FloatField(null=True, help_text="The plan's limit.")
    is_signal = models.BooleanField(
        default=False, help_text="Later than the baseline, and beyond it."
    )
    readings = models.JSONField(default=list)

    lot_number: str  # where a query adds it

    class Meta:
        ordering = ["-at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["inspection", "chart"], name="subgroup_once")
        ]
        indexes = [
            models.Index(fields=["chart", "at", "id"]),
            models.Index(
                fields=["at"], condition=models.Q(is_signal=True), name="subgroup_signals"
            ),
        ]

    def __str__(self) -> str:
        return str(self.inspection)

    @property
    def sample(self) -> Sample:
        return Sample(self.count, *self.statistics)

    @sample.setter
    def sample(self, sample: Sample) -> None:
        self.count, *self.statistics = astuple(sample)


class Baseline(AppendOnly):
    """Control limits, with the samples that gave them. Later corrections leave them as they are."""

    chart = models.ForeignKey(ControlChart, models.PROTECT, related_name="baselines")
    name = models.CharField(_("name"), max_length=200, help_text="What the period is known by.")
    kind = models.CharField(
        _("chart"),
        max_length=20,
        choices=[(kind.value, kind.value) for kind in ChartKind],
        help_text="What is plotted, and against which spread.",
    )
    inspections = models.JSONField(help_text="The ids of those that it rests on, oldest first.")
    samples = models.JSONField(help_text="The fields of each one's Sample.")
    until = models.DateTimeField(help_text="The verdict of its last lot.")
    centre = models.FloatField(help_text="The centre line.")
    sigma = models.FloatField(help_text="Of one unit, or for `lot_means` of one lot's mean.")
    by_ranges = models.BooleanField(help_text="The spread is charted as ranges.")
    set_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    set_at = models.DateTimeField(_("set"), default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return url_of("control-chart-detail", self.chart_id)

    @property
    def limits(self) -> Limits:
        return Limits(ChartKind(self.kind), self.centre, self.sigma, self.by_ranges)

    def is_left_by(self, subgroup: Subgroup) -> bool:
        """Whether a later lot lies beyond the limits."""
        if subgroup.at <= self.until:
            return False
        is_single = self.kind == ChartKind.READINGS
        return self.limits.signals(subgroup.sample, subgroup.readings if is_single else ())
