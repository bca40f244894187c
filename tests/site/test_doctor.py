import shutil
from datetime import timedelta
from io import StringIO
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.core.management.base import SystemCheckError
from django.utils import timezone

from core import site
from core.jobs import health
from core.jobs.running import run_job
from core.models.jobs import Job
from qa_site import doctor
from tests.support.sites import free_port


@pytest.fixture
def workers(db, settings, tmp_path, monkeypatch):
    """The queues that have somebody to do their jobs."""
    settings.DATA_DIR, queues = tmp_path, set(health.PROBES)

    def announce(job):
        if health.queue_of(job.name) in queues:
            run_job(job.pk)

    monkeypatch.setattr(health, "announce", announce)
    return queues


def states():
    return {topic: finding.state for topic, finding in doctor.examine(0)}


def test_a_sound_site_lacks_only_a_backup_until_it_has_a_fresh_one(workers, settings, tmp_path):
    assert [topic for topic, state in states().items() if state != "ok"] == ["backup"]
    assert not Job.objects.exists()

    site.note_backup(tmp_path)
    assert set(states().values()) == {"ok"}


def test_each_fault_is_named_with_what_to_do(workers, settings, tmp_path, monkeypatch):
    workers.remove("documents")
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    settings.SIGNING_CERTIFICATE = str(tmp_path / "missing.p12")
    settings.BACKUP_FOLDER = tmp_path / "backups"
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=50 * 2**20))
    old = site.Backup(timezone.now() - timedelta(days=3), "old.zip")
    monkeypatch.setattr(site, "last_backup", lambda: old)
    printed = StringIO()

    with pytest.raises(CommandError, match="Faults: 6"):
        call_command("doctor", "--wait=0", stdout=printed)

    for advice in (
        "worker --queue documents", "EMAIL_PORT", "PROOFHOUSE_SIGNING_CERTIFICATE",
        "Free some space", "Made 3 days ago",
    ):  # fmt: skip
        assert advice in printed.getvalue()


def test_a_missing_certificate_fails_the_deployment_check(settings, tmp_path):
    settings.SIGNING_CERTIFICATE = str(tmp_path / "missing.p12")

    with pytest.raises(SystemCheckError, match=r"qa_site\.E001"):
        call_command("check", "--deploy")
