"""How a plan of any kind came to its end."""

from typing import Any

from core.history.telling import told_events
from core.models.audit import AuditEvent

_ENDINGS = ("plan.declined", "plan.retired", "plan.withdrawn", "plan.discarded")


def ending_of(plan: Any) -> AuditEvent | None:
    """The event that says who ended it, when and why."""
    if not plan.retired:
        return None
    its_own = told_events(plan).filter(subject_type=plan._meta.label_lower, subject_id=plan.pk)
    return its_own.filter(action__in=_ENDINGS).first()
