"""Pages on a large plant, against the release: python -m benchmarks.pages [POSTGRESQL_URL]

The release builds a plant of 10,000 campaigns, 1,000,000 entries and 100,000 instruments (see
`benchmarks.plant`), and today's code migrates a copy of it. Both are served at once and asked in
turn, one request at a time over loopback, so that a change in the machine's speed hits both alike.

The dashboard, the lists and the campaign page must take at most half the release's median. The
other rows are for information. Every row must stay under 300 ms at the 95th percentile.

The dashboard keeps its count of failure modes until a failure or a card changes. One row logs a
failure before each request, and so shows the time with nothing kept.
"""

import shutil
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import psycopg
from psycopg.sql import SQL, Identifier

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table, seconds
from benchmarks.stacks import Stack, stacks
from tests.support.sites import Site

CAMPAIGNS = 10_000
RUNNING_ONE_IN = 5
MOST_RATIO, MOST_SECONDS = 0.5, 0.3

HALVED = {
    "Dashboard": "/dashboard/",
    "Its lower half, fetched next": "/dashboard/campaigns/",
    "Home, all roles": "/",
    "Campaigns": "/campaigns/",
    "Campaigns, running": "/campaigns/?verdict=continue",
    "Campaigns, search by serial": "/campaigns/?q=042-1",
    "A running campaign": "/campaigns/100/",
    "A decided campaign": "/campaigns/98/",
    "A journal": "/campaigns/98/journal/",
    "Protocols": "/protocols/",
    "Protocols, search by number": "/protocols/?q=0043-R1",
    "Failures": "/failures/",
    "Instruments": "/instruments/",
    "Due and overdue": "/calibrations/due/",
    "Calibrations": "/calibrations/",
    "Plans": "/plans/",
    "Audit trail": "/audit/",
}
AFTER_A_FAILURE = "Dashboard, after a new failure"
OTHERS = {
    AFTER_A_FAILURE: "/dashboard/",
    "A campaign's forecast and plots": "/campaigns/100/insight/",
    "API: dashboard": "dashboard/",
    "API: campaigns": "campaigns/",
    "API: instruments": "instruments/",
}

LOG_IN = """
from django.test import Client
from core.models.accounts import User
client = Client()
client.force_login(User.objects.get(username="staff"), "django.contrib.auth.backends.ModelBackend")
print(client.cookies["sessionid"].value)
"""


class Browser:
    """Somebody with every role, on a served plant."""

    def __init__(self, site: Site) -> None:
        self._site, self._running = site, iter(range(CAMPAIGNS, 100, -RUNNING_ONE_IN))
        site.serve("--workers=0")
        site.add_user(roles=("engineer", "inspector", "manager", "auditor", "admin"))
        self._session = site.manage("shell", "--command", LOG_IN).stdout.split()[-1]

    def time_for(self, name: str, path: str) -> float:
        if name == AFTER_A_FAILURE:
            campaign = next(self._running)
            failure = {"kind": "failure", "unit": f"{(campaign - 1) % 100:03}-0"}
            self._site.ok(f"campaigns/{campaign}/entries/", failure)
        return seconds(self._site.ok, path, None, {"Cookie": f"sessionid={self._session}"})


def rows(release: Browser, today: Browser, requests: int, only: str) -> Iterator[list[str]]:
    for name, path in (HALVED | OTHERS).items():
        if only.lower() not in name.lower():
            continue
        _warming, *turns = (
            (release.time_for(name, path), today.time_for(name, path)) for _ in range(requests + 1)
        )
        before, after = zip(*turns, strict=True)
        ratio, slow = median(after) / median(before), quantiles(after, n=20)[-1]
        met = slow < MOST_SECONDS and (ratio <= MOST_RATIO or name in OTHERS)
        times = map(duration, (median(before), median(after), slow))
        yield [name, *times, f"{ratio:.2f}", "half" if name in HALVED else "", outcome(met)]


@contextmanager
def plant(stack: Stack, release: Path, kept: Path | None) -> Iterator[Callable[[Site], None]]:
    """Has the release build the plant, unless it was kept. Gives what copies it into a site."""
    with ExitStack() as cleanup:
        home = kept or Path(cleanup.enter_context(TemporaryDirectory()))
        data = home / ("postgresql" if stack.postgres_url else "sqlite") / "data"
        database = f"proofhouse_{home.name.replace('-', '_')}"
        if stack.postgres_url and not kept:
            cleanup.callback(_administer, stack, "DROP DATABASE IF EXISTS {}", database)
        if not data.exists():
            with stack.site(release) as site:
                builder = site.spawn(sys.executable, "-m", "benchmarks.plant", str(CAMPAIGNS))
                assert not builder.wait(), site.log
                if stack.postgres_url:
                    _administer(stack, "CREATE DATABASE {} TEMPLATE {}", database, _database(site))
                shutil.copytree(site.environment["PROOFHOUSE_DATA"], data)
        yield partial(_copy, stack, data, database)


def _copy(stack: Stack, data: Path, database: str, site: Site) -> None:
    shutil.copytree(data, site.environment["PROOFHOUSE_DATA"])
    if stack.postgres_url:
        _administer(stack, "DROP DATABASE {}", _database(site))
        _administer(stack, "CREATE DATABASE {} TEMPLATE {}", _database(site), database)
    site.manage("migrate")
    if stack.postgres_url:
        with psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")  # as autovacuum would, soon after an upgrade


def _database(site: Site) -> str:
    return str(urlsplit(site.environment["DATABASE_URL"]).path.lstrip("/"))


def _administer(stack: Stack, statement: str, *databases: str) -> None:
    with psycopg.connect(stack.postgres_url, autocommit=True) as server:
        server.execute(SQL(statement).format(*map(Identifier, databases)))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("postgresql_url", nargs="?")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the plant for later runs")
    parser.add_argument("--requests", type=int, default=20, help="for each page and version")
    parser.add_argument("--only", default="", help="the pages with this in their name")
    options = parser.parse_args()
    with versions() as roots:
        for stack in stacks():
            with (
                plant(stack, roots["release"], options.keep) as copy_into,
                stack.site(roots["release"]) as release,
                stack.site(roots["today"]) as today,
            ):
                copy_into(release)
                copy_into(today)
                print_table(
                    f"Pages on {stack}",
                    (
                        *("page", "the release's median", "median", "95th percentile"),
                        *("ratio", "must be", "target"),
                    ),
                    rows(Browser(release), Browser(today), options.requests, options.only),
                )


if __name__ == "__main__":
    main()
