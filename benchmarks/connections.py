"""Active clients among idle connections: python -m benchmarks.connections [POSTGRESQL_URL]

Each active client keeps its connection, and logs an entry after every three reads. A request
counts as unanswered after 15 s, and its client then gives up.
"""

import json
import resource
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from http.client import HTTPConnection, HTTPException
from statistics import median

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table
from benchmarks.served import RUN, Served, parser, served
from benchmarks.stacks import stacks
from tests.support.sites import Site

PATIENCE_SECONDS = 15


def client(site: Site, requests: int, campaign: str) -> list[float]:
    """The seconds that each answered request took."""
    headers = {"Authorization": f"Token {site.token}", "Content-Type": "application/json"}
    calls = [("GET", path, None) for path in ("instrument-types/", campaign, f"{campaign}entries/")]
    calls.append(("POST", f"{campaign}entries/", json.dumps(RUN)))
    times = []
    with closing(HTTPConnection("127.0.0.1", site.port, PATIENCE_SECONDS)) as connection:
        for number in range(requests):
            method, path, body = calls[number % len(calls)]
            started = time.perf_counter()
            try:
                connection.request(method, f"/api/v1/{path}", body, headers)
                response = connection.getresponse()
                response.read()
            except (OSError, HTTPException):
                break
            if response.status in (200, 201):
                times.append(time.perf_counter() - started)
    return times


def measure(plant: Served, idle: int, active: int, requests: int) -> tuple[str, ...]:
    campaigns = [plant.campaign() for _ in range(active)]
    with ExitStack() as connections, ThreadPoolExecutor(active) as pool:
        for _ in range(idle):
            waiting = connections.enter_context(socket.socket())
            waiting.setblocking(False)
            waiting.connect_ex(("127.0.0.1", plant.site.port))
        work = partial(client, plant.site, requests)
        times = [took for each in pool.map(work, campaigns) for took in each]
    waits = (duration(of(times)) if times else "none" for of in (median, max))
    sent = active * requests
    return f"{len(times)} of {sent}", *waits, outcome(len(times) == sent)


def main() -> None:
    options = parser(__doc__, idle=1000, active=50, requests=12).parse_args()
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, options.idle + 500), hard))
    table = []
    with versions() as roots:
        for stack in stacks():
            for version, root in roots.items():
                with served(stack, root) as plant:
                    figures = measure(plant, options.idle, options.active, options.requests)
                    table.append((stack, version, *figures))
    print_table(
        f"{options.active} active clients among {options.idle:,} idle connections",
        ("Database", "Code", "Answered", "Median wait", "Longest wait", "Result"),
        table,
    )


if __name__ == "__main__":
    main()
