"""The site as real processes: starting, stopping, and what survives a kill."""

import os
import signal
import sys
from pathlib import Path

import pytest
import yaml

from tests.core.pdfs import text_of
from tests.site import main_job as job
from tests.support.sites import ROOT, wait_for

pytestmark = pytest.mark.processes

WORKER_WITH_AN_ENDLESS_JOB = """
import time, django
from django.core.management import call_command
django.setup()
from core import jobs
from core.jobs.queueing import announce
from core.models.jobs import Job
jobs.handler("endless")(lambda run: time.sleep(600))
if Job.objects.exists():
    print("Started afresh.", Job.objects.get().error, flush=True)
else:
    announce(Job.objects.create(name="endless", subject_id=0))
    call_command("worker")
"""


def children_of(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(child) for path in lists for child in path.read_text().split()]


@pytest.mark.any_database
@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
@pytest.mark.slow
def test_serve_replaces_a_killed_worker_and_takes_its_workers_along_when_stopped(site):
    server = site.serve()
    site.add_user()
    assert "Create the first admin account: http://127.0.0.1" in site.log

    for second in (["serve", "--port=0"], ["scheduler"]):
        assert "A site is running on" in site.manage(*second, check=False).stderr

    for worker in children_of(server):
        os.kill(worker, signal.SIGKILL)
    assert "Манометр Ω" in text_of(job.main_job(site))
    assert "Every queue's worker and the scheduler" in site.manage("doctor", "--wait=90").stdout

    workers = children_of(server)
    server.terminate()
    assert server.wait(30) == 0
    assert len(workers) == 3
    assert not [worker for worker in workers if Path(f"/proc/{worker}").exists()]


@pytest.mark.any_database
@pytest.mark.skipif(os.name != "posix", reason="elsewhere it ends, and `serve` starts another")
def test_a_stuck_worker_fails_its_job_and_starts_afresh(site):
    site.environment["PROOFHOUSE_JOB_LIMIT_MINUTES"] = "0.01"
    site.manage("migrate")

    assert site.spawn(sys.executable, "-c", WORKER_WITH_AN_ENDLESS_JOB).wait(120) == 0
    assert "Started afresh. The work was stopped after 0.01 minutes" in site.log


def test_composes_commands_do_the_main_job_and_outlast_a_redis_outage(site, redis_server):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    site.environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def on_loopback(command):
        here = f"127.0.0.1:{site.port}"
        return [
            word.replace("0.0.0.0:8000", here).replace("127.0.0.1:8000", here) for word in command
        ]

    def is_healthy(name):
        return site.spawn(*on_loopback(services[name]["healthcheck"]["test"][1:])).wait(60) == 0

    web = site.spawn(*on_loopback(services["web"]["command"]))
    try:
        site.wait_until_healthy(web)
        for name in ("worker", "document-worker", "bulk-worker", "scheduler"):
            site.spawn(*services[name]["command"])
        site.add_user()
        campaign = job.start_campaign(site, job.request_plan(site))
        assert is_healthy("web")
        assert is_healthy("worker")
        in_chunks = iter([b'{"code": "C-1", ', b'"name": "Sent in chunks"}'])
        assert site.ok("instrument-types/", in_chunks)["name"] == "Sent in chunks"
        assert "Stop it first" in site.manage("restore", "any.zip", check=False).stderr

        redis_server.kill()
        assert job.run_to_acceptance(site, campaign)["verdict"] == "accept"
        second_plan = job.request_plan(site, code="M-2")
        assert not is_healthy("worker")
        assert site.ok(f"campaigns/{campaign['id']}/")["decision"]["protocol"] is None

        redis_server.start()
        assert job.protocol_of(site, campaign).startswith(b"%PDF")
        assert job.computed(site, second_plan)["boundary"]
        assert site.ok(f"campaigns/{campaign['id']}/entries/")["count"] == 1
        assert site.ok("protocols/")["count"] == 1
    finally:
        web.terminate()
        wait_for(lambda: web.poll() is not None)
