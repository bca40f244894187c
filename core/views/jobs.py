import shutil
from typing import Any

import django_filters
import django_tables2 as tables
from django.conf import settings
from django.db import connection
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from core import site
from core.jobs.health import backlog
from core.models.jobs import Job, Status
from core.roles import Action
from core.services.jobs import retry_job
from core.views.columns import BadgeColumn, TimeColumn
from core.views.kit import ButtonPage, DetailPage, ListPage


class JobProgress(DetailPage):
    template_name = "core/job_progress.html"
    queryset = Job.objects.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.object.is_waiting:
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)


class JobFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=Status.choices)


class JobTable(tables.Table):
    name = tables.Column()
    subject_id = tables.Column()
    status = BadgeColumn()
    attempts = tables.Column()
    created_at = TimeColumn()
    not_before = TimeColumn()
    error = tables.Column(default="")
    retry = tables.TemplateColumn(
        template_name="core/job_retry.html",
        verbose_name=_("Action"),
        orderable=False,
        exclude_from_export=True,
    )


class JobList(ListPage):
    requires = Action.RUN_SITE
    title = _("Health and jobs")
    template_name = "core/jobs.html"
    queryset = Job.objects.all()
    table_class = JobTable
    filterset_class = JobFilter
    search_fields = ("name", "error")
    empty_text = _("No jobs yet. They appear as plans are computed and protocols rendered.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            backlog=backlog(),
            database=connection.display_name,
            broker="Redis" if settings.REDIS_URL else _("Embedded"),
            mail_host=settings.EMAIL_HOST,
            last_backup=site.last_backup(),
            free_bytes=shutil.disk_usage(settings.DATA_DIR).free,
            **kwargs,
        )


class JobRetry(ButtonPage):
    requires = Action.RUN_SITE
    queryset = Job.objects.all()
    done_message = _("The job is queued again.")

    def perform(self) -> None:
        retry_job(self.actor, self.object)

    def next_url(self) -> str:
        return reverse("job-list")
