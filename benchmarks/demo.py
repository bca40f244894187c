"""From the command to a demo that answers, against the release: python -m benchmarks.demo

Each version starts `serve --demo` in an empty folder, in turn, with its packages installed and its
bytecode compiled. Today's demo holds more, and uses a second core. It answers once every record and
verdict is there; its workers then write the last PDFs. It must then verify.
"""

import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table
from benchmarks.served import finish_jobs
from benchmarks.stacks import Stack, stacks

MOST_RATIO = 0.5
TURNS = 3


def times_to_start(stack: Stack, root: Path) -> tuple[float, float]:
    """Until it answers, and until no job is left."""
    with stack.site(root) as site:
        site.spawn(sys.executable, "-m", "compileall", "-q", "-x", r"/\.", ".").wait()
        started = perf_counter()
        site.serve("--demo")
        answered = perf_counter()
        site.add_user()
        finish_jobs(site)
        finished = perf_counter()
        site.manage("verify_records")
    return answered - started, finished - started


def main() -> None:
    rows = []
    with versions() as roots:
        for stack in stacks():
            turns = [
                (times_to_start(stack, roots["release"])[0], *times_to_start(stack, roots["today"]))
                for _ in range(TURNS)
            ]
            before, after, whole = map(median, zip(*turns, strict=True))
            times, ratio = map(duration, (before, after, whole)), after / before
            rows.append([stack, *times, f"{ratio:.2f}", outcome(ratio <= MOST_RATIO)])
    headers = ("database", "release", "today", "with every PDF", "ratio", "at most 0.5")
    print_table(f"Starting the demo, in the median of {TURNS}", headers, rows)


if __name__ == "__main__":
    main()
