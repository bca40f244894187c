"""Mail that waits, work that never ends, and queues without a worker."""

import threading
import time
from datetime import UTC, datetime, timedelta
from smtplib import SMTPConnectError

import pytest
from django.utils import timezone

from core import jobs
from core.jobs import queueing, scheduling
from core.jobs.health import backlog
from core.jobs.registry import HANDLERS
from core.jobs.running import run_job
from core.models.jobs import Job
from core.notify import notify
from core.roles import Role
from core.services.accounts import create_user
from core.tasks import mail
from tests.support.sites import wait_for

HOUR = timedelta(hours=1)


@pytest.fixture
def announced(monkeypatch):
    """The queues that the broker is told of, in place of any work being done."""
    queues = []
    task = queueing.current_app.tasks[queueing.TASK_NAME]
    monkeypatch.setattr(task, "apply_async", lambda *_, queue, **__: queues.append(queue))
    return queues


@pytest.fixture
def handlers():
    before = dict(HANDLERS)
    yield HANDLERS
    HANDLERS.clear()
    HANDLERS.update(before)


@pytest.fixture
def letter(transactional_db, settings, announced):
    settings.EMAIL_HOST = "mail.invalid"  # the tests' backend sends nothing
    create_user(None, username="manager", roles=["manager"], email="manager@plant.example")
    notify(Role.MANAGER, "Lot 7", "Accepted.", "/")
    return Job.objects.get()


def waiting_job(name, **fields):
    long_ago = timezone.now() - HOUR
    return Job.objects.create(name=name, subject_id=0, created_at=long_ago, **fields)


def test_mail_is_sent_by_the_scheduler_and_takes_no_workers_time(letter, announced, mailoutbox):
    scheduling.send_mail()

    assert (announced, len(mailoutbox)) == ([], 1)


def test_mail_outlasts_an_outage_of_a_day(letter, monkeypatch, mailoutbox):
    def refuse(*args):
        raise SMTPConnectError(421, "Try later")

    waited = timedelta(0)
    with monkeypatch.context() as outage:
        outage.setattr(mail, "send_mail", refuse)
        while waited < 24 * HOUR:
            attempts = letter.attempts
            jobs.run_queued()
            scheduling.send_mail()
            letter.refresh_from_db()
            assert (letter.status, letter.attempts) == ("queued", attempts + 1)
            assert not backlog().is_stalled
            waited += letter.not_before - letter.touched_at
            Job.objects.update(not_before=timezone.now())
    scheduling.send_mail()

    assert len(mailoutbox) == 1


def test_a_busy_queue_does_not_hide_a_dead_worker_of_another(db):
    waiting_job("core.probe_compute", status="running")
    waiting_job("core.probe_compute")
    waiting_job("core.probe_documents")

    assert backlog().stalled == (jobs.Queue.DOCUMENTS,)
    assert not backlog([jobs.Queue.COMPUTE]).is_stalled

    Job.objects.update(touched_at=timezone.now() - HOUR)
    assert backlog().stalled == (jobs.Queue.COMPUTE, jobs.Queue.DOCUMENTS)


@pytest.mark.parametrize(("busy", "queues"), [(False, ["bulk", "compute"]), (True, ["bulk"])])
def test_bulk_work_goes_to_the_other_workers_only_where_it_has_none(db, announced, busy, queues):
    waiting_job("core.probe_bulk", touched_at=timezone.now() - HOUR)
    waiting_job("core.probe_bulk", status="running" if busy else "ready")

    scheduling.sweep()

    assert announced == queues


@pytest.mark.parametrize("reports", [True, False])
def test_a_job_fails_at_the_time_limit_and_frees_its_worker(
    transactional_db, settings, handlers, reports
):
    settings.JOB_HEARTBEAT_SECONDS, settings.JOB_LIMIT_SECONDS = 0.01, 0.06
    settings.JOB_SILENCE_SECONDS = 600 if reports else 0.03
    stuck = threading.Event()

    @jobs.handler("test.endless")
    def endless(run):
        while not stuck.is_set():
            time.sleep(0.01)
            if reports:
                run.report(0.5)

    job = waiting_job("test.endless")
    run_job(job.pk, when_stuck=stuck.set)

    def failure():
        return Job.objects.filter(status="failed", attempts=1).first()

    assert "stopped after 0.001 minutes" in wait_for(failure).error
    assert stuck.is_set() != reports


def test_short_periods_go_on_through_the_repeated_hour(
    db, settings, handlers, announced, monkeypatch
):
    settings.TIME_ZONE = "Europe/Berlin"
    handlers.clear()
    jobs.periodic("test.often", timedelta(minutes=30))(print)
    jobs.periodic("test.daily", timedelta(days=1))(print)

    for step in range(4 * 25):  # 25 October 2026, from local midnight to the next
        now = datetime(2026, 10, 24, 22, tzinfo=UTC) + step * HOUR / 4
        monkeypatch.setattr(timezone, "now", lambda now=now: now)
        scheduling.queue_periodic()

    assert Job.objects.filter(name="test.often").count() == 50
    assert Job.objects.filter(name="test.daily").count() == 1


def test_old_rounds_of_frequent_jobs_are_cleared(db, handlers):
    jobs.periodic("test.often", HOUR)(print)
    for days, status in [(8, "ready"), (8, "failed"), (6, "ready")]:
        at = timezone.now() - 24 * days * HOUR
        Job.objects.create(name="test.often", subject_id=days, status=status, created_at=at)

    run_job(waiting_job("core.clear_jobs").pk)

    kept = Job.objects.filter(name="test.often").values_list("subject_id", "status")
    assert sorted(kept) == [(6, "ready"), (8, "failed")]
