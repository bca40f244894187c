"""What an entry costs: in a long journal, dated back, and under 16 writers.

    python -m benchmarks.journal [POSTGRESQL_URL]

Each database gets a real web server on loopback.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from statistics import median
from typing import Any

from benchmarks.report import duration, outcome, print_table, seconds
from benchmarks.stacks import stacks
from tests.site.main_job import approved_plan
from tests.support.sites import Site

WRITERS = 16
REQUESTS = 160
ROUNDS = 3
RUN = {"kind": "run", "hours": 0.5}

Row = tuple[str, str, str, str]


class Plant:
    """A served site with a sequential plan that none of these journals brings to its boundary."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.web = site.serve("--workers=0")
        site.add_user()
        self.plan = approved_plan(site, method="sequential", acceptable=2e4, rejectable=1e4)

    def campaign(self, entries: int = 0) -> str:
        body = {"plan": self.plan, "name": "Benchmark", "units": ["A1"]}
        path = f"campaigns/{self.site.ok('campaigns/', body)['id']}/"
        if entries:
            self.site.ok(f"{path}entries/", [RUN] * entries)
        return path


def entry_cost(plant: Plant) -> Iterator[Row]:
    paths = [f"{plant.campaign(entries)}entries/" for entries in (100, 10_000)]
    turns = [[seconds(plant.site.ok, path, RUN) for path in paths] for _ in range(40)]
    short, long = map(median, zip(*turns, strict=True))
    measured = f"{duration(long)} against {duration(short)}: {long / short:.2f}×"
    yield "An entry after 10,000, against after 100", measured, "2×", outcome(long <= 2 * short)
    path, now = f"{plant.campaign()}entries/", datetime.now(UTC)

    def dated(minutes_ago: float) -> dict[str, Any]:
        return RUN | {"hours": 0.1, "at": (now - timedelta(minutes=minutes_ago)).isoformat()}

    plant.site.ok(path, [dated(1000 + 60 * hours) for hours in range(10_000, 0, -1)])
    pairs = ((dated(990 - 20 * turn), dated(7 * 1440 + 60 * turn + 10)) for turn in range(40))
    turns = [[seconds(plant.site.ok, path, entry) for entry in pair] for pair in pairs]
    current, late = map(median, zip(*turns, strict=True))
    measured = f"{duration(late)} against {duration(current)}: {late / current:.2f}×"
    yield (
        "An entry dated a week back, against a current one",
        measured,
        "3×",
        outcome(late <= 3 * current),
    )


def writers(plant: Plant) -> Iterator[Row]:
    def rate(paths: list[str], body: dict[str, Any]) -> float:
        """Any answer but 201 raises."""
        turns = [paths[turn % len(paths)] for turn in range(REQUESTS)]
        with ThreadPoolExecutor(WRITERS) as pool:
            return REQUESTS / seconds(
                lambda: list(pool.map(lambda p: plant.site.ok(p, body), turns))
            )

    bare = {"role": "admin", "subject": "Bare", "body": "Bare", "url": "/"}
    own = [f"{plant.campaign(20)}entries/" for _ in range(WRITERS)]
    rounds = [(rate(["bare/"], bare), rate(own[:1], RUN), rate(own, RUN)) for _ in range(ROUNDS)]
    floor, *rates = map(median, zip(*rounds, strict=True))
    for where, each in zip(("one campaign", "a campaign each"), rates, strict=True):
        measured = f"{each:.0f}/s against {floor:.0f}/s: {each / floor:.2f}"
        yield (
            f"16 writers, {where}, against a bare insert",
            measured,
            "1/3",
            outcome(3 * each >= floor),
        )


def main() -> None:
    for stack in stacks():
        with stack.site(DJANGO_SETTINGS_MODULE="benchmarks.bare_site.settings") as site:
            plant = Plant(site)
            rows = (row for part in (entry_cost, writers) for row in part(plant))
            print_table(f"The journal on {stack}", ("What", "Measured", "Target", "Result"), rows)


if __name__ == "__main__":
    main()
