"""16 test stations at once, against a bare insert: python -m benchmarks.stations [POSTGRESQL_URL]

Each posts one record a request to a real web server on loopback.
"""

import json
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from statistics import median
from typing import Any

from benchmarks.report import outcome, print_table, seconds
from benchmarks.stacks import stacks
from tests.inspection.station_records import measured, phase, record
from tests.support.sites import Site, wait_for

STATIONS = 16
REQUESTS = 160
ROUNDS = 3
NAMES = ("voltage", "loaded", "standby")

Request = tuple[str, Any, dict[str, str]]


class Line:
    """A served site, with a plan whose sample no round fills."""

    def __init__(self, site: Site) -> None:
        self.site, self._numbers = site, count(1)
        site.serve("--workers=0")
        site.add_user()
        self._type = site.ok("instrument-types/", {"code": "PB", "name": "Power board"})["id"]
        limits = [{"name": name, "unit": "V", "lower": 4.75, "upper": 5.25} for name in NAMES]
        asked = {"scheme": "mil_std_105e", "aql": 1, "characteristics": limits}
        plan = site.ok(
            "inspection-plans/", {"instrument_type": self._type, "name": "Final", **asked}
        )
        self._plan, worker = plan["id"], site.worker()
        wait_for(lambda: site.ok(f"inspection-plans/{self._plan}/")["status"] == "ready")
        site.ok(f"inspection-plans/{self._plan}/approve/", {})
        worker.kill()
        worker.wait()

    def inspection(self) -> str:
        lot = {"instrument_type": self._type, "number": f"L{next(self._numbers)}", "size": 600_000}
        asked = {"lot": self.site.ok("lots/", lot)["id"], "plan": self._plan}
        return f"inspections/{self.site.ok('inspections/', asked)['id']}/import/"

    def upload(self, path: str) -> Request:
        phases = [phase(name, **{name: measured(5.01)}) for name in NAMES]
        logs = [{"level": 10, "message": "Executing the phase. " * 5}] * 30
        run = json.dumps(record(f"B-{next(self._numbers)}", phases=phases, log_records=logs))
        part = 'Content-Disposition: form-data; name="file"; filename="record.json"'
        body = f"--cut\r\n{part}\r\n\r\n{run}\r\n--cut--\r\n".encode()
        return path, body, {"Content-Type": "multipart/form-data; boundary=cut"}

    def rate(self, requests: list[Request]) -> float:
        """Any answer but 201 raises."""
        with ThreadPoolExecutor(STATIONS) as pool:
            return len(requests) / seconds(lambda: list(pool.map(self._post, requests)))

    def _post(self, request: Request) -> None:
        self.site.ok(*request)


def rows(line: Line) -> Iterator[tuple[str, str, str]]:
    bare: Request = ("bare/", {"role": "admin", "subject": "Bare", "body": "Bare", "url": "/"}, {})
    own = [line.inspection() for _ in range(STATIONS)]

    def rate(paths: list[str]) -> float:
        return line.rate([line.upload(paths[turn % len(paths)]) for turn in range(REQUESTS)])

    rounds = [(line.rate([bare] * REQUESTS), rate(own[:1]), rate(own)) for _ in range(ROUNDS)]
    floor, *rates = map(median, zip(*rounds, strict=True))
    for where, each in zip(("one inspection", "an inspection each"), rates, strict=True):
        figures = f"{each:.0f}/s against {floor:.0f}/s: {each / floor:.2f}"
        yield f"16 stations, {where}", figures, outcome(3 * each >= floor)


def main() -> None:
    for stack in stacks():
        with stack.site(DJANGO_SETTINGS_MODULE="benchmarks.bare_site.settings") as site:
            headers = ("What", "Against a bare insert", "At least 1/3")
            print_table(f"Test stations on {stack}", headers, rows(Line(site)))


if __name__ == "__main__":
    main()
