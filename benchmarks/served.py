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

    def inspection(self, sample_size: int) -> str:
        """Of a whole lot, with one characteristic."""
        kind = self.site.ok("instrument-types/", {"code": "PB", "name": "Power board"})["id"]
        asked = {
            "instrument_type": kind,
            "name": "Every unit",
            "scheme": "contract",
            "table": [{"sample_size": sample_size, "accept": 100}],
            "characteristics": [{"name": "voltage", "unit": "V", "lower": 4.75, "upper": 5.25}],
        }
        plan = self.site.ok("inspection-plans/", asked)["id"]
        self.finish_jobs()
        self.site.ok(f"inspection-plans/{plan}/approve/", {})
        lot = self.site.ok("lots/", {"instrument_type": kind, "number": "L1", "size": sample_size})
        started = self.site.ok("inspections/", {"lot": lot["id"], "plan": plan})
        return f"inspections/{started['id']}/"

    def upload(self, collection: str, body: bytes) -> None:
        headers = {"Content-Type": "multipart/form-data; boundary=cut"}
        self.site.ok(f"{collection}import/", body, headers)

    def login(self) -> dict[str, str]:
        """The headers that a logged-in browser sends."""
        return {
            "Cookie": f"sessionid={self.site.manage('shell', '-c', _LOG_IN).stdout.split()[-1]}"
        }

    def finish_jobs(self) -> None:
        finish_jobs(self.site)

    def peak_megabytes(self) -> float:
        """Of the web server or of a worker, whichever has held more. Linux only."""
        lists = Path(f"/proc/{self.server.pid}/task").glob("*/children")
        processes = [self.server.pid, *(pid for path in lists for pid in path.read_text().split())]
        states = "".join(Path(f"/proc/{pid}/status").read_text() for pid in processes)
        return max(map(int, re.findall(r"VmHWM:\s*(\d+)", states))) / 1024


def finish_jobs(site: Site) -> None:
    waiting = ("jobs/?status=queued&page_size=1", "jobs/?status=running&page_size=1")
    wait_for(lambda: not any(site.ok(path)["count"] for path in waiting), 900, 0.25)


@contextmanager
def served(stack: Stack, root: Path) -> Iterator[Served]:
    with stack.site(root) as site:
        yield Served(site)


def journal_upload(rows: int) -> bytes:
    """Stretches of up to 400 hours, of which one in a hundred ends in failure."""
    draw = random.Random(rows)
    lines = (
        f"A1,{draw.uniform(1, 400):.1f},{'yes' if draw.random() < 0.01 else 'no'}\n"
        for _ in range(rows)
    )
    return _upload("unit,hours,failed", lines)


def calibrations_upload(rows: int) -> bytes:
    """Five yearly calibrations of each instrument, of which one in twenty fails."""
    draw = random.Random(rows)
    lines = (
        f"DM-6,M-{row // 5},{2020 + row % 5}-03-15,"
        f"{'fail' if draw.random() < 0.05 else 'pass'},C-{row}\n"
        for row in range(rows)
    )
    return _upload("type,instrument,date,result,certificate", lines)


def instruments_upload(rows: int, location: str, calibrated: str) -> bytes:
    lines = (f"PG-16,G-{row},{location} {row % 50},{calibrated},12\n" for row in range(rows))
    return _upload("type,serial,location,last calibration,interval months", lines)


def results_upload(rows: int) -> bytes:
    draw = random.Random(rows)
    return _upload("unit,voltage", (f"B-{n},{draw.gauss(5, 0.06):.4f}\n" for n in range(rows)))


def _upload(heading: str, lines: Iterator[str]) -> bytes:
    """A multipart body."""
    part = 'Content-Disposition: form-data; name="file"; filename="rows.csv"'
    return f"--cut\r\n{part}\r\n\r\n{heading}\n{''.join(lines)}\r\n--cut--\r\n".encode()


def parser(description: str | None, **sizes: int) -> ArgumentParser:
    """With an option for each of the `sizes`."""
    arguments = ArgumentParser(description=description)
    arguments.add_argument("postgresql_url", nargs="?", help="to run on that database too")
    for name, default in sizes.items():
        option = f"--{name.replace('_', '-')}"
        arguments.add_argument(option, type=int, default=default, help="default: %(default)s")
    return arguments
