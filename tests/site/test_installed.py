"""The wheel, installed elsewhere. TEST_INSTALLED_COMMAND is the path of its `proofhouse`."""

import os
import re
import subprocess

import pytest

from tests.core.pdfs import text_of
from tests.site.main_job import main_job
from tests.support.sites import wait_for

COMMAND = os.environ.get("TEST_INSTALLED_COMMAND", "")

pytestmark = [pytest.mark.processes, pytest.mark.skipif(not COMMAND, reason="no wheel installed")]


def test_an_installed_package_serves_the_demo_and_does_the_main_job(site):
    server = site.spawn(COMMAND, "serve", "--demo", f"--port={site.port}", cwd=site.folder)
    site.wait_until_healthy(server)
    adduser = [COMMAND, "manage", "adduser", "staff", "--print-token"]
    adduser += ["--role=engineer", "--role=inspector", "--role=manager"]
    printed = subprocess.check_output(adduser, env=site.environment, cwd=site.folder, text=True)
    site.token = printed.split()[-1]

    assets = re.findall(r'"(/static/[^"]+)"', site.ok("/login/").decode())
    assert len(assets) >= 5
    for asset in [*assets, "/static/fonts/SourceSansPro-Regular.ttf"]:
        assert site.ok(asset)
    assert b"Log a shift" in site.ok("/manual/roles/inspector/")
    assert site.ok("/manual/images/campaign.png").startswith(b"\x89PNG")
    wait_for(lambda: site.ok("protocols/?page_size=1")["count"] > 45, 180)  # the workers' part
    verdicts = {campaign["verdict"] for campaign in site.ok("campaigns/")["results"]}
    assert verdicts >= {"continue", "accept", "reject"}
    assert "Манометр Ω" in text_of(main_job(site))
    logins = re.findall(r"^  (\w+) +\S{19}$", site.log, re.MULTILINE)
    assert logins == ["engineer", "inspector", "manager", "auditor", "admin"]
