"""How long others wait beside long work: python -m benchmarks.stalls [POSTGRESQL_URL] [--rows N]

One client reads and one logs entries in another campaign, each ten times a second. The release
gets fewer rows unless --release-rows says otherwise, as it would take a quarter of an hour.
With --release-rows 0 it is left out, and `--without xlsx` leaves out the work with that word.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

from benchmarks.release import versions
from benchmarks.report import duration, outcome, print_table, seconds
from benchmarks.served import (
    RUN,
    Served,
    calibrations_upload,
    instruments_upload,
    journal_upload,
    parser,
    results_upload,
    served,
)
from benchmarks.stacks import stacks
from tests.support.sites import Site

LONGEST_READ, LONGEST_ENTRY = 1, 3
PAUSE_SECONDS = 0.1
LARGEST_SAMPLE = 100_000
NOT_IN_THE_RELEASE = ["calibrations", "instruments", "results"]
"""It has no lots, and takes no types from a file."""


class Waits(NamedTuple):
    longest: float
    failed: int
    answered: int


def keep_calling(site: Site, paths: list[str], body: Any, done: threading.Event) -> Waits:
    longest, failed, answered = 0.0, 0, 0
    for path in cycle(paths):
        started = time.perf_counter()
        try:
            is_answered = site.call(path, body)[0] in (200, 201)
        except OSError:
            is_answered = False
        longest = max(longest, time.perf_counter() - started)
        failed, answered = failed + (not is_answered), answered + is_answered
        if done.wait(PAUSE_SECONDS):
            break
    return Waits(longest, failed, answered)


def long_work(plant: Served, rows: int) -> dict[str, Callable[[], Any]]:
    campaign, browser = plant.campaign(), plant.login()
    sample = min(rows, LARGEST_SAMPLE)

    def load(collection: str, body: bytes) -> None:
        plant.upload(collection, body)
        plant.finish_jobs()

    def export(page: str, file_format: str) -> None:
        content = plant.site.ok(f"/{page}?export={file_format}", None, browser)
        assert len(content) > 10 * rows, "This is not the whole list."

    return {
        "Import a journal, and its protocol": partial(load, campaign, journal_upload(rows)),
        "Export the journal as CSV": partial(export, f"{campaign}journal/", "csv"),
        "Export the journal as XLSX": partial(export, f"{campaign}journal/", "xlsx"),
        "Import calibrations": partial(load, "calibrations/", calibrations_upload(rows)),
        "Export the calibrations as CSV": partial(export, "calibrations/", "csv"),
        "Import new instruments": lambda: load(
            "instruments/", instruments_upload(rows, "Room", "2023-03-15")
        ),
        "Import those instruments, each moved and calibrated": lambda: load(
            "instruments/", instruments_upload(rows, "Hall", "2024-03-15")
        ),
        f"Import a lot's {sample:,} results, and its protocol": lambda: load(
            plant.inspection(sample), results_upload(sample)
        ),
        "verify_records": partial(plant.site.manage, "verify_records"),
        "Backup": partial(plant.site.manage, "backup", plant.site.folder),
    }


def measure(plant: Served, rows: int, left_out: list[str]) -> Iterator[tuple[object, ...]]:
    other = plant.campaign()
    reads = ["/healthz", "instrument-types/", "campaigns/", f"{other}entries/?page_size=25"]
    for name, work in long_work(plant, rows).items():
        if any(word.lower() in name.lower() for word in left_out):
            continue
        done = threading.Event()
        with ThreadPoolExecutor(2) as pool:
            reader = pool.submit(keep_calling, plant.site, reads, None, done)
            writer = pool.submit(keep_calling, plant.site, [f"{other}entries/"], RUN, done)
            try:
                took = seconds(work)
            finally:
                done.set()
        read, entry = reader.result(), writer.result()
        failed = read.failed + entry.failed
        met = read.longest <= LONGEST_READ and entry.longest <= LONGEST_ENTRY and not failed
        yield (
            *(f"{rows:,}", name, duration(took), duration(read.longest), duration(entry.longest)),
            *(f"{failed} of {failed + read.answered + entry.answered}", outcome(met)),
        )


def main() -> None:
    arguments = parser(__doc__, rows=250_000, release_rows=25_000)
    arguments.add_argument("--without", action="append", default=[], metavar="WORD")
    options = arguments.parse_args()
    sizes = {"release": min(options.rows, options.release_rows), "today": options.rows}
    headers = ("Rows", "Work", "It took", "Longest read", "Longest entry", "Failed", "Result")
    with versions() as roots:
        for stack in stacks():
            for version in filter(sizes.get, roots):
                left_out = options.without + NOT_IN_THE_RELEASE * (version == "release")
                with served(stack, roots[version]) as plant:
                    title = f"Waits on {stack}: {version}"
                    print_table(title, headers, measure(plant, sizes[version], left_out))
    print(f"\nTarget: no read over {LONGEST_READ} s, no entry over {LONGEST_ENTRY} s, none fails.")


if __name__ == "__main__":
    main()
