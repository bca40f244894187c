"""Random registers in random mixes of people's forms give the true result or a question."""

import csv
import io
import random
from calendar import monthrange
from datetime import date, timedelta

import pytest
from django.db import transaction

from calibration.columns import calibration_columns, instrument_columns
from calibration.models.register import Calibration, Instrument
from calibration.services.imports import import_calibrations
from calibration.services.instrument_imports import import_instruments
from core.tables.export import to_xlsx
from core.tables.questions import UnsettledError
from core.tables.reader import read_table
from tests.calibration.builders import metrologist

MODELS = {"Caliper": "C-150", "Torque wrench": "TW-50", "Pressure gauge": "PG-16"}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%y", "%a %d %B %Y"]
RESULTS = [("pass", "fail"), ("P", "F"), ("In Tol", "OOT"), ("Accepted", "Rejected")]
FOOTERS = ["Total: 5 instruments", "Page 1 of 1", "Printed on 2026-01-05", "Prepared by: QA"]
STATUSES = {"Current": "in_service", "In repair": "out_of_service", "Scrapped": "retired"}
INTERVALS = [
    ("Interval (months)", "months", str),
    ("Cal. Interval", "months", str),
    ("Frequency", "months", "{} mo".format),
    ("Calibration frequency, years", "months", lambda months: f"{months / 12:g}"),
    ("Interval days", "days", str),
    ("Cycle", "days", "{}d".format),
    ("Interval", "days", str),
]


def after(day, count, unit):
    if unit == "days":
        return day + timedelta(count)
    years, month = divmod(day.month - 1 + count, 12)
    year = day.year + years
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def a_day(draw):
    return date(2023, 1, 1) + timedelta(draw.randrange(900))


def identity_columns(draw, names):
    """Columns by their heading, and the number that each instrument should end up with."""
    serials = [f"{draw.choice(['00', 'SN', 'B-'])}{100 + n}" for n in range(len(names))]
    assets = [f"QA-{n}" for n in range(len(names))]
    serial = {draw.choice(["Serial number", "S/N", "Serial No.", "Serial #"]): serials}
    asset = {draw.choice(["Asset No", "Gage ID", "Equipment ID", "Inventory number"]): assets}
    columns, numbers = draw.choice([(serial, serials), (asset, assets), (serial | asset, serials)])
    columns[draw.choice(["Instrument", "Description", "Equipment name", "Type"])] = names
    if draw.random() < 0.5:
        columns[draw.choice(["Model", "Model No."])] = [MODELS[name] for name in names]
    return columns, numbers


def written(draw, columns):
    columns |= draw.choice([{}, {"Remarks": ["see binder"] * len(next(iter(columns.values())))}])
    headings = draw.sample(list(columns), len(columns))
    rows = [list(row) for row in zip(*(columns[heading] for heading in headings), strict=True)]
    draw.shuffle(rows)
    rows = [*draw.choice([[], [["Gauge list"]]]), headings, *rows]
    rows += [[text] for text in draw.sample(FOOTERS, draw.randrange(3))]
    if draw.random() < 0.3:
        return to_xlsx(rows[0], rows[1:])
    spelling = draw.choice(DATES)
    rows = [[c.strftime(spelling) if isinstance(c, date) else c for c in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=draw.choice(",;\t")).writerows(rows)
    return text.getvalue().encode()


def register_is_right(draw):
    names = draw.choices(list(MODELS), k=draw.randint(2, 7))
    columns, numbers = identity_columns(draw, names)
    heading, unit, spell = draw.choice(INTERVALS)
    counts = draw.choices([6, 12, 24] if unit == "months" else [30, 90, 365], k=len(names))
    last = [a_day(draw) for _ in names]
    due = [after(day, count, unit) for day, count in zip(last, counts, strict=True)]
    statuses = draw.choices(list(STATUSES), k=len(names))
    by_interval = {heading: [spell(count) for count in counts]}
    by_date = {draw.choice(["Next due", "Date (due)", "Cal Due Date", "Valid until"]): due}
    columns |= draw.choice([by_interval, by_date, by_interval | by_date])
    columns |= {draw.choice(["Last cal", "Cal date", "Date of last calibration"]): last}
    columns |= {draw.choice(["Status", "State"]): statuses}
    table = read_table(written(draw, columns), instrument_columns())
    import_instruments(metrologist(), None, table)
    facts = ("serial", "instrument_type__name", "calibrated_on", "due_on", "status")
    expected = zip(numbers, names, last, due, map(STATUSES.get, statuses), strict=True)
    assert set(Instrument.objects.values_list(*facts)) == set(expected)
    assert not Calibration.objects.filter(passed__isnull=False).exists()


def history_is_right(draw):
    names = draw.choices(list(MODELS), k=draw.randint(2, 5))
    columns, numbers = identity_columns(draw, names)
    columns = {heading: cells * 2 for heading, cells in columns.items()}
    days = [a_day(draw) - timedelta(1000 * visit) for visit in (0, 1) for _ in names]
    found = draw.choices([True, True, False, None], k=len(days))
    good, bad = draw.choice(RESULTS)
    words = {True: good, False: bad, None: draw.choice(["-", "N/A", ""])}
    as_found = {draw.choice(["As found", "As-found result", "Received condition"]): found}
    as_left = {draw.choice(["As left", "Final result", "Result (as left)"]): [True] * len(days)}
    plain = {"Result": [True] * len(days)}
    forms = [as_found, as_found | as_left, as_found | plain, {"Pass/Fail": found}, as_left]
    results = draw.choice(forms)
    columns |= {heading: [words[one] for one in cells] for heading, cells in results.items()}
    columns |= {draw.choice(["Date", "Cal date", "Calibrated on"]): days}
    columns |= draw.choice([{}, {"Date due": [day + timedelta(365) for day in days]}])
    table = read_table(written(draw, columns), calibration_columns())
    import_calibrations(metrologist(), None, table)
    known = [None] * len(days) if results is as_left else found
    landed = Calibration.objects.values_list("instrument__serial", "date", "passed")
    assert set(landed) == set(zip(numbers * 2, days, known, strict=True))


@pytest.mark.parametrize("is_right", [register_is_right, history_is_right])
def test_a_file_gives_the_true_result_or_a_question(db, is_right):
    files, asked = 30, 0
    metrologist()
    for seed in range(files):
        with transaction.atomic():
            try:
                is_right(random.Random(seed))
            except UnsettledError:
                asked += 1
            transaction.set_rollback(True)
    assert asked < files / 4
