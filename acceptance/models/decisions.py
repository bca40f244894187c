"""Decisions. None is ever changed: a later revision supersedes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.engine.estimates.result import Estimate
from acceptance.engine.judgement import Crossing, Totals
from acceptance.models.campaigns import Campaign, VerdictChoice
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


class Decision(AppendOnly):
    """A revision whose verdict is `continue` withdraws the decision before it."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="decisions")
    revision = models.PositiveIntegerField(_("revision"))
    verdict = models.CharField(_("verdict"), max_length=20, choices=VerdictChoice)
    plan = models.ForeignKey(
        Plan, models.PROTECT, null=True, related_name="+", help_text="The plan that decided."
    )
    volume = models.FloatField(_("volume"), help_text="At the crossing.")
    failures = models.BigIntegerField(_("failures"), help_text="At the crossing.")
    crossed_at = models.DateTimeField(_("time of the crossing"), null=True)
    last_entry = models.PositiveIntegerField(help_text="The number of the last entry it has seen.")
    deciding = models.PositiveSmallIntegerField(default=0, help_text="`plan`'s place in `pinned`.")
    pinned = models.JSONField(help_text="A finding for each of the campaign's plans, in order.")
    reason = models.TextField(_("reason"), blank=True, help_text="For closing early.")
    rules = models.PositiveSmallIntegerField(
        default=1, help_text="The version of the judging rules that made it."
    )
    issued_at = models.DateTimeField(_("issued"), db_index=True)

    objects = DecisionQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["campaign_id", "revision"]
        constraints = [
            *AppendOnly.Meta.constraints,
            models.UniqueConstraint(fields=["campaign", "revision"], name="decision_revision_once"),
        ]

    def __str__(self) -> str:
        names = {"campaign": self.campaign, "revision": self.revision}
        return gettext("%(campaign)s, revision %(revision)s") % names

    def get_absolute_url(self) -> str:
        return self.campaign.get_absolute_url()

    @property
    def is_superseded(self) -> bool:
        return self.revision < self.campaign.revision

    @property
    def is_withdrawal(self) -> bool:
        return self.verdict == VerdictChoice.CONTINUE

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(finding) for finding in self.pinned]

    @property
    def finding(self) -> Finding:
        """That of the plan that decided."""
        return Finding.from_json(self.pinned[self.deciding])
