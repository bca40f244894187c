"""The part of the plant that is built through the services."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from acceptance.queries.failures import logged_failures
from acceptance.services.campaigns import start_campaign
from acceptance.services.cards import describe_failure
from acceptance.services.drafts import Draft
from acceptance.services.journal import add_entries
from acceptance.services.review import propose_exclusion
from calibration.columns import calibration_columns
from calibration.models.register import Instrument
from calibration.services.imports import import_calibrations
from core import jobs, site
from core.tables.reader import read_table
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan
from plans.services.catalogue import register_type
from plans.services.plans import approve_plan, design_plan
from plans.services.requirements import state_requirement
from qa_site.demo import protocols
from qa_site.demo.clock import clock_at
from qa_site.demo.staff import Staff

CAMPAIGNS, ENTRIES_EACH, TYPES, INSTRUMENTS = 100, 100, 10, 1000
RUNNING_ONE_IN = 5
_UNITS = 4
_MODES = [f"Mode {letter}" for letter in "ABCDEFGHIJKL"]


@transaction.atomic
def build() -> None:
    site.mark_as_demo()
    draw, staff = random.Random(1), Staff.hire()
    types = [register_type(staff.engineer, f"S-{n}", "Simulated type") for n in range(TYPES)]
    plans = [_plan(staff, kind) for kind in types]
    for kind in types:
        table = read_table("\n".join(_history(draw)).encode(), calibration_columns())
        import_calibrations(staff.inspector, kind, table)
    instruments = list(Instrument.objects.all())
    for number in range(CAMPAIGNS):
        _campaign(staff, draw, number, draw.choice(plans), draw.sample(instruments, 2))
    failures = list(logged_failures())
    for failure in failures:
        describe_failure(staff.inspector, failure, mode=min(draw.sample(_MODES, 2)))
    propose_exclusion(staff.inspector, draw.choice(failures), "misuse", "It was dropped.")
    protocols.populate(staff)


def _plan(staff: Staff, kind: InstrumentType) -> Plan:
    stated = {"acceptable": 900, "rejectable": 300, "producer_risk": 0.1, "consumer_risk": 0.1}
    requirement = state_requirement(staff.engineer, kind, indicator="mtbf", **stated)
    plan = design_plan(staff.engineer, requirement, "sequential")
    jobs.run_queued()
    return approve_plan(staff.manager, Plan.objects.get(pk=plan.pk))


def _history(draw: random.Random) -> Iterator[str]:
    yield "instrument,date,result,initial_months"
    for serial in range(INSTRUMENTS // TYPES):
        latest = timezone.localdate() - timedelta(draw.randrange(375))
        for years in range(3):
            result = "pass" if draw.random() < 0.92 else "fail"
            yield f"{serial:05},{latest - years * timedelta(365)},{result},12"


def _campaign(
    staff: Staff, draw: random.Random, number: int, plan: Plan, equipment: list[Instrument]
) -> None:
    """Those that are still running log short runs, and so stay short of the boundary."""
    is_running = number % RUNNING_ONE_IN == RUNNING_ONE_IN - 1
    days_ago = draw.randrange(26, 36) if is_running else 730 - 7 * number
    start = timezone.now() - timedelta(days_ago)
    units = [f"{number:03}-{unit}" for unit in range(_UNITS)]
    with clock_at(start):
        campaign = start_campaign(
            staff.inspector, plan=plan, name=f"Lot {number}", units=units, equipment=equipment
        )
    journal = _journal(draw, start, units, 6 if is_running else 22, draw.choice((300, 900, 1200)))
    drafts = [next(journal) for _ in range(ENTRIES_EACH)]
    with clock_at(start + timedelta(25)):
        add_entries(staff.inspector, campaign, drafts)
        jobs.run_queued()


def _journal(
    draw: random.Random, day: datetime, units: list[str], hours: float, mtbf: float
) -> Iterator[Draft]:
    while day := day + timedelta(1):
        for unit in units:
            yield Draft(kind="run", unit=unit, hours=round(hours + draw.uniform(-1, 1), 1), at=day)
        if draw.random() < len(units) * hours / mtbf:
            yield Draft(kind="failure", unit=draw.choice(units), at=day, description="Simulated")
