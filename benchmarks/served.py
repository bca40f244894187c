"""A whole site with large journals, for the benchmarks that load one."""

import random
import re
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.stacks import Stack
from tests.site import main_job as job
from tests.support.sites import Site, wait_for

RUN = {"kind": "run", "hours": 0.5}
_LOG_IN = """
from django.test import Client
from core.models.accounts import User
client = Client()
client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")
print(client.cookies["sessionid"].value)
"""


class Served:
    """`serve` as users start it, with a sequential plan for the campaigns."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.server = site.serve()
        site.add_user()
        plan = job.request_plan(site, method="sequential", acceptable=2e4, rejectable=1e4)
        self.plan = job.computed(site, plan)["id"]
        site.ok(f"plans/{self.plan}/approve/", {})

    def campaign(self) -> str:
        body = {"plan": self.plan, "name": "Benchmark", "units": ["A1"]}
        return f"campaigns/{self.site.ok('campaigns/', body)['id']}/"

    def upload(self, campaign: str, body: bytes) -> None:
        headers = {"Content-Type": "multipart/form-data; boundary=cut"}
        self.site.ok(f"{campaign}import/", body, headers)

    def login(self) -> dict[str, str]:
        """The headers that a logged-in browser sends."""
        return {
            "Cookie": f"sessionid={self.site.manage('shell', '-c', _LOG_IN).stdout.split()[-1]}"
        }

    def finish_jobs(self) -> None:
        waiting = ("jobs/?status=queued&page_size=1", "jobs/?status=running&page_size=1")
        wait_for(lambda: not any(self.site.ok(path)["count"] for path in waiting), 900, 0.25)

    def peak_megabytes(self) -> float:
        """Of the web server or of a worker, whichever has held more. Linux only."""
        lists = Path(f"/proc/{self.server.pid}/task").glob("*/children")
        processes = [self.server.pid, *(pid for path in lists for pid in path.read_text().split())]
        states = "".join(Path(f"/proc/{pid}/status").read_text() for pid in processes)
        return max(map(int, re.findall(r"VmHWM:\s*(\d+)", states))) / 1024


@contextmanager
def served(stack: Stack, root: Path) -> Iterator[Served]:
    with stack.site(root) as site:
        yield Served(site)


def journal_upload(rows: int) -> bytes:
    """A multipart body: stretches of up to 400 hours, of which one in a hundred ends in failure."""
    draw = random.Random(rows)
    lines = (
        f"A1,{draw.uniform(1, 400):.1f},{'yes' if draw.random() < 0.01 else 'no'}\n"
        for _ in range(rows)
    )
    part = 'Content-Disposition: form-data; name="file"; filename="journal.csv"'
    return f"--cut\r\n{part}\r\n\r\nunit,hours,failed\n{''.join(lines)}\r\n--cut--\r\n".encode()


def parser(description: str | None, **sizes: int) -> ArgumentParser:
    """With an option for each of the `sizes`."""
    arguments = ArgumentParser(description=description)
    arguments.add_argument("postgresql_url", nargs="?", help="to run on that database too")
    for name, default in sizes.items():
        option = f"--{name.replace('_', '-')}"
        arguments.add_argument(option, type=int, default=default, help="default: %(default)s")
    return arguments
