import os
import signal
import socket
import sys
import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import DatabaseError, connection
from django.urls import reverse

from core import site
from core.jobs import Queue
from core.jobs.scheduling import keep_schedule
from core.models.accounts import User
from core.views.login import setup_code
from qa_site import folder_locks, migrating, workers
from qa_site.server import Server

_ALL_INTERFACES = ("0.0.0.0", "::")


class Command(BaseCommand):
    help = "Migrate, then run the web server, the workers and the scheduler until stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty site with a plant")
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument(
            "--workers",
            type=int,
            default=1,
            help="workers for plans and studies, beside one for protocols and one for large files; "
            "0 starts none",
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: sys.exit(0))
        listener = _bind(host, port)
        folder_locks.become_scheduler(settings.DATA_DIR)
        _answer_to(host, listener.getsockname()[1])
        _check_database()
        logins = {}
        if options["demo"]:
            logins = self._prepare_demo(has_workers=options["workers"] > 0)
        else:
            migrating.migrate_apart()
        workers.warn_of_certificate(self.stderr.write)
        queues = [Queue.DOCUMENTS, Queue.BULK] + [Queue.COMPUTE] * options["workers"]
        stopped = threading.Event()
        with workers.supervised(queues if options["workers"] > 0 else [], stopped):
            threading.Thread(target=keep_schedule, args=[stopped], daemon=True).start()
            server = Server(get_internal_wsgi_application(), listener)
            self._greet(logins)
            connection.close()
            server.run()

    def _prepare_demo(self, has_workers: bool) -> dict[str, str]:
        from qa_site import demo

        demo.haste.make_tables()
        migrating.migrate()
        return demo.prepare(self._say, has_workers=has_workers)

    def _greet(self, logins: dict[str, str]) -> None:
        lines = [f"Proofhouse is running at {settings.SITE_URL}/", f"Data: {settings.DATA_DIR}"]
        if logins:
            lines += ["", "Demo logins (new passwords at every start):"]
            lines += [f"  {name:<10} {password}" for name, password in logins.items()]
        elif site.is_demo():
            lines += ["", "This folder holds the demo, and --demo prints new logins for it."]
            lines += ["For an empty site, set PROOFHOUSE_DATA to another folder."]
        if not User.objects.exists():
            link = f"{settings.SITE_URL}{reverse('setup')}?code={setup_code()}"
            lines += ["", f"Create the first admin account: {link}"]
        self._say("\n".join([*lines, "", "Ctrl-C stops it."]))

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _bind(host: str, port: int) -> socket.socket:
    """Take the port before any slow work, so that a clash shows at once."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    if os.name == "posix":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try --port.") from error
    return listener


def _check_database() -> None:
    try:
        connection.introspection.table_names()
    except DatabaseError as error:
        name, cause = connection.settings_dict["NAME"], str(error).partition("\n")[0]
        raise CommandError(f"Cannot open the database {name}: {cause}") from error


def _answer_to(host: str, port: int) -> None:
    """Without PROOFHOUSE_URL, the site's address is the one that it listens on."""
    if os.environ.get("PROOFHOUSE_URL"):
        return
    if host in _ALL_INTERFACES:
        name, allowed = socket.gethostname(), "*"
    else:
        name = allowed = f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append(allowed)
    settings.SITE_URL = os.environ["PROOFHOUSE_URL"] = f"http://{name}:{port}"
