"""A whole site as real processes on loopback, for tests that kill things and for benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

ROOT = Path(__file__).resolve().parents[2]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=90, pause=0.05):
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s."
        time.sleep(pause)
    return result


class Site:
    """`postgres_url` is a server on which to make a scratch database; without one, SQLite.

    `root` holds the source to run.
    """

    def __init__(self, folder, postgres_url="", root=ROOT, **environment):
        self.root = root
        self.folder, self.port, self.token = Path(folder), free_port(), None
        self.url = f"http://127.0.0.1:{self.port}"
        self._processes = []
        self._postgres_url, self._database = postgres_url, f"proofhouse_{uuid.uuid4().hex}"
        self.environment = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "qa_site.settings",
            "PROOFHOUSE_DATA": str(self.folder / "data"),
            "PROOFHOUSE_JOB_SILENCE_SECONDS": "3",
            "DATABASE_URL": self._make_database() if postgres_url else "",
            "REDIS_URL": "",
            **environment,
        }

    def __enter__(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        return self

    def __exit__(self, *exception):
        for process in self._processes:
            process.kill()
            process.wait()
        if self._postgres_url:
            self._administer(f"DROP DATABASE {self._database} WITH (FORCE)")

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def manage(self, *arguments, check=True):
        command = [sys.executable, self.root / "manage.py", *arguments]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def spawn(self, *command, cwd=None):
        with (self.folder / "log").open("a") as log:
            process = subprocess.Popen(
                command, env=self.environment, cwd=cwd or self.root, stdout=log, stderr=log
            )
        self._processes.append(process)
        return process

    def serve(self, *arguments):
        """Start `serve` (pass "--workers=0" for the web server alone) and wait until it answers."""
        process = self.spawn(
            sys.executable, "manage.py", "serve", f"--port={self.port}", *arguments
        )
        self.wait_until_healthy(process)
        return process

    def wait_until_healthy(self, process):
        def is_healthy():
            assert process.poll() is None, self.log
            with suppress(OSError):
                return self.call("/healthz")[0] == 200

        wait_for(is_healthy, 180)

    def worker(self, *arguments):
        return self.spawn(sys.executable, "manage.py", "worker", *arguments)

    def add_user(self, name="staff", roles=("engineer", "inspector", "manager", "admin")):
        """Returns the user's token, which later calls then use."""
        options = [f"--role={role}" for role in roles]
        self.token = self.manage("adduser", name, *options, "--print-token").stdout.split()[-1]
        return self.token

    def call(self, path, body=None, headers=None):
        """GET, or POST if there is a body. Returns the status and the JSON or bytes."""
        path = urlsplit(path).path if path.startswith("http") else path
        request = urllib.request.Request(
            self.url + (path if path.startswith("/") else f"/api/v1/{path}"),
            data=json.dumps(body).encode() if isinstance(body, dict | list) else body,
            headers={
                "Authorization": f"Token {self.token}",
                "Content-Type": "application/json",
                **(headers or {}),
            },
        )
        try:
            response = _DIRECT.open(request, timeout=600)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
        is_json = response.headers.get_content_type() == "application/json"
        return response.status, json.loads(content) if is_json else content

    def ok(self, path, body=None, headers=None):
        status, content = self.call(path, body, headers)
        assert status in (200, 201), (status, content)
        return content

    def _make_database(self):
        self._administer(f"CREATE DATABASE {self._database}")
        return urlsplit(self._postgres_url)._replace(path=self._database).geturl()

    def _administer(self, sql):
        with psycopg.connect(self._postgres_url, autocommit=True) as server:
            server.execute(sql)


class RedisServer:
    """A Redis of the test's own, which keeps nothing when it is killed."""

    def __init__(self, site):
        self._site, self._port, self._process = site, free_port(), None
        site.environment["REDIS_URL"] = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = self._site.spawn("redis-server", *options)
        wait_for(self._answers)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def _answers(self):
        try:
            return redis.Redis("127.0.0.1", self._port).ping()
        except redis.ConnectionError:
            return False


@pytest.fixture
def site(tmp_path):
    """Not yet started; on the same kind of database as the rest of the run."""
    with Site(tmp_path, os.environ.get("TEST_DATABASE_URL", "")) as site:
        yield site


@pytest.fixture
def redis_server(site):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not on the PATH.")
    server = RedisServer(site)
    server.start()
    return server
