"""Simulated inspections to measure with: python -m benchmarks.inspected_lots READINGS

A lot has 4 readings on each of 125 units. All are one supplier's, of one type and one year, so that
every page has all of them behind it. The first 20 lots go through the services, and the rest are
copies made in SQL.
"""

import os
import random
import sys

import django
from django.core.management import call_command

ORIGINALS, UNITS = 20, 125
NAMES = ("voltage", "loaded", "standby", "reference")
COPIED = {"acceptance": ("Lot",), "inspection": ("Inspection", "Result", "Subgroup", "SeriesLot")}


def main(readings: int) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "qa_site.settings")
    django.setup()
    from benchmarks.plant.copies import multiply
    from core.models.audit import AuditEvent
    from inspection.models.watching import ControlChart
    from inspection.services.watching import set_baseline
    from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter, staff

    call_command("migrate", verbosity=0)
    if AuditEvent.objects.exists():
        sys.exit("This site holds records. Set PROOFHOUSE_DATA to an empty folder.")
    draw = random.Random(1)
    plan = a_plan(characteristics=[VOLTAGE | {"name": name} for name in NAMES])
    for _lot in range(ORIGINALS):
        units = ({name: round(draw.gauss(5, 0.08), 3) for name in NAMES} for _ in range(UNITS))
        enter(an_inspection(plan), *({"readings": unit} for unit in units))
    for chart in ControlChart.objects.all():
        set_baseline(staff("engineer"), chart, name="First lots")
    multiply(readings // (ORIGINALS * UNITS * len(NAMES)), COPIED)


if __name__ == "__main__":
    main(int(sys.argv[1]))
