"""Instruments, records and intervals, made through the services."""

from datetime import timedelta
from itertools import zip_longest

import numpy as np
from django.utils import timezone

from calibration.columns import calibration_columns
from calibration.services import imports, procedures, readings, register, studies
from core import jobs
from core.models.accounts import User
from core.tables.reader import read_table
from tests.plans.builders import a_type
from tests.support.clients import make_user


def metrologist():
    found = User.objects.filter(username="metrologist").first()
    return found or make_user("metrologist", "engineer", "inspector", "manager")


def days_ago(days):
    return timezone.localdate() - timedelta(days)


def an_instrument(serial="0042", instrument_type=None, **details):
    instrument_type = instrument_type or a_type(code="DM-6")
    return register.register_instrument(metrologist(), instrument_type, serial, **details)


def calibrated(instrument, date, passed=True, **content):
    return register.log_calibration(metrologist(), instrument, date=date, passed=passed, **content)


def history_file(instruments=30, visits=4, interval=300, seed=1):
    """CSV text from a type that is 90% in tolerance after `interval` days."""
    random = np.random.default_rng(seed)
    lines = ["instrument,date,result"]
    for serial in range(instruments):
        gaps = random.integers(120, 600, visits)
        day = days_ago(int(gaps.sum()) + 10)
        lines.append(f"{serial:04},{day},pass")
        for gap in gaps.tolist():
            day += timedelta(gap)
            passed = random.random() < 0.9 ** (gap / interval)
            lines.append(f"{serial:04},{day},{'pass' if passed else 'fail'}")
    return "\n".join(lines)


def imported(instrument_type, text):
    table = read_table(text.encode(), calibration_columns())
    return imports.import_calibrations(metrologist(), instrument_type, table)


def a_study(instrument_type, method="service_life", **inputs):
    """By default, one that needs no records and recommends 12 months."""
    if method == "service_life":
        inputs = {"life_hours": 10_000, "life_gamma": 0.98} | inputs
    study = studies.start_study(metrologist(), instrument_type, method, inputs)
    jobs.run_queued()
    return type(study).objects.get(pk=study.pk)


def approved(instrument_type, months=12):
    reason = "" if months == 12 else "Set for a test."
    return studies.approve_interval(metrologist(), a_study(instrument_type), months, reason)


def a_point(nominal, tolerance="0.10", **more):
    about = {"nominal": str(nominal), "unit": "V", "uncertainty": "0.02"}
    return about | {"tolerance": {"absolute": tolerance}} | more


def a_procedure(instrument_type, points=None, rule="simple", name="DC volts"):
    """In force; by default 0, 5 and 10 V, each within 0.10."""
    points = points or [a_point(nominal) for nominal in (0, 5, 10)]
    written = procedures.write_procedure(metrologist(), instrument_type, name, rule, points)
    return procedures.approve_procedure(metrologist(), written)


def work(found, left=(), **more):
    pairs = [{"as_found": one, "as_left": other} for one, other in zip_longest(found, left)]
    given = {"date": days_ago(0), "conditions": "23 °C", "other_standards": "Calibrator 7"}
    return readings.Work(readings=pairs, **given | more)


def measured(instrument, procedure, found=("0.01", "5.02", "10.03"), left=(), **more):
    return readings.log_readings(metrologist(), instrument, procedure, work(found, left, **more))
