"""Work for the workers. The row is the truth; a broker message only wakes somebody up."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Status(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    READY = "ready", _("Ready")
    FAILED = "failed", _("Failed")


class JobQuerySet(models.QuerySet["Job"]):
    def due(self) -> "JobQuerySet":
        """Queued, and not waiting out a pause between attempts."""
        return self.filter(status=Status.QUEUED).exclude(not_before__gt=timezone.now())


class Job(models.Model):
    name = models.CharField(_("job"), max_length=80)
    subject_id = models.BigIntegerField(
        _("record id"), help_text="For a periodic job, the number of the period."
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(_("progress"), default=0)
    error = models.TextField(_("error"), blank=True)
    attempts = models.PositiveIntegerField(_("attempts"), default=0)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    touched_at = models.DateTimeField(
        default=timezone.now, help_text="When it was last announced, or its worker last spoke."
    )
    not_before = models.DateTimeField(_("next attempt"), null=True, blank=True)
    finished_at = models.DateTimeField(_("finished"), null=True, blank=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["status", "touched_at"]),
            models.Index(fields=["name", "subject_id"]),
        ]

    def __str__(self) -> str:
        return f"{self.name} {self.subject_id}"

    @property
    def is_waiting(self) -> bool:
        return self.status in (Status.QUEUED, Status.RUNNING)


class Computed(models.Model):
    """Something that a worker computes. Lists want `select_related("job")`."""

    job = models.OneToOneField(Job, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        abstract = True

    @property
    def status(self) -> str:
        return self.job.status if self.job else Status.QUEUED

    @property
    def error(self) -> str:
        return self.job.error if self.job and self.status == Status.FAILED else ""

    @property
    def progress(self) -> float:
        return self.job.progress if self.job else 0.0

    @property
    def is_ready(self) -> bool:
        return self.status == Status.READY
