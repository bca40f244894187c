"""The instruments of the register, each with where its records leave it."""

from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from plans.models.catalogue import InstrumentType

DUE_SOON = timedelta(days=30)
LONGEST_INTERVAL_MONTHS = 600
LONGEST_INTERVAL_DAYS = 18_250

DESCRIPTION = ("name", "maker", "model", "asset_number", "owner", "location")
DETAILS = (
    "serial", *DESCRIPTION, "status", "use_factor", "initial_months", "initial_days",
    "stated_due_on",
)  # fmt: skip
"""What a user may change about an instrument."""


class Standing(models.TextChoices):
    """Whether an instrument may be relied on, from best to worst."""

    VALID = "valid", _("In calibration")
    DUE = "due", _("Due soon")
    NO_INTERVAL = "no_interval", _("Calibrated, no interval set")
    OVERDUE = "overdue", _("Overdue")
    UNCALIBRATED = "uncalibrated", _("Not calibrated")
    OUT_OF_TOLERANCE = "out_of_tolerance", _("Out of tolerance")

    @property
    def tone(self) -> str:
        return {"valid": "good", "due": "warn", "no_interval": "plain"}.get(self.value, "bad")


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def in_service(self) -> "InstrumentQuerySet":
        return self.filter(status=Instrument.Status.IN_SERVICE)

    def overdue(self) -> "InstrumentQuerySet":
        return self.in_service().filter(due_on__lt=timezone.localdate())

    def faulty(self) -> "InstrumentQuerySet":
        return self.in_service().filter(out_of_tolerance=True)

    def without_due_date(self) -> "InstrumentQuerySet":
        return self.in_service().filter(due_on__isnull=True)

    def due_soon(self) -> "InstrumentQuerySet":
        today = timezone.localdate()
        return self.in_service().filter(due_on__range=(today, today + DUE_SOON))


class Instrument(models.Model):
    class Status(models.TextChoices):
        IN_SERVICE = "in_service", _("In service")
        OUT_OF_SERVICE = "out_of_service", _("Out of service")
        RETIRED = "retired", _("Retired")

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="instruments",
        verbose_name=_("instrument type"),
        help_text=_("Instruments of one type share an interval."),
    )
    serial = models.CharField(
        _("serial number"), max_length=100, help_text=_("Kept as typed, leading zeros included.")
    )
    name = models.CharField(
        _("name"), max_length=200, blank=True, help_text=_("What people call it.")
    )
    maker = models.CharField(_("maker"), max_length=200, blank=True, help_text=_("Who made it."))
    model = models.CharField(
        _("model"), max_length=200, blank=True, help_text=_("The maker's designation.")
    )
    asset_number = models.CharField(
        _("asset number"), max_length=100, blank=True, help_text=_("The plant's own number for it.")
    )
    owner = models.CharField(
        _("owner"), max_length=200, blank=True, help_text=_("Who answers for it.")
    )
    location = models.CharField(
        _("location"), max_length=200, blank=True, help_text=_("Where to find it when it is due.")
    )
    status = models.CharField(
        _("status"),
        max_length=20,
        choices=Status,
        default=Status.IN_SERVICE,
        help_text=_("Only instruments in service are listed as due."),
    )
    use_factor = models.FloatField(
        _("use factor"),
        default=1,
        help_text=_("The share of the calendar that it operates: 1 is round the clock."),
    )
    initial_months = models.PositiveSmallIntegerField(
        _("interval in use, months"),
        null=True,
        blank=True,
        help_text=_("Sets the due date until an interval is approved for the type."),
    )
    initial_days = models.PositiveSmallIntegerField(
        _("interval in use, days"),
        null=True,
        blank=True,
        help_text=_("In place of months, for an interval that is counted in days or weeks."),
    )
    stated_due_on = models.DateField(
        _("stated due date"),
        null=True,
        blank=True,
        help_text=_("In place of the interval in use, until its next calibration."),
    )
    stated_after = models.DateField(
        null=True, editable=False, help_text=_("The calibration that the stated due date follows.")
    )
    # The rest follows from the records and the approved interval: see services.due_dates.
    own_months = models.PositiveSmallIntegerField(
        _("own interval, months"),
        null=True,
        editable=False,
        help_text=_("Set by a manager, in place of the type's interval."),
    )
    calibrated_on = models.DateField(
        _("last calibrated"),
        null=True,
        editable=False,
        help_text=_("The latest date of a full calibration."),
    )
    due_on = models.DateField(
        _("due"), null=True, editable=False, help_text=_("The last day on which it may be used.")
    )
    out_of_tolerance = models.BooleanField(
        _("out of tolerance"),
        default=False,
        editable=False,
        help_text=_("It was found out of tolerance and has not been put right."),
    )

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["serial", "id"]
        indexes = [
            models.Index(fields=["status", "due_on", "id"]),
            models.Index(fields=["serial", "id"]),
            models.Index(
                fields=["status"], condition=Q(out_of_tolerance=True), name="faulty_instruments"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument_type", "serial"], name="one_instrument_per_type_and_serial"
            ),
            models.CheckConstraint(
                condition=Q(use_factor__gt=0, use_factor__lte=1), name="use_factor_is_a_share"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.instrument_type.code} {self.serial}"

    def get_absolute_url(self) -> str:
        return url_of("instrument-detail", self.pk)

    @property
    def standing(self) -> Standing:
        today = timezone.localdate()
        standing = self.standing_on(today)
        soon = self.due_on is not None and self.due_on <= today + DUE_SOON
        return Standing.DUE if standing == Standing.VALID and soon else standing

    @property
    def stated_due_in_force(self) -> date | None:
        return self.stated_due_on if self.stated_after == self.calibrated_on else None

    @property
    def is_usable(self) -> bool:
        return self.status == self.Status.IN_SERVICE and self.standing.tone != "bad"

    def standing_on(self, day: date) -> Standing:
        """If nothing is recorded between now and then."""
        if self.out_of_tolerance:
            return Standing.OUT_OF_TOLERANCE
        if self.calibrated_on is None:
            return Standing.UNCALIBRATED
        if self.due_on is None:
            return Standing.NO_INTERVAL
        return Standing.OVERDUE if self.due_on < day else Standing.VALID
