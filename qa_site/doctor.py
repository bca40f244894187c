"""What is wrong with this site, and what to do about it."""

import shutil
import time
from collections.abc import Callable, Iterator
from datetime import timedelta
from enum import StrEnum
from functools import partial
from pathlib import Path
from smtplib import SMTPAuthenticationError
from typing import NamedTuple

from django.conf import settings
from django.core import mail
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.timesince import timesince

from core import site
from core.db.health import write_problem
from core.jobs import Queue
from core.jobs.health import backlog, unanswered
from core.jobs.registry import names_on
from core.models.jobs import Job, Status
from core.pdf.keys import signing_key
from core.pdf.signing import key_problems
from qa_site.celery import broker_problem

_LEAST_FREE_BYTES = 100 * 2**20
_AMPLE_FREE_BYTES = 2**30
_JOBS_PAGE = "Site > Health and jobs"
_WRITE_ADVICE = {
    "disk full": "Free some space in the data folder.",
    "database refuses writes": "Check that it is not read-only or full, and who owns its files.",
}


class State(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAULT = "FAULT"


class Finding(NamedTuple):
    state: State
    text: str
    advice: str = ""


Findings = Iterator[Finding]


def examine(wait: float) -> Iterator[tuple[str, Finding]]:
    """Findings by topic. `wait` is how many seconds the workers have to answer."""
    database = _database()
    yield "database", database
    checks: dict[str, Callable[[], Findings]] = {
        "broker": _broker,
        "workers": partial(_workers, wait),
        "mail": _mail,
        "signing key": _signing_key,
        "disk": _disk,
        "backup": _backup,
    }
    for topic, check in checks.items():
        if topic == "workers" and database.state == State.FAULT:
            yield topic, Finding(State.WARNING, "Not checked, as jobs wait in the database.")
        else:
            yield from ((topic, finding) for finding in check())


def _database() -> Finding:
    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        advice = "Start the database server, and check DATABASE_URL and DATABASE_PASSWORD."
        if connection.vendor == "sqlite":
            advice = "Check who owns the data folder. If the file is damaged, restore a backup."
        return Finding(State.FAULT, f"It cannot be opened: {_first_line(error)}", advice)
    if not executor.loader.applied_migrations:
        advice = "Check PROOFHOUSE_DATA and DATABASE_URL, or start the site to make a new one."
        return Finding(State.FAULT, "It holds no site.", advice)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return Finding(State.FAULT, "It is of an earlier release.", "Back up, then start the site.")
    if problem := write_problem():
        return Finding(
            State.FAULT, f"Entries cannot be saved: {problem}.", _WRITE_ADVICE.get(problem, "")
        )
    return Finding(State.OK, f"{connection.display_name} takes writes.")


def _broker() -> Findings:
    name = "Redis" if settings.REDIS_URL else "The embedded broker"
    if problem := broker_problem():
        advice = f"Stop the site, delete {settings.BROKER_FILE} and start it. No job is lost."
        if settings.REDIS_URL:
            advice = "Start Redis, and check REDIS_URL. No job is lost meanwhile."
        yield Finding(State.FAULT, f"{name} does not answer: {problem}", advice)
    else:
        yield Finding(State.OK, f"{name} answers.")


def _workers(wait: float) -> Findings:
    silent = unanswered(time.monotonic() + wait)
    if len(silent) == len(Queue):
        yield Finding(State.FAULT, "Nothing takes jobs.", "Start the site: proofhouse serve")
        return
    for queue in silent:
        if queue == Queue.MAIL:
            text, command = "The scheduler does not answer.", "scheduler"
        else:
            text, command = f"No worker takes {queue} jobs.", f"worker --queue {queue}"
        # The sweeper hands bulk jobs to the workers for plans, where they are in the way.
        state = State.WARNING if queue == Queue.BULK else State.FAULT
        yield Finding(state, text, f"Start it: proofhouse manage {command}")
    if not silent:
        yield Finding(State.OK, "Every queue's worker and the scheduler answer.")
    if failed := backlog().failed:
        yield Finding(State.WARNING, f"Failed jobs: {failed}.", f"Retry them under {_JOBS_PAGE}.")


def _mail() -> Findings:
    if not settings.EMAIL_HOST:
        yield Finding(State.OK, "Off: notices appear on the site only. EMAIL_HOST turns it on.")
        return
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    try:
        with mail.get_connection():
            pass
    except SMTPAuthenticationError:
        advice = "Check EMAIL_HOST_USER and EMAIL_HOST_PASSWORD."
        yield Finding(State.FAULT, f"{server} refuses the login.", advice)
    except (OSError, ValueError) as error:
        advice = "Check the server, EMAIL_HOST, EMAIL_PORT, EMAIL_USE_TLS and EMAIL_USE_SSL."
        yield Finding(State.FAULT, f"{server} takes no mail: {error}", advice)
    else:
        yield _mail_held_up() or Finding(State.OK, f"{server} answers.")


def _mail_held_up() -> Finding | None:
    waiting = Job.objects.filter(name__in=names_on(Queue.MAIL), status=Status.QUEUED)
    try:
        job = waiting.exclude(error="").only("error").first()
    except Error:
        return None
    advice = "It is tried again by itself. If the server refused it, check EMAIL_FROM."
    return Finding(State.WARNING, f"A message is held up. {job.error}", advice) if job else None


def _signing_key() -> Findings:
    advice = "Check PROOFHOUSE_SIGNING_CERTIFICATE and its password, then retry the failed jobs."
    if problems := key_problems():
        yield from (Finding(State.FAULT, problem, advice) for problem in problems)
        return
    own = signing_key().cert
    assert own is not None
    ends = own.certificate.not_valid_after_utc
    text = f"It signs. Its certificate's last day is {ends:%Y-%m-%d}."
    if ends - timezone.now() < timedelta(days=30):
        yield Finding(State.WARNING, text, "Get a new one. Issued protocols stay valid.")
    else:
        yield Finding(State.OK, text)


def _disk() -> Findings:
    for folder in filter(None, [settings.DATA_DIR, settings.BACKUP_FOLDER]):
        present = next(path for path in (folder, *folder.parents) if path.exists())
        free = shutil.disk_usage(present).free
        text = f"{filesizeformat(free)} free for {folder}.".replace("\xa0", " ")
        if free >= _AMPLE_FREE_BYTES:
            yield Finding(State.OK, text)
        else:
            state = State.FAULT if free < _LEAST_FREE_BYTES else State.WARNING
            yield Finding(state, text, "Free some space, or move the folder to a larger disk.")


def _backup() -> Findings:
    last, scheduled = site.last_backup(), settings.BACKUP_FOLDER
    advice = "Set PROOFHOUSE_BACKUP_FOLDER, or run: proofhouse manage backup FOLDER/"
    if scheduled:
        advice = f"Look for the job site.backup under {_JOBS_PAGE}."
    if last is None:
        yield Finding(State.WARNING, "None has been made.", advice)
        return
    text = f"Made {timesince(last.at)} ago: {last.path}".replace("\xa0", " ")
    if timezone.now() - last.at > (2 * settings.BACKUP_EVERY if scheduled else timedelta(days=7)):
        yield Finding(State.FAULT if scheduled else State.WARNING, text, advice)
    elif not Path(last.path).exists():
        yield Finding(State.WARNING, text, "It is gone. Unless you moved it, make another.")
    else:
        yield Finding(State.OK, text)


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
