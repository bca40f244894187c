"""What the import pages keep: answers for the next file, and long files on their way in."""

from django.db import models
from django.utils import timezone

from core.links import url_of
from core.models.accounts import User
from core.models.files import StoredFileField
from core.models.jobs import Computed


class SavedMapping(models.Model):
    key = models.CharField(
        max_length=64,
        unique=True,
        help_text="Digest of the headings and of the importer's columns.",
    )
    answers = models.JSONField(help_text="By option name.")
    saved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    saved_at = models.DateTimeField()

    def __str__(self) -> str:
        return ", ".join(f"{name}={answer}" for name, answer in self.answers.items())


class Upload(Computed):
    """A file that a worker imports, exactly as the page at `address` would have."""

    address = models.TextField()
    name = models.CharField(max_length=255)
    digest = StoredFileField()
    form_data = models.JSONField(help_text="The other fields of the page, each as a list.")
    rows = models.PositiveIntegerField()
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    report = models.TextField(blank=True)
    result_url = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return url_of("upload-detail", self.pk)
