"""What a manager decided about a test whose instrument was later found out of tolerance."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calibration.models.register import Calibration
from core.links import url_of
from core.models.accounts import User
from core.models.records import AppendOnly

REASON_LENGTH = 1000


class Ruling(AppendOnly):
    """On one finding and one test. A later one takes its place."""

    class Outcome(models.TextChoices):
        NO_EFFECT = "no_effect", _("No effect")
        RETEST = "retest", _("Retest")

    finding = models.ForeignKey(Calibration, models.PROTECT, related_name="+", db_index=False)
    test_kind = models.CharField(max_length=20, help_text="`campaign` or `inspection`.")
    test_id = models.BigIntegerField()
    first_day = models.DateField(help_text="Of the test's days that were in doubt.")
    last_day = models.DateField(help_text="Should more come into doubt, it needs a new ruling.")
    outcome = models.CharField(_("outcome"), max_length=20, choices=Outcome)
    reason = models.CharField(_("reason"), max_length=REASON_LENGTH)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    made_at = models.DateTimeField(default=timezone.now)

    class Meta(AppendOnly.Meta):
        ordering = ["id"]
        indexes = [models.Index(fields=["finding", "test_kind", "test_id"])]

    def __str__(self) -> str:
        return f"{self.get_outcome_display()}: {self.finding}"

    def get_absolute_url(self) -> str:
        return url_of("finding-detail", self.finding_id)

    @property
    def clears(self) -> bool:
        return self.outcome == self.Outcome.NO_EFFECT
