"""How a lot ends: its release and what that rests on, or its disposition."""

from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.decisions import BaseDecision, Decision
from acceptance.models.lots import Lot
from core.models.accounts import User
from core.models.attested import Attested
from core.models.records import AppendOnly
from inspection.models.decisions import InspectionDecision


class Release(Attested):
    """Its protocol is the certificate of conformity. A later revision renews or withdraws it."""

    subject_field = "lot"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="releases")
    is_withdrawal = models.BooleanField(default=False)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(_("reason"), blank=True)
    particulars = models.JSONField(help_text="The lot and its dispositions, as they stood.")
    weighed = models.JSONField(
        default=dict, help_text="Each doubt that the manager knew of, by its key."
    )
    own_work = models.TextField(blank=True, help_text="What the manager did of the lot's tests.")

    class Meta(Attested.Meta):
        ordering = ["lot_id", "revision"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["lot", "revision"], name="release_revision_once"),
        ]

    def __str__(self) -> str:
        names = {"lot": self.lot, "revision": self.revision}
        return gettext("Release of lot %(lot)s, revision %(revision)s") % names


class Basis(AppendOnly):
    """A decision that a release names: an acceptance, or a failure that was made good."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="bases")
    campaign_decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="+")
    inspection_decision = models.ForeignKey(
        InspectionDecision, models.PROTECT, null=True, related_name="+"
    )
    counts = models.BooleanField(null=True, help_text="False if a later test replaced it.")
    number = models.CharField(max_length=40, help_text="That of the decision's protocol.")
    seal = models.CharField(max_length=32, help_text="The decision's, as the audit trail has it.")
    began = models.DateField(null=True, help_text="The first day of the results behind it.")
    ended = models.DateField(null=True)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.CheckConstraint(
                condition=models.Q(campaign_decision=None) ^ models.Q(inspection_decision=None),
                name="basis_names_one_decision",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def days(self) -> tuple[date, date] | None:
        return (self.began, self.ended) if self.began and self.ended else None

    @property
    def decision(self) -> BaseDecision:
        decision = self.campaign_decision or self.inspection_decision
        assert decision is not None
        return decision


class Disposition(AppendOnly):
    """What a manager decided to do with a lot that is not released."""

    class Kind(models.TextChoices):
        RETURN = "return", _("Return to the supplier")
        SORT = "sort", _("Sort and resubmit")
        REWORK = "rework", _("Rework and resubmit")
        SCRAP = "scrap", _("Scrap")
        CONCESSION = "concession", _("Use by concession")

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="dispositions")
    kind = models.CharField(_("disposition"), max_length=20, choices=Kind)
    reason = models.TextField(_("reason"), blank=True)
    removed = models.PositiveIntegerField(
        _("units removed"), default=0, help_text="Taken out of the lot by sorting or rework."
    )
    submission = models.PositiveIntegerField(help_text="The one that it ended.")
    answers = models.JSONField(default=list, help_text="The keys of the tests that had failed.")
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(_("decided"), default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["lot", "submission"], name="submission_ends_once"),
        ]

    def __str__(self) -> str:
        return f"{self.lot}: {self.get_kind_display()}"

    @property
    def resubmits(self) -> bool:
        return self.kind in (self.Kind.SORT, self.Kind.REWORK)
