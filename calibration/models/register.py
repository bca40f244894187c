"""The register: instruments, and the records of their calibrations."""

from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models.instruments import (
    DUE_SOON,
    LONGEST_INTERVAL_MONTHS,
    Instrument,
    InstrumentQuerySet,
    Standing,
)
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from plans.models.catalogue import InstrumentType

__all__ = [
    "DUE_SOON", "LONGEST_INTERVAL_MONTHS", "Calibration", "CalibrationImport",
    "CalibrationQuerySet", "Correction", "Instrument", "InstrumentQuerySet", "Standing",
]  # fmt: skip

_FINDING = Q(passed=False) | Q(left_in_tolerance=False)


class CalibrationImport(AppendOnly):
    """A file of calibrations that was taken in, with what was pointed out in it."""

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text=_("The type of every row, if they are of one type."),
    )
    fingerprint = models.CharField(max_length=64)
    records = models.PositiveIntegerField(help_text=_("How many records were added."))
    instruments = models.PositiveIntegerField(help_text=_("How many instruments were registered."))
    repeats = models.PositiveIntegerField(help_text=_("How many repeated rows were left out."))
    warnings = models.JSONField(default=list)
    imported_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    imported_at = models.DateTimeField(default=timezone.now, help_text=_("When it was taken in."))

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext("Import %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return url_of("calibration-import-detail", self.pk)


class CalibrationQuerySet(models.QuerySet["Calibration"]):
    def current(self) -> "CalibrationQuerySet":
        return self.filter(correction__isnull=True)

    def full(self) -> "CalibrationQuerySet":
        """The calibrations proper: only these move due dates and count as evidence."""
        return self.current().filter(kind=Calibration.Kind.CALIBRATION)

    def results(self) -> "CalibrationQuerySet":
        """Calibrations and in-between checks."""
        return self.current().filter(kind__in=Calibration.WITH_RESULT)

    def findings(self) -> "CalibrationQuerySet":
        """Out-of-tolerance results, each with the period whose measurements it puts in doubt.

        `suspect_since` is the last earlier calibration that left the instrument in tolerance, and
        `suspect_until` the day it was put right. Each is None if there has been no such day.
        """
        put_right = Q(left_in_tolerance=True) | Q(left_in_tolerance=None, adjusted=True)
        good = Calibration.objects.full().filter(
            put_right | Q(left_in_tolerance=None, passed=True), instrument=OuterRef("instrument")
        )
        before = good.filter(date__lt=OuterRef("date")).order_by("-date").values("date")
        after = good.filter(date__gte=OuterRef("date")).order_by("date").values("date")
        return (
            self.results()
            .filter(_FINDING)
            .annotate(
                suspect_since=Subquery(before[:1]),
                suspect_until=models.Case(
                    models.When(put_right, then="date"), default=Subquery(after[:1])
                ),
            )
        )


class Calibration(AppendOnly):
    """One visit to the laboratory. A mistake is put right by a `Correction`."""

    class Kind(models.TextChoices):
        CALIBRATION = "calibration", _("Calibration")
        CHECK = "check", _("In-between check")
        CANCELLED = "cancelled", _("Cancelled job")
        UNDATED = "undated", _("Placeholder date")

    WITH_RESULT = (Kind.CALIBRATION, Kind.CHECK)

    instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        related_name="calibrations",
        db_index=False,
        verbose_name=_("instrument"),
        help_text=_("The instrument that was calibrated."),
    )
    kind = models.CharField(
        _("kind"),
        max_length=20,
        choices=Kind,
        default=Kind.CALIBRATION,
        help_text=_("Only a calibration moves the due date."),
    )
    date = models.DateField(_("date"), help_text=_("The day of the measurements."))
    passed = models.BooleanField(_("in tolerance as found"), null=True)
    left_in_tolerance = models.BooleanField(
        _("in tolerance as left"),
        null=True,
        default=None,
        blank=True,
        help_text=_("The final result, if on record. It is never taken for the one as found."),
    )
    adjusted = models.BooleanField(
        _("adjusted"), default=True, help_text=_("It was adjusted or repaired, and left as new.")
    )
    as_found = models.FloatField(
        _("as-found value"), null=True, blank=True, help_text=_("Before any adjustment.")
    )
    as_left = models.FloatField(
        _("as-left value"),
        null=True,
        blank=True,
        help_text=_("At the same point, in the same unit."),
    )
    laboratory = models.CharField(
        _("laboratory"), max_length=200, blank=True, help_text=_("Who did the work.")
    )
    certificate = models.CharField(
        _("certificate number"),
        max_length=100,
        blank=True,
        help_text=_("As the laboratory gave it."),
    )
    standards = models.CharField(
        _("standards used"), max_length=500, blank=True, help_text=_("What it was compared with.")
    )
    uncertainty = models.FloatField(
        _("uncertainty"),
        null=True,
        blank=True,
        help_text=_("Of the values, expanded, as the laboratory states it. It judges nothing."),
    )
    note = models.CharField(
        _("note"),
        max_length=500,
        blank=True,
        help_text=_("Its state on receipt, what was repaired, or the conditions."),
    )
    source = models.ForeignKey(
        CalibrationImport,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        help_text=_("The import that brought it, if any."),
    )
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entered_at = models.DateTimeField(default=timezone.now, help_text=_("When it was entered."))

    objects = CalibrationQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["-date", "-id"]
        indexes = [
            models.Index(fields=["instrument", "date"]),
            models.Index(fields=["date", "id"]),
            models.Index(fields=["date"], condition=_FINDING, name="calibration_findings"),
        ]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.CheckConstraint(
                condition=Q(passed__isnull=False) | ~Q(kind="check"),
                name="checks_have_a_result",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.instrument}, {self.date}"

    def get_absolute_url(self) -> str:
        return url_of("instrument-detail", self.instrument_id)

    @property
    def result(self) -> str | None:
        return None if self.passed is None else "pass" if self.passed else "fail"

    @property
    def is_finding(self) -> bool:
        return False in (self.passed, self.left_in_tolerance)

    @property
    def procedure(self) -> str | None:
        """The name of the one that was followed, if any."""
        return self.measured.procedure.name if self.pk and hasattr(self, "measured") else None

    @property
    def is_void(self) -> bool:
        return hasattr(self, "correction")


class Correction(AppendOnly):
    """Voids a record, and names the one that takes its place, if any."""

    voids = models.OneToOneField(Calibration, models.PROTECT, related_name="correction")
    replacement = models.OneToOneField(
        Calibration,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text=_("The record that takes its place, if any."),
    )
    reason = models.CharField(_("reason"), max_length=1000, help_text=_("What was wrong."))
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now, help_text=_("When it was voided."))

    def __str__(self) -> str:
        return gettext("Correction of %(record)s") % {"record": self.voids}
