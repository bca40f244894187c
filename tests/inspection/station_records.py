"""Records in the shape that OpenHTF 1.6.3 writes, with invented readings."""

import io
import json
import zipfile

START = 1_772_438_400_000
WIDE = "4.75 <= Marginal:4.8 <= x <= Marginal:5.2 <= 5.25"


def measured(value=None, outcome="PASS", limits=WIDE, unit="V"):
    reading = {"outcome": outcome, "validators": [limits], "units": {"suffix": unit}}
    return reading if value is None else reading | {"measured_value": value}


def phase(name="supply", outcome=None, result="CONTINUE", **measurements):
    passed = all(each["outcome"] == "PASS" for each in measurements.values())
    return {
        "name": name,
        "outcome": outcome or ("PASS" if passed else "FAIL"),
        "result": {"phase_result": result},
        "measurements": measurements,
    }


def record(unit="B-1", voltage=5.0, *, outcome=None, phases=None, second=0, lot=None, **more):
    passed = isinstance(voltage, float) and 4.75 <= voltage <= 5.25
    phases = phases or [phase(voltage=measured(voltage, "PASS" if passed else "FAIL"))]
    failed = any(each["outcome"] == "FAIL" for each in phases)
    return {
        "dut_id": unit,
        "station_id": "bench-1",
        "start_time_millis": START + 1000 * second,
        "outcome": outcome or ("FAIL" if failed else "PASS"),
        "marginal": None,
        "metadata": {"test_name": "power_board", **({"lot": lot} if lot else {})},
        "phases": phases,
        **more,
    }


def zipped(members):
    """From a mapping of names to records or bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member if isinstance(member, bytes) else json.dumps(member))
    return content.getvalue()
