"""What the site tells the holders of a role."""

from django.db import connection, models
from django.utils.translation import gettext_lazy as _

from core.models.accounts import User
from core.roles import Role

MOST_COUNTED = 100


class Notice(models.Model):
    role = models.CharField(_("for"), max_length=20, choices=Role)
    subject = models.CharField(_("subject"), max_length=300)
    body = models.TextField(_("text"))
    url = models.CharField(max_length=300)
    created_at = models.DateTimeField(_("time"), auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["role", "-id"])]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return self.url


def count_unread(user: User) -> int:
    """Up to `MOST_COUNTED`. Every page asks, and the ORM would take ten times as long to."""
    roles = ", ".join(["%s"] * len(user.roles)) or "NULL"
    unread = f"SELECT 1 FROM core_notice WHERE role IN ({roles}) AND id > %s LIMIT {MOST_COUNTED}"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT COUNT(*) FROM ({unread}) AS few", [*user.roles, user.notices_read])
        return int(cursor.fetchone()[0])
