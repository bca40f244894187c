from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail

from core import jobs
from core.models.accounts import User
from core.models.notices import Notice

# Two days in all, so that a long outage loses nothing.
_PAUSES = tuple(
    timedelta(minutes=minutes) for minutes in (1, 2, 5, 10, 30, 60, 120, 240, *[360] * 7)
)


@jobs.handler("core.mail_notice", jobs.Queue.MAIL, pauses=_PAUSES)
def mail_notice(run: jobs.Run) -> None:
    """One message to all, so that a retry cannot reach some people twice."""
    notice = Notice.objects.get(pk=run.subject_id)
    addresses = [user.email for user in User.objects.holding(notice.role) if user.email]
    body = f"{notice.body}\n\n{settings.SITE_URL}{notice.url}\n"
    send_mail(f"[Proofhouse] {notice.subject}", body, None, addresses)
