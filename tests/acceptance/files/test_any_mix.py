"""A random journal in a random mix of forms gives its own totals, or a question."""

import csv
import io
import os
import random
from collections import Counter
from contextlib import suppress
from datetime import datetime, timedelta

import pytest

from core.engine.errors import InputError
from core.tables.questions import UnsettledError
from tests.acceptance.files.reading import Campaigns
from tests.core.tables.samples import ods, workbook

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 150))
UNITS = ("P-1", "P-2", "P-3")
START = datetime.fromisoformat("2025-01-13 06:00")
OUTCOMES = [
    ("Failed", "yes", "no"),
    ("Failed", "1", ""),
    ("Failure", "TRUE", "FALSE"),
    ("Status", "F", "S"),
    ("Status", "1", "0"),
    ("State", "Failed", "Censored"),
    ("Censored", "0", "1"),
    ("Result", "Fail", "OK"),
    ("Passed", "no", "yes"),
    ("Отказ", "да", "нет"),
    ("How it went", "failed", "suspended"),
]


class Sheet:
    """A true journal, and the columns that somebody made of it."""

    def __init__(self, draw):
        self.draw = draw
        self.is_grouped = draw.random() < 0.2
        self.units = UNITS[: 1 if self.is_grouped else draw.choice([1, 3])]
        count = draw.randint(6, 14) * len(self.units)
        self.unit = [self.units[row % len(self.units)] for row in range(count)]
        self.hours = [draw.randint(1, 80) / 4 for _row in range(count)]
        self.failed = [draw.random() < 0.3 for _row in range(count)]
        self.items = [draw.randint(1, 9) if self.is_grouped else 1 for _row in range(count)]
        self.ends = [START + timedelta(days=row // len(self.units) + 1) for row in range(count)]
        self.columns, self.amount, self.answers = {}, None, {}

    def truth(self):
        hours, failures = Counter(), Counter()
        for unit, *row, items in zip(self.unit, self.hours, self.failed, self.items, strict=True):
            hours[unit] += row[0] * items
            failures[unit] += row[1] * items
        return hours, failures

    def write(self):
        draw = self.draw
        if len(self.units) > 1 or draw.random() < 0.5:
            self.columns[draw.choice(["Unit", "Serial No.", "S/N", "ID", "Изделие"])] = self.unit
        if self.is_grouped:
            self.columns[draw.choice(["Qty", "Count", "Number of units", "Pieces tested"])] = (
                self.items
            )
        forms = [self.plain, self.scaled, self.unit_column, self.spelt]
        draw.choice(
            forms + ([] if self.is_grouped else [self.start_and_end, self.meter, self.totals])
        )()
        heading, yes, no = draw.choice(OUTCOMES)
        self.columns[heading] = [yes if failed else no for failed in self.failed]
        for heading, cells in (("Shift", "123"), ("Operator", "FST"), ("Remarks", ["", "Noisy"])):
            if draw.random() < 0.3:
                self.columns[heading] = [draw.choice(cells) for _row in self.unit]
        return self.saved(self.rows())

    def plain(self):
        self.amount = self.draw.choice(["Hours", "Time (h)", "Run time", "Наработка, ч"])
        self.columns[self.amount] = self.hours

    def scaled(self):
        self.amount, scale = self.draw.choice([("Time, min", 60), ("Duration seconds", 3600)])
        self.columns[self.amount] = [hours * scale for hours in self.hours]

    def unit_column(self):
        units = [self.draw.choice(["min", "h"]) for _row in self.unit]
        pairs = zip(self.hours, units, strict=True)
        self.columns["Duration"] = [hours * (60 if unit == "min" else 1) for hours, unit in pairs]
        self.columns["UoM"] = units

    def spelt(self):
        form = self.draw.choice(["{}h {}m", "{}:{:02d}"])
        self.columns["Hours"] = [form.format(*divmod(int(60 * h), 60)) for h in self.hours]

    def start_and_end(self):
        starts = [end - timedelta(hours=h) for end, h in zip(self.ends, self.hours, strict=True)]
        form = self.draw.choice(["%H:%M", "%Y-%m-%d %H:%M", "%a %d %b %Y %I:%M %p"])
        if form == "%H:%M":
            self.columns["Date"] = [f"{start:%d.%m.%Y}" for start in starts]
        self.columns["Start"] = [start.strftime(form) for start in starts]
        self.columns["End"] = [end.strftime(form) for end in self.ends]

    def totals(self):
        sums, self.answers["readings"] = Counter(), "totals"
        heading = self.draw.choice(["Running hours", "Cumulative hours", "Age"])
        self.columns[heading] = [
            sums.update({u: h}) or sums[u] for u, h in zip(self.unit, self.hours, strict=True)
        ]
        return heading

    def meter(self):
        heading = self.totals()
        self.columns[heading] = [total + 5000 for total in self.columns[heading]]
        self.columns["Date"] = [f"{end:%Y-%m-%d %H:%M}" for end in self.ends]
        self.hours[: len(self.units)] = [0] * len(self.units)
        self.answers["readings"] = "meter"

    def rows(self):
        draw, headings = self.draw, list(self.columns)
        draw.shuffle(headings)
        rows = [list(row) for row in zip(*map(self.columns.get, headings), strict=True)]
        if self.amount and draw.random() < 0.5:
            total = [sum(self.columns[h]) if h == self.amount else "" for h in headings]
            total[draw.choice([p for p, cell in enumerate(total) if cell == ""])] = draw.choice(
                ["", "Total", "Total hours:"]
            )
            rows.append(total)
        if draw.random() < 0.3:
            rows.insert(draw.randrange(len(rows)), ["Second week of the test"])
        footer = draw.choice([[], [["Page 1 of 1"]], [["Prepared by:", "QA"]]])
        title = draw.choice([[], [["Life test, lot 17"], []]])
        return [*title, headings, *rows, *footer]

    def saved(self, rows):
        if (choice := self.draw.random()) < 0.04:
            rows = [[None if cell == "" else cell for cell in row] for row in rows]
            return (workbook if choice < 0.02 else lambda rows: ods(*rows))(rows)
        output, separator = io.StringIO(), self.draw.choice(",;\t")
        mark = "." if separator == "," else ","
        csv.writer(output, delimiter=separator).writerows(
            [f"{cell:.10g}".replace(".", mark) if isinstance(cell, float) else cell for cell in row]
            for row in rows
        )
        return output.getvalue()


@pytest.mark.django_db
def test_the_clean_result_or_a_question():
    campaigns, unasked = Campaigns(), 0
    for seed in range(EXAMPLES):
        sheet = Sheet(random.Random(seed))
        data = sheet.write()
        for answers in ({}, sheet.answers):
            try:
                file = campaigns.read(data, answers, units=sheet.units)
            except UnsettledError:
                continue
            hours, failures = Counter(), Counter()
            for draft in file.drafts:
                hours[draft.unit or UNITS[0]] += round(draft.hours or 0, 6)
                failures[draft.unit or UNITS[0]] += draft.kind == "failure"
            assert (hours, failures) == sheet.truth(), data
            unasked += answers == sheet.answers
            break
    assert unasked > 0.75 * EXAMPLES


HEADINGS = (
    "Unit|Hours|Time|Failed|Failures|Status|Qty|Units|Date|Start|End|Start date|Repair|Trials"
    "|Passed|Result|kind|number|target|primary|voided_by|positions|Hour meter|Survivors|Valid|"
)
CELLS = (
    "||||A|1|0|2|3|-1|7.5|1e9|1e300|yes|no|F|S|min|h|-|N/A|Total|Page 1|08:00|24:00|2025-03-02"
    "|2025-03-03 08:00|2199-12-31|run|failure|trials|repair|exclusion|void|pass|45000|x y z"
)
ANSWERS = {
    **{"readings": "meter", "every_row": "failed", "word": "failed", "row": "keep"},
    **{"failure_counts": "totals", "failures_of": "row", "failed_trials": "all"},
}


@pytest.mark.django_db
def test_any_jumble_of_known_words_is_read_or_refused():
    campaigns, read = Campaigns(), 0
    for seed in range(2 * EXAMPLES):
        draw = random.Random(seed)
        headings = draw.sample(HEADINGS.split("|"), draw.randint(1, 5))
        pools = [draw.sample(CELLS.split("|"), draw.randint(1, 3)) for _heading in headings]
        rows = [[draw.choice(pool) for pool in pools] for _row in range(draw.randint(1, 5))]
        text = "\n".join(map(",".join, [headings, *rows]))
        answers = {name: answer for name, answer in ANSWERS.items() if draw.random() < 0.7}
        with suppress(InputError):
            read += bool(campaigns.read(text, answers, trials=draw.random() < 0.3).drafts)
    assert read
