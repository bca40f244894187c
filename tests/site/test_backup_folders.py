import zipfile
from datetime import timedelta

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.utils import timezone

from core import jobs
from core.models.jobs import Job
from core.models.notices import Notice
from qa_site.backup import folder
from tests.support.sites import ROOT


@pytest.fixture
def scheduled(settings, tmp_path):
    settings.BACKUP_FOLDER, settings.BACKUPS_KEPT = tmp_path / "backups", 2
    return settings.BACKUP_FOLDER


def test_a_missing_folder_is_made_and_its_backup_holds_every_table(transactional_db, tmp_path):
    call_command("backup", f"{tmp_path}/new/backups/")

    (backup,) = (tmp_path / "new/backups").iterdir()
    own = [model for model in apps.get_models() if (ROOT / model._meta.app_label).is_dir()]
    members = zipfile.ZipFile(backup).namelist()
    assert {f"rows/{model._meta.db_table}.jsonl" for model in own} <= set(members)


@pytest.mark.parametrize(("ending", "words"), [("/", "is a file"), ("", "would be lost")])
def test_another_file_is_never_overwritten(tmp_path, ending, words):
    (tmp_path / "backups").write_text("Something else")

    with pytest.raises(CommandError, match=words):
        call_command("backup", f"{tmp_path}/backups{ending}")


def test_another_archive_is_not_taken_for_an_earlier_backup(tmp_path):
    with zipfile.ZipFile(tmp_path / "evidence.zip", "w") as bundle:
        bundle.writestr("journal.json", "[]")

    with pytest.raises(CommandError, match="would be lost"):
        call_command("backup", tmp_path / "evidence.zip")


def test_only_this_sites_oldest_scheduled_backups_are_removed(scheduled, settings, monkeypatch):
    def back_up(day, how=folder.back_up_on_schedule):
        monkeypatch.setattr(timezone, "localtime", lambda: timezone.now() + timedelta(day))
        return how()

    monkeypatch.setattr(folder, "write_backup", lambda target: target.touch())
    by_hand, of_a_lost_site = back_up(0, lambda: folder.back_up_into(scheduled)), back_up(0)
    settings.SECRET_KEY = "that of a new site"
    made = [back_up(day) for day in range(1, 5)]

    assert set(scheduled.iterdir()) == {by_hand, of_a_lost_site, *made[-2:]}


def test_a_failed_backup_is_told_to_the_admins_and_tried_again(transactional_db, scheduled):
    scheduled.write_text("A file is in the way.")
    Job.objects.create(name="site.backup", subject_id=0)
    jobs.run_queued()
    assert Notice.objects.get(role="admin").subject == "The scheduled backup failed"

    scheduled.unlink()
    Job.objects.update(not_before=None)
    jobs.run_queued()
    assert [zipfile.is_zipfile(path) for path in scheduled.iterdir()] == [True]
