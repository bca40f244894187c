"""What a type's instruments are calibrated against: procedures, or the limits of a single value."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.engine.measurement.points import Rule
from calibration.engine.measurement.sheet import Step
from calibration.engine.records import NewRecord
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from plans.models.catalogue import InstrumentType

if TYPE_CHECKING:
    from calibration.models.register import Calibration

MOST_POINTS = 400


def rule_choices() -> list[tuple[str, str]]:
    return [(rule.value, rule.label) for rule in Rule]


class ProcedureQuerySet(models.QuerySet["Procedure"]):
    def in_force(self) -> Self:
        return self.filter(status=Procedure.Status.APPROVED)

    def waiting(self) -> Self:
        return self.filter(status=Procedure.Status.WAITING)


class Procedure(models.Model):
    """One version. Only its status ever changes: other points make another version."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting for approval")
        APPROVED = "approved", _("In force")
        SUPERSEDED = "superseded", _("Superseded")
        RETIRED = "retired", _("Retired")

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="procedures",
        verbose_name=_("instrument type"),
        help_text=_("The type whose instruments it calibrates."),
    )
    name = models.CharField(
        _("name"), max_length=120, help_text=_("A name that the type has makes its next version.")
    )
    version = models.PositiveIntegerField(_("version"), editable=False, help_text=_("From 1."))
    rule = models.CharField(
        _("decision rule"),
        max_length=20,
        choices=rule_choices,
        help_text=_("How the uncertainty is allowed for in a verdict."),
    )
    instructions = models.TextField(
        _("method"),
        max_length=4000,
        blank=True,
        help_text=_("Shown to the technician, and printed on the certificate."),
    )
    points = models.JSONField(_("points"))
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.WAITING, editable=False
    )
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    created_at = models.DateTimeField(
        _("written"), default=timezone.now, editable=False, help_text=_("When it was written.")
    )
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", editable=False
    )
    approved_at = models.DateTimeField(
        _("approved"), null=True, editable=False, help_text=_("When it came into force.")
    )

    objects = ProcedureQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("calibration procedure")
        constraints = [
            models.UniqueConstraint(
                fields=["instrument_type", "name", "version"], name="one_procedure_per_version"
            ),
            models.UniqueConstraint(
                fields=["instrument_type", "name"],
                condition=Q(status="approved"),
                name="one_version_in_force",
            ),
        ]

    def __str__(self) -> str:
        names = {"name": self.name, "version": self.version}
        return gettext("%(name)s, version %(version)s") % names

    def get_absolute_url(self) -> str:
        return url_of("procedure-detail", self.pk)

    @property
    def number(self) -> str:
        return f"CP-{self.pk}"

    @property
    def decision_rule(self) -> Rule:
        return Rule(self.rule)

    @cached_property
    def steps(self) -> list[Step]:
        return [Step.from_json(point) for point in self.points]

    @property
    def versions(self) -> ProcedureQuerySet:
        return Procedure.objects.filter(instrument_type=self.instrument_type_id, name=self.name)


class Limits(AppendOnly):
    """The tolerance for a type's records of one value. The newest row holds."""

    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, related_name="+", help_text=_("The type they are for.")
    )
    unit = models.CharField(
        _("unit"), max_length=20, blank=True, help_text=_("Of the as-found and as-left values.")
    )
    lower = models.FloatField(
        _("lower limit"), null=True, blank=True, help_text=_("The least value in tolerance.")
    )
    upper = models.FloatField(
        _("upper limit"), null=True, blank=True, help_text=_("The greatest value in tolerance.")
    )

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        if self.lower is None:
            words = gettext("at most %(upper)s")
        elif self.upper is None:
            words = gettext("at least %(lower)s")
        else:
            words = gettext("%(lower)s to %(upper)s")
        ends = {"lower": f"{self.lower or 0:.12g}", "upper": f"{self.upper or 0:.12g}"}
        return f"{words % ends} {self.unit}".strip()

    @classmethod
    def of(cls, instrument_type_id: int) -> "Limits | None":
        newest = cls.objects.filter(instrument_type=instrument_type_id).first()
        return newest if newest and newest.is_set else None

    @classmethod
    def by_type(cls) -> "dict[int, Limits]":
        newest = {row.instrument_type_id: row for row in cls.objects.order_by("id")}
        return {type_id: row for type_id, row in newest.items() if row.is_set}

    @property
    def is_set(self) -> bool:
        return (self.lower, self.upper) != (None, None)

    def hold(self, value: float) -> bool:
        lower = -math.inf if self.lower is None else self.lower
        return lower <= value <= (math.inf if self.upper is None else self.upper)

    def contradictions(self, record: "Calibration | NewRecord") -> dict[str, str]:
        """A sentence for each value of the record that does not bear out its result."""
        put_right = record.adjusted or record.passed or None
        left = put_right if record.left_in_tolerance is None else record.left_in_tolerance
        sentences = {
            True: gettext(
                "%(value).12g is outside the limits, %(limits)s, yet it counts as a pass."
            ),
            False: gettext(
                "%(value).12g is within the limits, %(limits)s, yet it counts as a fail."
            ),
        }
        stages = {"as_found": (record.as_found, record.passed), "as_left": (record.as_left, left)}
        return {
            stage: sentences[stated] % {"value": value, "limits": self}
            for stage, (value, stated) in stages.items()
            if value is not None and stated is not None and stated != self.hold(value)
        }
