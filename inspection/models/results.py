"""An inspection's results, which only grow."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import SERIAL_LENGTH
from acceptance.models.journal import KEY_LENGTH
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly
from inspection.engine.judging import ResultKind
from inspection.models.inspections import Inspection

KIND_LABELS = {
    ResultKind.COUNT: _("Count"),
    ResultKind.UNIT: _("Unit"),
    ResultKind.VOID: _("Void"),
    ResultKind.ORDER: _("Entered in order"),
    ResultKind.CONFIRMATION: _("Confirmation"),
    ResultKind.CLOSURE: _("Closed early"),
}


class ResultQuerySet(models.QuerySet["Result"]):
    def with_voided_by(self) -> "ResultQuerySet":
        """Adds `voided_by`: the number of the result that voids this one, or None."""
        return self.annotate(voided_by=models.Subquery(_voiding().values("number")))

    def standing(self) -> "ResultQuerySet":
        return self.filter(~models.Exists(_voiding())).exclude(kind=ResultKind.VOID)


def _voiding() -> "models.QuerySet[Result]":
    this = models.OuterRef
    return Result.objects.filter(inspection=this("inspection"), voids=this("number")).order_by()


class Result(AppendOnly):
    """One `inspection.engine.judging.Result`. Results name each other by their `number`."""

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="results", db_index=False
    )
    number = models.PositiveIntegerField(_("number"), help_text="The order of entry, from 1.")
    kind = models.CharField(
        _("kind"), max_length=20, choices=[(kind.value, text) for kind, text in KIND_LABELS.items()]
    )
    at = models.DateTimeField(_("time"))
    count = models.PositiveIntegerField(_("units"), default=0)
    defects = models.JSONField(_("defects"), default=dict, help_text="By class.")
    unit = models.CharField(_("unit"), max_length=SERIAL_LENGTH, blank=True)
    unit_key = models.TextField(blank=True)
    place = models.PositiveIntegerField(_("place in the draw"), null=True, blank=True)
    conforming = models.BooleanField(_("conforming"), null=True, blank=True)
    readings = models.JSONField(
        _("readings"), default=dict, help_text="Decimal text by name, or null where left empty."
    )
    description = models.TextField(_("description"), blank=True)

    units = models.JSONField(default=dict, help_text="The readings' units, as a station gave them.")
    not_judged = models.BooleanField(default=False, help_text="A station's run that broke off.")
    run_key = models.TextField(blank=True, help_text="What tells a station's run from any other.")
    station = models.JSONField(null=True, blank=True, help_text="The rest of a station's record.")

    voids = models.PositiveIntegerField(_("voids result"), null=True, blank=True)
    reason = models.TextField(_("reason"), blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entered_at = models.DateTimeField(_("entered"), help_text="The same for a whole sitting.")

    objects = ResultQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["inspection_id", "number"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["inspection", "number"], name="result_number_once"),
            models.UniqueConstraint(
                fields=["inspection", "voids"],
                condition=models.Q(voids__isnull=False),
                name="result_voided_once",
            ),
        ]
        indexes = [models.Index(fields=["inspection", "unit_key"])]

    def __str__(self) -> str:
        return f"#{self.number} {self.get_kind_display()} {self.unit}".rstrip()

    def get_absolute_url(self) -> str:
        return url_of("inspection-detail", self.inspection_id)


class Receipt(AppendOnly):
    """A file, or a request with an idempotency key, and the results that it became."""

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="receipts", db_index=False
    )
    key = models.CharField(max_length=KEY_LENGTH, null=True)  # noqa: DJ001 - files have none
    digest = models.CharField(max_length=64, help_text="Of what was sent.")
    first_result = models.PositiveIntegerField()
    last_result = models.PositiveIntegerField()
    received_at = models.DateTimeField()

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["inspection", "key"], name="receipt_key_once"),
        ]

    def __str__(self) -> str:
        return f"#{self.first_result}–{self.last_result}"

    @property
    def results(self) -> ResultQuerySet:
        numbers = (self.first_result, self.last_result)
        return Result.objects.filter(inspection_id=self.inspection_id, number__range=numbers)
