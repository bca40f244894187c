"""The release's data folder, backup and evidence bundle, opened by today's code."""

import shutil
from hashlib import sha256

import pytest

from inspection import evidence
from tests.site import main_job as job
from tests.support.sites import Site
from tests.upgrade.records import listed, losses

pytestmark = pytest.mark.processes

# Worked out afresh for each answer, by today's date or today's wording. They must still be there.
MAY_DIFFER = {
    "/api/v1/campaigns/": {"estimate", "outlook", "pending"},
    "/api/v1/decisions/": {"description"},
    "/api/v1/instruments/": {"standing"},
    "/api/v1/intervals/": {"flag"},
    "/api/v1/plans/": {"decision_rule"},
    "/api/v1/requirements/": {"summary"},
}
RUNNING = "availability, running (simulated)"
DO_ALL_JOBS = """
from core.jobs import run_queued, scheduling
scheduling.queue_periodic()
run_queued()
"""
SIGN_A_RELEASED_PROTOCOL = """
from acceptance.models.protocols import Protocol
from acceptance.queries.public_check import check_file
from acceptance.services.protocols import add_signature
from core import files
from core.models.accounts import User
protocol = Protocol.objects.waiting().filter(check_code="").first()
before = files.read(protocol.digest)
signature = add_signature(User.objects.get(username="manager"), protocol, "approved")
after = files.read(signature.digest)
print(after.startswith(before[: protocol.unsigned_size]), protocol.cover.headline)
print(check_file(before).standing, check_file(after).standing)
"""


def verdicts_of(campaigns):
    return {
        row["name"]: {key: row[key] for key in ("verdict", "volume", "failures")}
        | {"protocol": row["decision"] and row["decision"]["protocol"]}
        for row in campaigns
        if row["name"] != RUNNING
    }


def check_whole(site, facts):
    site.token = facts["token"]
    site.environment["PROOFHOUSE_JOB_SILENCE_SECONDS"] = "86400"  # periodic jobs come later
    site.serve("--workers=0")
    lost = []
    for path, rows in facts["answers"].items():
        now = {row["id"]: row for row in listed(site, path)}
        lost += losses({row["id"]: row for row in rows}, now, path, MAY_DIFFER.get(path, ()))
    assert not lost, "\n".join(lost[:50])
    for number, digest in facts["pdfs"].items():
        assert sha256(site.ok(f"protocols/{number}/pdf/")).hexdigest() == digest

    (campaign,) = (row for row in facts["answers"]["/api/v1/campaigns/"] if row["name"] == RUNNING)
    cycle = [{"kind": "run", "hours": 9}, {"kind": "failure", "repair_hours": 0.1}]
    site.ok(f"campaigns/{campaign['id']}/entries/", cycle * 40)
    site.manage("shell", "-c", DO_ALL_JOBS)
    before = verdicts_of(facts["answers"]["/api/v1/campaigns/"])
    assert verdicts_of(listed(site, "campaigns/")) == before
    assert job.protocol_of(site, campaign).startswith(b"%PDF")
    assert len({row["certificate"] for row in listed(site, "protocols/")}) == 1
    assert "The records are whole" in site.manage("verify_records", "--head", facts["head"]).stdout


def test_the_data_folder_opens_whole_and_goes_on(release, facts, tmp_path):
    shutil.copytree(release / "data", tmp_path / "data")
    with Site(tmp_path) as site:
        check_whole(site, facts)
        said = site.manage("shell", "-c", SIGN_A_RELEASED_PROTOCOL).stdout
        assert said.split()[-4:] == ["True", "Accepted", "signed_since", "in_force"]


def test_the_backup_restores_into_a_site_that_was_started_before(release, facts, site):
    site.manage("migrate")
    assert "The records are whole" in site.manage("restore", release / "backup.zip").stdout
    check_whole(site, facts)


def test_the_evidence_bundle_gives_its_verdict(release, capsys):
    assert evidence.main([str(release / "evidence.zip")]) == 0
    assert "accept" in capsys.readouterr().out.lower()
