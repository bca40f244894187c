import json
import os
import re
import subprocess
import sys
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.models.audit import AuditEvent
from core.services.accounts import issue_token
from inspection.models.watching import Subgroup
from inspection.queries.inspections import counted_readings
from inspection.services.lots import dispose_of_lot
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, staff
from tests.inspection.station_records import measured, phase, record, zipped
from tests.support.sites import ROOT

SIX = {
    "pass.json": record("B-1", 5.02),
    "fail.json": record("B-2", 5.31),
    "marginal.json": record("B-3", 5.22, marginal=True),
    "error.json": record(
        "B-4", 4.98, outcome="ERROR", outcome_details=[{"description": "The meter is silent."}]
    ),
    "nan.json": record("B-5", "nan"),
    "repeated.json": record(
        "B-6",
        phases=[
            phase("supply", "SKIP", "REPEAT", voltage=measured(4.61, "FAIL")),
            phase(voltage=measured(5.01)),
        ],
    ),
}


@pytest.fixture
def inspection(db):
    return an_inspection(a_plan(characteristics=[VOLTAGE]))


@pytest.fixture
def send(api, inspector):
    client = api(inspector)

    def send(target, content, **fields):
        path = "station-records/" if target is None else f"inspections/{target.pk}/import/"
        content = content if isinstance(content, bytes) else json.dumps(content).encode()
        file = SimpleUploadedFile("upload", content)
        return client.post(path, {"file": file, **fields}, format="multipart")

    return send


def counts(answer):
    assert answer.status_code == 201, answer.json()
    return [answer.json()[name] for name in ("added", "duplicates", "inspected", "defectives")]


@pytest.mark.parametrize("characteristics", [[], [VOLTAGE]])
def test_six_kinds_of_run_and_the_same_again(send, characteristics):
    inspection = an_inspection(a_plan(characteristics=characteristics))
    answer = send(inspection, zipped(SIX))
    assert counts(answer) == [6, 0, 5, 2]
    assert "B-4: The run ended with ERROR. The meter is silent." in answer.json()["notes"]
    unit, voltages = counted_readings(inspection)["voltage"]
    assert (unit, len(voltages), sum(voltages) / 4) == ("V", 4, Decimal("5.14"))

    events = AuditEvent.objects.count()
    assert counts(send(inspection, zipped(SIX))) == [0, 6, 5, 2]
    assert counts(send(inspection, SIX["fail.json"])) == [0, 1, 5, 2]
    assert AuditEvent.objects.count() == events


def test_a_retest_never_replaces_the_first_judged_run(send, inspection):
    assert counts(send(inspection, record(outcome="ABORTED"))) == [1, 0, 0, 0]
    assert counts(send(inspection, record(voltage=5.0, second=9))) == [1, 0, 1, 0]
    assert counts(send(inspection, record(voltage=5.4, second=5))) == [1, 0, 1, 1]
    assert counts(send(inspection, record(voltage=5.0, second=20))) == [1, 0, 1, 1]


def test_the_plans_limits_decide_either_way(send):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE | {"lower": 5, "upper": 5.5}]))
    assert counts(send(inspection, record("B-1", 5.4))) == [1, 0, 1, 0]
    assert counts(send(inspection, record("B-2", 4.9))) == [1, 0, 2, 1]
    assert counts(send(inspection, record("B-3", phases=[phase("empty")]))) == [1, 0, 2, 1]


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (b'{"dut_id": ', "bad.json: The JSON is broken"),
        (
            record("B-9", phases=[phase(voltage=measured(5020, unit="mV"))]),
            "bad.json: voltage: The reading is in mV",
        ),
    ],
)
def test_one_bad_record_keeps_the_whole_archive_out(send, inspection, bad, words):
    answer = send(inspection, zipped(SIX | {"bad.json": bad}))
    assert answer.status_code == 400
    assert words in answer.json()["file"][0]
    assert not inspection.results.exists()


def test_more_units_than_the_sample_are_refused(send):
    inspection = an_inspection(a_plan(scheme="contract", table=[{"sample_size": 2, "accept": 0}]))
    answer = send(inspection, [record(f"B-{n}", second=n) for n in range(3)])
    assert "record 3: The sample of 2 is full" in answer.json()["file"][0]


def test_a_station_finds_its_inspection_by_the_lots_number(send, inspection):
    number = inspection.lot.number
    assert counts(send(None, record("B-1"), lot=number)) == [1, 0, 1, 0]
    assert counts(send(None, record("B-2", lot=number.lower()), lot_key="lot")) == [1, 0, 2, 0]
    assert "No inspection of lot" in send(None, record(), lot="other").json()["lot"][0]
    assert "has no" in send(None, record(), lot_key="lot").json()["file"][0]
    assert "It is of lot" in send(inspection, record(lot="X"), lot_key="lot").json()["file"][0]

    second = an_inspection(a_plan(name="Visual"), inspection.lot)
    assert "Several inspections" in send(None, record(), lot=number).json()["plan"][0]
    assert send(None, record(), lot=number, plan=second.plan_id).json()["inspection"] == second.pk


def test_the_manuals_station_runs_on_real_openhtf_and_outlasts_a_refusal(live_server, tmp_path):
    callback, station = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/stations.md").read_text("utf-8"), re.S
    )
    (tmp_path / "proofhouse_output.py").write_text(callback)
    (tmp_path / "station.py").write_text(station)
    table = [{"sample_size": 3, "accept": 1}]
    inspection = an_inspection(a_plan(scheme="contract", table=table, characteristics=[VOLTAGE]))

    def run(token, typed):
        settings = {"SITE": live_server.url, "TOKEN": token, "LOT": inspection.lot.number}
        subprocess.run(
            [sys.executable, "station.py"],
            input=typed.replace(" ", "\n") + "\n\n",
            env=os.environ | settings | {"no_proxy": "localhost,127.0.0.1"},
            cwd=tmp_path,
            text=True,
            check=True,
            timeout=120,
        )
        inspection.refresh_from_db()
        return len(list((tmp_path / "outbox").iterdir()))

    assert (run("revoked", "B-1 5.02"), inspection.result_count) == (1, 0)
    token = issue_token(None, staff("inspector"), "bench")[1]
    assert run(token, "B-2 5.31 B-2 5.0 B-3 unreadable B-3 4.9") == 0
    assert (inspection.result_count, inspection.inspected, inspection.defectives) == (5, 3, 1)
    assert inspection.verdict == "accept"
    assert counted_readings(inspection)["voltage"][1] == [*map(Decimal, ("5.02", "5.31", "4.9"))]


def test_a_reworked_lot_takes_no_old_run_and_stays_off_the_charts(send):
    first = an_inspection(a_plan(scheme="contract", table=[{"sample_size": 1, "accept": 0}]))
    assert send(first, record(voltage=5.3)).json()["verdict"] == "reject"
    dispose_of_lot(staff("manager"), first.lot, "rework", "Trimmed.")
    first.lot.refresh_from_db()
    second = an_inspection(first.plan, first.lot)
    assert counts(send(None, record(voltage=5.3), lot=first.lot.number)) == [0, 1, 0, 0]
    assert send(second, record(second=600)).json()["verdict"] == "accept"
    assert set(Subgroup.objects.values_list("inspection", flat=True)) == {first.pk}
