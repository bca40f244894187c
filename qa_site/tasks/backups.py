from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from core import jobs
from core.notify import notify
from core.roles import Role
from qa_site.backup.folder import back_up_on_schedule

_PAUSES = (timedelta(minutes=10), timedelta(hours=1), timedelta(hours=4))
_EVERY = settings.BACKUP_EVERY if settings.BACKUP_FOLDER else None


@jobs.handler("site.backup", jobs.Queue.BULK, every=_EVERY, pauses=_PAUSES)
def back_up(run: jobs.Run) -> None:
    if not settings.BACKUP_FOLDER:
        return  # a backup holds its own job, which the restored site then finds unfinished
    try:
        back_up_on_schedule()
    except Exception as error:
        if run.job.attempts == 1:
            body = _("%(error)s. It will be tried again.") % {"error": error}
            notify(Role.ADMIN, _("The scheduled backup failed"), body, reverse("job-list"))
        raise
