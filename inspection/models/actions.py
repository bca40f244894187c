from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acceptance.models.review import ActionState
from core.links import url_of
from core.models.accounts import User
from inspection.models.switching import Series

ACTION_FIELDS = ("description", "owner", "due", "state")


class SupplierAction(models.Model):
    """What a supplier is to put right. Once it is done, a discontinued inspection resumes."""

    series = models.ForeignKey(
        Series,
        models.PROTECT,
        related_name="corrective_actions",
        help_text="The supplier, type and class that it concerns.",
    )
    description = models.TextField(
        _("corrective action"),
        max_length=2000,
        help_text=_("What is to be done or was done, and the report that says so."),
    )
    owner = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("owner"),
        help_text=_("Who follows it up with the supplier."),
    )
    due = models.DateField(_("due"), null=True, blank=True, help_text=_("When it should be done."))
    state = models.CharField(
        _("state"),
        max_length=10,
        choices=ActionState,
        default=ActionState.OPEN,
        help_text=_("Only an open one can be changed."),
    )

    class Meta:
        ordering = ["-id"]
        verbose_name = _("supplier's corrective action")

    def __str__(self) -> str:
        return str(self.series)

    def get_absolute_url(self) -> str:
        return url_of("series-detail", self.series_id)

    @property
    def is_open(self) -> bool:
        return self.state == ActionState.OPEN

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.due is not None and self.due < timezone.localdate()

    @property
    def standing(self) -> tuple[str, str]:
        """A badge's tone and label."""
        if self.is_overdue:
            return "bad", str(_("Overdue"))
        return {"open": "busy", "done": "good"}.get(self.state, "plain"), self.get_state_display()
