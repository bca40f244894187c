import copy
import json
from contextlib import suppress
from decimal import Decimal

import pytest

from core.engine.errors import InputError
from inspection.engine.judging import Characteristic
from inspection.engine.stations import files
from inspection.engine.stations.counting import count_run, particulars
from inspection.engine.stations.records import RecordError, read_run
from inspection.engine.stations.validators import limits_of
from tests.inspection.station_records import WIDE, measured, phase, record, zipped

WIDER = [Characteristic("Voltage", "V", Decimal("4.5"), Decimal("5.5"))]
HIGH = phase(voltage=measured(5.3, "FAIL"))
BROKE_OFF = phase("output", "ERROR", {"exc_val": "no answer"}, ripple=measured(None, "UNSET"))


@pytest.mark.parametrize(
    ("texts", "limits"),
    [
        (["x <= 50"], (None, "50")),
        (["-1e-05 <= x"], ("-0.00001", None)),
        ([WIDE], ("4.75", "5.25")),
        (["x == 3"], ("3", "3")),
        (["'x' is within 5% of -10. Marginal: 2% of -10"], ("-10.5", "-9.5")),
        (["0 <= x <= 9", "x <= 1"], ("0", "1")),
        (["x == True", "'x' matches /^1/", "x <= abs(-1)"], (None, None)),
    ],
)
def test_limits_are_read_from_text(texts, limits):
    assert limits_of(texts) == tuple(limit and Decimal(limit) for limit in limits)


@pytest.mark.parametrize(
    ("given", "plan", "conforming"),
    [
        (record(marginal=True), [], True),
        (record(voltage=5.3), [], False),
        (record(voltage=5.3), WIDER, True),
        (record(voltage="nan"), WIDER, False),
        (record(phases=[phase(voltage=measured("inf"))]), WIDER, False),
        (record(outcome="FAIL"), WIDER, False),
        (record(phases=[HIGH, phase("lamp", lit=measured(False, "FAIL"))]), WIDER, False),
        (record(phases=[HIGH, phase("lamp", "FAIL", "FAIL_AND_CONTINUE")]), WIDER, False),
        (record(phases=[HIGH, phase("lamp", lit=measured(None, "UNSET"))]), WIDER, False),
        (record(phases=[HIGH | {"result": {"phase_result": "STOP"}}]), WIDER, False),
        (record(phases=[HIGH], diagnoses=[{"is_failure": True}]), WIDER, False),
        (record(outcome="TIMEOUT"), [], None),
        (record(outcome="ERROR", phases=[HIGH, BROKE_OFF]), [], False),
        (record(outcome="ERROR", phases=[HIGH, BROKE_OFF]), WIDER, None),
    ],
)
def test_what_a_run_says_beyond_the_plans_limits(given, plan, conforming):
    assert count_run(read_run(given), plan).conforming is conforming


def test_a_difference_between_the_limits_is_flagged():
    counted = count_run(read_run(record(voltage=5.3)), WIDER)
    assert counted.readings == {"Voltage": Decimal("5.3")}
    assert counted.flags == (
        "voltage: the station has 4.75 to 5.25 V, but the plan's 4.5 to 5.5 V decides.",
    )


def test_the_last_attempt_counts_and_another_phases_reading_is_no_attempt():
    attempts = [phase("supply", "SKIP", "REPEAT", voltage=measured(4.6, "FAIL"))]
    phases = [*attempts, phase(voltage=measured(5.01)), phase("loaded", voltage=measured(4.9))]
    run = read_run(record(phases=phases))
    counted = count_run(run, [])
    assert counted.readings == {"voltage": Decimal("5.01"), "loaded.voltage": Decimal("4.9")}
    assert [each["value"] for each in particulars(run, counted)["earlier_attempts"]] == ["4.6"]


@pytest.mark.parametrize("value", [True, "5.0", [[1, 5.0]], float("nan"), 1e400, 10**200])
def test_only_finite_numbers_are_readings(value):
    assert not count_run(read_run(record(phases=[phase(voltage=measured(value))])), []).readings


@pytest.mark.parametrize(
    "content",
    [
        json.dumps([record(), record("Б-2")]).encode("utf-8-sig"),
        f"{json.dumps(record())}\r\n{json.dumps(record('Б-2'), ensure_ascii=False)}".encode(
            "utf-16"
        ),
        zipped(
            {"a/1": record(), "a/2.json": record("Б-2"), "__MACOSX/._1.json": b"\0", "a.txt": b"?"}
        ),
    ],
)
def test_records_come_in_several_wrappings(content):
    assert files.holds_records("upload", content)
    assert [run.unit for _where, run in files.read_delivery("upload", content).runs] == [
        "B-1",
        "Б-2",
    ]


@pytest.mark.parametrize(
    "content", [b"unit,conforming\nA,yes", b"[unit];x", zipped({"[Content_Types].xml": b""})]
)
def test_a_table_is_not_taken_for_records(content):
    assert not files.holds_records("results", content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (json.dumps(record()).encode()[:90], "r.json: The JSON is broken or cut off at line 1"),
        (b'{"unit": "A1"}', "not an OpenHTF test record"),
        (b"[" * 100_000, "nested too deeply"),
        (json.dumps([record(), record(None)]).encode(), "record 2: “dut_id”"),
        (json.dumps(record(start_time_millis="noon")).encode(), "start_time_millis"),
        (json.dumps(record(start_time_millis=1_772_438_400.5)).encode(), "is in seconds"),
        (zipped({"1.json": record(), "2.json": record(outcome="OK")}), "2.json: “outcome”"),
        (zipped({"1.json": record()})[:-30], "The ZIP is damaged"),
        (zipped({"notes.txt": b"none"}), "no OpenHTF record"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_broken_file_is_named_with_its_fault(content, words):
    with pytest.raises(InputError, match=words):
        files.read_delivery("r.json", content)


def test_an_archive_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(files, "LARGEST_ARCHIVE", 1000)
    with pytest.raises(InputError, match="at most"):
        files.read_delivery("r.zip", zipped({"1.json": b" " * 2000}))


def paths_in(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, key)
            yield from paths_in(item, (*path, key))


def test_any_wrong_value_is_refused_or_gives_storable_text():
    whole = record(voltage=5.3, lot="L", outcome_details=[{"code": 1, "description": "x"}])
    for *parents, key in paths_in(whole):
        for wrong in (None, True, -1, 1e400, "a\0\ud800", "x" * 999, [], [1], {}, {"a": [{}]}):
            holder = changed = copy.deepcopy(whole)
            for parent in parents:
                holder = holder[parent]
            holder[key] = wrong
            with suppress(RecordError):
                run = read_run(changed)
                kept = [run.key, particulars(run, count_run(run, WIDER))]
                assert (
                    b"\\u0000" not in json.dumps(kept, ensure_ascii=False, allow_nan=False).encode()
                )
