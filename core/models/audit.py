"""The audit trail: one event per write, each naming the hash of the one before."""

from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.engine.digests import CHAINED_FIELDS
from core.links import url_of
from core.models.accounts import User
from core.models.jobs import Computed
from core.models.records import AppendOnly


class AuditEvent(AppendOnly):
    id = models.BigIntegerField(_("number"), primary_key=True)
    at = models.DateTimeField(_("time"), db_index=True)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(_("who"), max_length=150)
    action = models.CharField(_("action"), max_length=80)
    subject_type = models.CharField(_("kind of record"), max_length=80)
    subject_id = models.BigIntegerField(_("record id"))
    subject_label = models.CharField(_("record"), max_length=200)
    before = models.JSONField(_("before"), default=dict)
    after = models.JSONField(_("after"), default=dict)
    seals = models.JSONField(default=dict, help_text="Model label, then row id, to row digest.")
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    told: Any
    """Its words, if it comes from `core.history.telling.told_events`."""

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.id}: {self.action}"

    def get_absolute_url(self) -> str:
        return url_of("audit-detail", self.pk)

    def chained(self) -> dict[str, Any]:
        """What `hash` is the digest of."""
        return {name: getattr(self, name) for name in CHAINED_FIELDS}


class ChainCheck(Computed):
    """One check of the chain, and of every sealed row against it."""

    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField(_("started"), default=timezone.now)
    kept_head = models.CharField(
        max_length=64, blank=True, help_text="A hash kept elsewhere, which the chain must hold."
    )
    head_number = models.BigIntegerField(null=True, help_text="The newest event that it covers.")
    head_hash = models.CharField(max_length=64, blank=True, help_text="That event's hash.")
    problem_count = models.PositiveIntegerField(null=True, help_text="Null until it is ready.")
    problems = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext("check %s") % self.pk

    def get_absolute_url(self) -> str:
        return url_of("chain-check-detail", self.pk)

    @property
    def is_whole(self) -> bool | None:
        return None if self.problem_count is None else not self.problem_count
