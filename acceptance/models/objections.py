"""A protocol that a manager sent back instead of signing it, and the answer."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.accounts import User
from core.models.records import AppendOnly

LONGEST_COMMENT = 2000


class Comment(AppendOnly):
    comment = models.CharField(_("comment"), max_length=LONGEST_COMMENT, help_text=_("As typed."))
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", help_text=_("Its author."))
    made_at = models.DateTimeField(default=timezone.now, help_text=_("When it was sent."))

    class Meta(AppendOnly.Meta):
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.comment


class Objection(Comment):
    protocol = models.ForeignKey("acceptance.Protocol", models.PROTECT, related_name="objections")


class ObjectionAnswer(Comment):
    objection = models.OneToOneField(Objection, models.PROTECT, related_name="answer")
