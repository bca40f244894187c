"""Sixteen stations at once on one running site: nothing is lost, doubled or decided twice."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.inspection.station_records import record
from tests.support.sites import Site, wait_for

pytestmark = pytest.mark.processes

STATIONS = 16
SAMPLE, REJECT = 32, 3


class Plant:
    """Its plan samples 32 units of each lot of 200, and rejects at the third defective."""

    def __init__(self, site):
        self.site, self._numbers = site, count()
        site.serve()
        site.add_user()
        self._type = site.ok("instrument-types/", {"code": "PB", "name": "Power board"})["id"]
        asked = {"instrument_type": self._type, "name": "In", "scheme": "mil_std_105e", "aql": 2.5}
        self._plan = site.ok("inspection-plans/", asked)["id"]
        wait_for(lambda: site.ok(f"inspection-plans/{self._plan}/")["status"] == "ready")
        site.ok(f"inspection-plans/{self._plan}/approve/", {})

    def start(self, supplier):
        lot = {"instrument_type": self._type, "number": f"L{next(self._numbers)}", "size": 200}
        lot_id = self.site.ok("lots/", lot | {"supplier": supplier})["id"]
        return self.site.ok("inspections/", {"lot": lot_id, "plan": self._plan})["id"]

    def send(self, inspection, run):
        file = SimpleUploadedFile("run.json", json.dumps(run).encode())
        body = encode_multipart(BOUNDARY, {"file": file})
        headers = {"Content-Type": MULTIPART_CONTENT}
        return self.site.call(f"inspections/{inspection}/import/", body, headers)

    def rows(self, path):
        return self.site.ok(path)["results"]


def at_once(work, each):
    with ThreadPoolExecutor(STATIONS) as stations:
        return list(stations.map(work, each))


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site"), os.environ.get("TEST_DATABASE_URL", "")) as site:
        yield Plant(site)
        site.manage("verify_records")


@pytest.mark.parametrize(("voltage", "verdict"), [(5.0, "accept"), (6.0, "reject")])
def test_stations_that_send_each_run_twice_race_for_one_sample(plant, voltage, verdict):
    inspection = plant.start(verdict)
    runs = [record(f"U{n // 2}", voltage) for n in range(2 * (SAMPLE + 4))]
    answers = at_once(lambda run: plant.send(inspection, run), runs)

    assert sorted(status for status, _answer in answers) == [201] * 2 * SAMPLE + [400] * 8
    taken = [r["dut_id"] for r, (_s, said) in zip(runs, answers, strict=True) if said.get("added")]
    results = plant.rows(f"inspections/{inspection}/results/")
    assert sorted(result["unit"] for result in results) == sorted(taken)
    assert [result["number"] for result in results] == list(range(1, SAMPLE + 1))
    now = plant.site.ok(f"inspections/{inspection}/")
    assert (now["verdict"], now["inspected"], now["decision"]["revision"]) == (verdict, SAMPLE, 1)
    assert now["decision"]["volume"] == (SAMPLE if verdict == "accept" else REJECT)


def test_one_suppliers_lots_started_and_rejected_at_once_all_count(plant):
    inspections = at_once(plant.start, ["Acme"] * STATIONS)
    rejecting = {"count": SAMPLE, "defectives": REJECT}
    at_once(lambda each: plant.site.ok(f"inspections/{each}/results/", rejecting), inspections)

    (series,) = (each for each in plant.rows("series/") if each["severity"] != "normal")
    assert len(plant.rows(f"series/{series['id']}/history/")) == STATIONS
    changes = sorted(plant.rows("severity-changes/"), key=lambda change: change["id"])
    assert [change["after"] for change in changes] == ["tightened", "discontinued"]
