"""Inspection plans: how many units of a lot to draw, what to measure, and what accepts."""

from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from core.models.accounts import User
from core.models.jobs import Computed, Status
from inspection.engine.design import Design
from inspection.engine.judging import Characteristic
from inspection.engine.specification import SCHEMES, Specification
from plans.models.catalogue import InstrumentType
from plans.models.plans import PLAN_STATES


def scheme_choices() -> list[tuple[str, str]]:
    return [(name, str(_(scheme.title))) for name, scheme in SCHEMES.items()]


class InspectionPlanQuerySet(models.QuerySet["InspectionPlan"]):
    def for_lists(self) -> Self:
        return self.select_related("job", "instrument_type").defer("design_json")

    def kept(self) -> Self:
        """Without the drafts that were discarded."""
        return self.exclude(is_draft=True, retired=True)

    def waiting(self) -> Self:
        """Those that a manager could approve now."""
        return self.filter(
            retired=False, is_draft=False, approved_at=None, job__status=Status.READY
        )

    def in_force(self) -> Self:
        return self.filter(retired=False, approved_at__isnull=False)


class InspectionPlan(Computed):
    """Approval seals the row. Inspections take their samples from the stored design."""

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="inspection_plans",
        verbose_name=_("type"),
        help_text=_("The product whose lots it judges."),
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("What inspectors will choose it by.")
    )
    scheme = models.CharField(_("scheme"), max_length=30, choices=scheme_choices)
    inputs = models.JSONField(help_text="Specification.to_json()")
    characteristics = models.JSONField(default=list, help_text="Each Characteristic.to_json()")
    design_json = models.JSONField(null=True, blank=True, help_text="Design.to_json()")

    created_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("designed by")
    )
    created_at = models.DateTimeField(_("designed"), default=timezone.now)
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True)
    is_draft = models.BooleanField(
        _("draft"),
        default=False,
        help_text=_("A draft waits for no manager until it is submitted."),
    )
    retired = models.BooleanField(
        _("retired"),
        default=False,
        help_text=_("A retired plan starts no new inspections; those under way keep to it."),
    )

    objects = InspectionPlanQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("inspection plan")

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return url_of("inspection-plan-detail", self.pk)

    @property
    def number(self) -> str:
        return f"IP-{self.pk or 0:04d}"

    @cached_property
    def specification(self) -> Specification:
        return Specification.from_json(self.inputs)

    @cached_property
    def design(self) -> Design | None:
        return Design.from_json(self.design_json) if self.design_json else None

    @property
    def listed(self) -> tuple[Characteristic, ...]:
        return tuple(map(Characteristic.from_json, self.characteristics))

    @property
    def is_approved(self) -> bool:
        return self.approved_at is not None

    @property
    def state(self) -> str:
        """A key of `PLAN_STATES`."""
        if self.retired:
            return "retired"
        if self.is_approved:
            return "approved"
        if not self.is_ready:
            return self.status
        return "draft" if self.is_draft else "waiting"

    @property
    def state_label(self) -> str:
        return str(_("Discarded") if self.is_draft and self.retired else PLAN_STATES[self.state])
