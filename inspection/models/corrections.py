from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.lots import Lot
from core.models.accounts import User
from core.models.records import AppendOnly


class LotCorrection(AppendOnly):
    """A change to what a lot's tests rest on. Their protocols still show what it was before."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="corrections")
    change = models.TextField(_("change"), help_text="In sentences.")
    reason = models.TextField(_("reason"), help_text="Why it was needed.")
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", help_text="The user's id.")
    made_at = models.DateTimeField(default=timezone.now, help_text="When it was made.")

    class Meta(AppendOnly.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        text = gettext("Corrected after testing began. %(change)s The reason given: %(reason)s")
        return text % {"change": self.change, "reason": self.reason}
