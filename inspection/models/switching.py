"""Severity per supplier, type and class of defect, and how it came about."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Supplier
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from inspection.models.inspections import Inspection, SeverityChoice
from plans.models.catalogue import InstrumentType


class Series(models.Model):
    """The lots that switch together. Its severity follows from their verdicts and its actions."""

    supplier = models.ForeignKey(
        Supplier,
        models.PROTECT,
        null=True,
        related_name="series",
        verbose_name=_("supplier"),
        help_text="Empty for the lots that name no supplier.",
    )
    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="series", verbose_name=_("type")
    )
    defect_class = models.CharField(_("class of defect"), max_length=100, blank=True)
    severity = models.CharField(
        _("severity"),
        max_length=20,
        choices=SeverityChoice,
        default=SeverityChoice.NORMAL,
        help_text="For the next lot.",
    )
    reason = models.TextField(_("reason"), blank=True)
    may_reduce = models.BooleanField(
        _("qualifies for reduced inspection"), default=False, help_text="A manager may approve it."
    )

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "series"
        constraints = [
            models.UniqueConstraint(
                fields=["supplier", "instrument_type", "defect_class"], name="series_once"
            ),
            models.UniqueConstraint(
                fields=["instrument_type", "defect_class"],
                condition=models.Q(supplier=None),
                name="series_without_supplier_once",
            ),
        ]

    def __str__(self) -> str:
        parts = (self.supplier or gettext("No supplier"), self.instrument_type.code)
        return ", ".join(str(part) for part in (*parts, self.defect_class) if part)

    def get_absolute_url(self) -> str:
        return url_of("series-detail", self.pk)

    @property
    def tone(self) -> str:
        return SeverityChoice(self.severity).tone


class SeriesLot(models.Model):
    """What a first submission's decision in force means for its series. It is only a cache."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="lots", db_index=False)
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="series_lots")
    accepted = models.BooleanField()
    severity = models.CharField(max_length=20, choices=SeverityChoice)
    sample_size = models.PositiveIntegerField()
    defectives = models.BigIntegerField()
    in_gap = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["series", "inspection"], name="series_lot_once")
        ]

    def __str__(self) -> str:
        return str(self.inspection)


class SwitchingAction(AppendOnly):
    class Kind(models.TextChoices):
        REDUCE = "reduce", _("Reduced inspection approved")
        RESTORE = "restore", _("Normal inspection restored")
        RESUME = "resume", _("Corrective action recorded")

    series = models.ForeignKey(Series, models.PROTECT, related_name="actions")
    kind = models.CharField(max_length=20, choices=Kind)
    reason = models.TextField(_("reason"), blank=True)
    aql = models.FloatField(null=True, help_text="By which a reduction was found to qualify.")
    limit_number = models.PositiveIntegerField(null=True, help_text="A contract's own.")
    taken_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_kind_display()


class SeverityChange(AppendOnly):
    """A change as it took effect. A correction adds one, and leaves the earlier ones standing."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="changes")
    before = models.CharField(_("from"), max_length=20, choices=SeverityChoice)
    after = models.CharField(_("to"), max_length=20, choices=SeverityChoice)
    reason = models.TextField(_("reason"))
    inspection = models.ForeignKey(
        Inspection,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Whose decision led to it.",
    )
    at = models.DateTimeField(_("time"), default=timezone.now, db_index=True)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.series}: {self.get_before_display()} → {self.get_after_display()}"

    def get_absolute_url(self) -> str:
        return url_of("series-detail", self.series_id)
