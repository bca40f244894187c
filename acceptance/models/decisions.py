"""Decisions. None is ever changed: a later revision supersedes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from acceptance.engine.estimates.result import Estimate
from acceptance.engine.judgement import Crossing, Totals
from acceptance.models.campaigns import Campaign, VerdictChoice
from core.models.attested import Attested
from core.models.records import AppendOnly
from plans.models.plans import Plan


@dataclass(frozen=True)
class Finding:
    """Where one of the campaign's plans stood when a decision was issued.

    `totals` cover the whole journal at that time. `estimate` is in the stated indicator, and is
    taken at the crossing if this plan had reached one.
    """

    crossing: Crossing | None
    totals: Totals
    estimate: Estimate

    def to_json(self) -> dict[str, Any]:
        return {
            "crossing": self.crossing.to_json() if self.crossing else None,
            "totals": self.totals.to_json(),
            "estimate": self.estimate.to_json(),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        return cls(
            Crossing.from_json(data["crossing"]) if data["crossing"] else None,
            Totals(**data["totals"]),
            Estimate.from_json(data["estimate"]),
        )


class DecisionQuerySet(models.QuerySet["Decision"]):
    def current(self) -> "DecisionQuerySet":
        return self.filter(revision=models.F("campaign__revision"))

    def superseded(self) -> "DecisionQuerySet":
        return self.filter(revision__lt=models.F("campaign__revision"))


class BaseDecision(Attested):
    """A revision whose verdict is `continue` withdraws the decision before it."""

    verdict = models.CharField(_("verdict"), max_length=20, choices=VerdictChoice)
    volume = models.FloatField(_("volume"), help_text="At the crossing.")
    failures = models.BigIntegerField(_("failures"), help_text="At the crossing.")
    crossed_at = models.DateTimeField(_("time of the crossing"), null=True)
    last_entry = models.PositiveIntegerField(help_text="The number of the last entry it has seen.")
    pinned = models.JSONField(help_text="What the judging found.")
    reason = models.TextField(_("reason"), blank=True, help_text="For closing early.")
    rules = models.PositiveSmallIntegerField(
        default=1, help_text="The version of the judging rules that made it."
    )

    class Meta(Attested.Meta):
        abstract = True

    @property
    def is_withdrawal(self) -> bool:
        return self.verdict == VerdictChoice.CONTINUE


class Decision(BaseDecision):
    """A campaign's. `pinned` has a finding for each of its plans, in order."""

    subject_field = "campaign"

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="decisions")
    plan = models.ForeignKey(
        Plan, models.PROTECT, null=True, related_name="+", help_text="The plan that decided."
    )
    deciding = models.PositiveSmallIntegerField(default=0, help_text="`plan`'s place in `pinned`.")

    objects = DecisionQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["campaign_id", "revision"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "revision"], name="decision_revision_once"),
        ]

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(finding) for finding in self.pinned]

    @property
    def finding(self) -> Finding:
        """That of the plan that decided."""
        return Finding.from_json(self.pinned[self.deciding])
