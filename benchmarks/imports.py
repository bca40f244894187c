"""A large import's time and memory: python -m benchmarks.imports [POSTGRESQL_URL] [--rows N]"""

from pathlib import Path

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table, seconds
from benchmarks.served import journal_upload, parser, served
from benchmarks.stacks import Stack, stacks

MOST_SHARE = 0.25
MOST_MEGABYTES = 300


def measure(stack: Stack, root: Path, rows: int) -> tuple[float, float]:
    """The seconds until the API answers, and the peak memory up to then."""
    with served(stack, root) as plant:
        plant.finish_jobs()
        return seconds(plant.upload, plant.campaign(), journal_upload(rows)), plant.peak_megabytes()


def main() -> None:
    rows = parser(__doc__, rows=100_000).parse_args().rows
    table = []
    with versions() as roots:
        for stack in stacks():
            before, held_before = measure(stack, roots["release"], rows)
            now, held = measure(stack, roots["today"], rows)
            share = f"{duration(now)}: {now / before:.2f}"
            quick, small = now <= MOST_SHARE * before, held < MOST_MEGABYTES
            table += [
                (stack, "Time", duration(before), share, MOST_SHARE, outcome(quick)),
                (
                    *(stack, "Peak memory", f"{held_before:.0f} MB", f"{held:.0f} MB"),
                    *(f"{MOST_MEGABYTES} MB", outcome(small)),
                ),
            ]
    headers = ("Database", "What", "Release", "Today", "Target", "Result")
    print_table(f"Importing {rows:,} rows", headers, table)


if __name__ == "__main__":
    main()
