"""Certificates: those issued here from a procedure's readings, and outside laboratories' files."""

from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.engine.measurement.points import Verdict
from calibration.engine.measurement.sheet import Sheet, judge_sheet
from calibration.models.procedures import Procedure
from calibration.models.register import Calibration, Instrument
from core.links import url_of
from core.models.accounts import User
from core.models.attested import Attested
from core.models.files import StoredFileField
from core.models.records import AppendOnly
from core.protocols import kind_of


def verdict_choices() -> list[tuple[str, str]]:
    return [(verdict.value, verdict.label) for verdict in Verdict]


class Worksheet(models.Model):
    """One calibration by a procedure, through all its corrections. It numbers the certificates."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="worksheets")
    revision = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return gettext("Calibration of %s") % self.instrument

    def get_absolute_url(self) -> str:
        return url_of("worksheet-detail", self.pk)


class Certificate(Attested):
    """The readings behind a record of the register. One without a record is a withdrawal."""

    subject_field = "worksheet"

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="certificates")
    record = models.OneToOneField(Calibration, models.PROTECT, null=True, related_name="measured")
    procedure = models.ForeignKey(
        Procedure,
        models.PROTECT,
        related_name="certificates",
        help_text=_("The version that was followed."),
    )
    readings = models.JSONField(default=list)
    as_found = models.CharField(
        max_length=20,
        choices=verdict_choices,
        blank=True,
        help_text=_("The worst point's verdict."),
    )
    as_left = models.CharField(
        max_length=20, choices=verdict_choices, blank=True, help_text=_("The same, as it left.")
    )
    particulars = models.JSONField(
        help_text=_("All else that is printed, as it stood when the readings were saved.")
    )
    reason = models.CharField(
        _("reason"), max_length=1000, blank=True, help_text=_("Why it replaces an earlier one.")
    )
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta(Attested.Meta):
        ordering = ["-id"]
        verbose_name = _("calibration certificate")
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(
                fields=["worksheet", "revision"], name="one_certificate_per_revision"
            ),
        ]

    @property
    def number(self) -> str:
        return kind_of(self).number(self)

    @property
    def replaces(self) -> str | None:
        return kind_of(self).number(self, self.revision - 1) if self.revision > 1 else None

    @cached_property
    def sheet(self) -> Sheet:
        return judge_sheet(self.procedure.decision_rule, self.procedure.steps, self.readings)


class StandardUse(AppendOnly):
    """An instrument of the register that served as a standard."""

    record = models.ForeignKey(Calibration, models.PROTECT, related_name="standard_uses")
    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="uses_as_standard")

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.standard)


class CertificateFile(AppendOnly):
    """An outside laboratory's certificate, as it was received."""

    record = models.ForeignKey(Calibration, models.PROTECT, related_name="files")
    name = models.CharField(_("name"), max_length=200, help_text=_("As it was uploaded."))
    digest = StoredFileField(help_text=_("SHA-256 of the file."))
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now, help_text=_("When it was attached."))

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return url_of("calibration-file", self.pk)
