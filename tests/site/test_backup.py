import os
import zipfile

import pytest
from django.core.management import CommandError, call_command

from core.services.accounts import issue_token
from core.services.profile import change_profile
from core.site import profile
from tests.core.pdfs import text_of
from tests.core.test_profile import picture
from tests.site import main_job as job
from tests.site.plant import furnish
from tests.support.clients import make_user

pytestmark = pytest.mark.processes

COLLECTIONS = ("campaigns/", "plans/", "calibrations/", "failures/", "analyses/", "audit-events/")
RENAME = """
from core.services.profile import change_profile
change_profile(None, organisation="New Works", time_zone="America/Lima")
"""


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup.zip"


def test_a_restored_site_holds_the_same_records_and_goes_on(transactional_db, api, site, backup):
    ids, user = furnish(), make_user("staff", "inspector", "manager")
    site.token = issue_token(None, user, "program")[1]
    change_profile(None, organisation="Old Works", logo=picture(), time_zone="Asia/Tokyo")
    original = api(user)
    before = {path: original.get(path).json() for path in COLLECTIONS}
    pdf = original.get(f"protocols/{ids['protocol']}/pdf/").getvalue()
    call_command("backup", backup)
    with pytest.raises(CommandError, match="holds records"):
        call_command("restore", backup)

    assert "The records are whole" in site.manage("restore", backup).stdout
    site.worker()
    site.serve("--workers=0")

    for path, listed in before.items():
        shown = str(site.ok(path)).replace(site.url, "http://testserver")
        assert shown == str(listed), path
    assert site.ok(f"protocols/{ids['protocol']}/pdf/") == pdf
    assert site.ok("settings/")["organisation"] == "Old Works"
    assert site.ok("settings/logo/") == profile().logo
    site.manage("shell", "--command", RENAME)  # a third process, beside the server and the worker
    assert site.ok("settings/")["organisation"] == "New Works"
    run = {"kind": "run", "unit": "A1", "hours": 1300}
    site.ok(f"campaigns/{ids['campaign']}/entries/", run)
    site.ok(f"campaigns/{ids['campaign']}/confirm/", {})
    printed = text_of(job.protocol_of(site, {"id": ids["campaign"]}))
    assert "New Works" in printed
    assert "America/Lima" in printed
    assert len({row["certificate"] for row in site.ok("protocols/")["results"]}) == 1
    site.manage("verify_records")
    if os.name == "posix":
        assert backup.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("member", "content", "words"),
    [
        (None, None, "cannot be read as a backup"),
        ("notes.txt", "", "not a Proofhouse backup"),
        ("proofhouse-backup.json", '{"format": 1, "migrations": [["core", "9999"]]}', "Upgrade"),
    ],
)
def test_what_is_no_usable_backup_is_refused(db, backup, member, content, words):
    backup.write_text("not an archive")
    if member:
        with zipfile.ZipFile(backup, "w") as archive:
            archive.writestr(member, content)
    with pytest.raises(CommandError, match=words):
        call_command("restore", backup)
