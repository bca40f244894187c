from django.db.models import Max

from core.models.accounts import User
from core.models.notices import Notice


def mark_read(actor: User, newest: int | None = None) -> None:
    """Up to the notice with that id, or all. Reading changes no record, so it is not audited."""
    last = Notice.objects.aggregate(last=Max("id"))["last"] or 0
    actor.notices_read = max(actor.notices_read, last if newest is None else min(newest, last))
    behind = User.objects.filter(pk=actor.pk, notices_read__lt=actor.notices_read)
    behind.update(notices_read=actor.notices_read)
