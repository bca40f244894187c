"""Charts and suppliers at ten times the readings: python -m benchmarks.watching [POSTGRESQL_URL]

Two sites are served side by side and asked in turn, over loopback. See `benchmarks.inspected_lots`.
"""

import sys
from collections.abc import Iterator
from statistics import median

from benchmarks.pages import Browser
from benchmarks.report import duration, outcome, print_table
from benchmarks.stacks import stacks

SMALL, LARGE = 100_000, 1_000_000
REQUESTS = 20
MOST_RATIO = 2
PAGES = {
    "A characteristic's chart": "/control-charts/2/",
    "The chart of defectives": "/control-charts/1/",
    "Control charts": "/control-charts/",
    "A supplier": "/suppliers/1/",
    "Suppliers": "/suppliers/",
    "API: a chart's figures": "control-charts/2/figures/",
    "API: a supplier": "suppliers/1/",
}


def rows(small: Browser, large: Browser) -> Iterator[list[str]]:
    for name, path in PAGES.items():
        turns = [
            (small.time_for(name, path), large.time_for(name, path)) for _ in range(REQUESTS + 1)
        ]
        before, after = map(median, zip(*turns[1:], strict=True))
        ratio = after / before
        yield [
            name,
            duration(before),
            duration(after),
            f"{ratio:.2f}",
            outcome(ratio <= MOST_RATIO),
        ]


def main() -> None:
    for stack in stacks():
        with stack.site() as small, stack.site() as large:
            for site, readings in ((small, SMALL), (large, LARGE)):
                builder = site.spawn(
                    sys.executable, "-m", "benchmarks.inspected_lots", str(readings)
                )
                assert not builder.wait(), site.log
            headers = ("Page", f"{SMALL:,} readings", f"{LARGE:,}", "Ratio", "At most 2")
            print_table(f"Watching on {stack}", headers, rows(Browser(small), Browser(large)))


if __name__ == "__main__":
    main()
