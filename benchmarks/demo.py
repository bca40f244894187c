"""From the command to a demo that answers, against the release: python -m benchmarks.demo

Each version starts `serve --demo` in an empty folder, in turn, with its packages installed and its
bytecode compiled. Today's demo holds more, and uses a second core. It must then verify.
"""

import sys
from pathlib import Path

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table, seconds
from benchmarks.stacks import Stack, stacks

MOST_RATIO = 0.5


def time_to_start(stack: Stack, root: Path) -> float:
    with stack.site(root) as site:
        site.spawn(sys.executable, "-m", "compileall", "-q", "-x", r"/\.", ".").wait()
        taken = seconds(site.serve, "--demo")
        site.manage("verify_records")
    return taken


def main() -> None:
    rows = []
    with versions() as roots:
        for stack in stacks():
            before, after = (time_to_start(stack, root) for root in roots.values())
            times, ratio = map(duration, (before, after)), after / before
            rows.append([stack, *times, f"{ratio:.2f}", outcome(ratio <= MOST_RATIO)])
    print_table("Starting the demo", ("database", "release", "today", "ratio", "at most 0.5"), rows)


if __name__ == "__main__":
    main()
