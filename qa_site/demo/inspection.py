"""Incoming lots from three suppliers. One of them goes to tightened inspection and back."""

import random
from datetime import timedelta
from typing import Any, cast

from django.utils import timezone

from acceptance.services.lots import register_lot
from core.jobs.running import run_job
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan
from inspection.models.watching import ControlChart
from inspection.services.drafts import Draft
from inspection.services.inspections import start_inspection
from inspection.services.plans import approve_plan, design_plan
from inspection.services.results import add_results
from inspection.services.watching import set_baseline
from plans.models.catalogue import InstrumentType
from qa_site.demo.clock import clock_at
from qa_site.demo.staff import Staff

CASTINGS = "Simulated Castings"
ELECTRONICS = "Simulated Electronics"
DRIVES = "Simulated Drives"

_SEED = 105
_BETWEEN_LOTS = timedelta(days=6)
# Lots of 2,000 at AQL 2.5 reject at 8 on normal inspection, and at 6 on tightened.
_DEFECTIVE_CASTINGS = (2, 3, 9, 4, 10, 3, 2, 1, 2, 2, 1)
# The mean zero error of each lot, in mA. It drifts, though not yet out of its limits.
_ZERO_ERRORS = (0.001, -0.002, 0.0, 0.002, -0.001, 0.001, 0.0, 0.012)
_SCATTER = 0.008
_ZERO = {"name": "Zero output", "unit": "mA", "lower": "3.95", "upper": "4.05"}
_POINTS = {"acceptable": 0.01, "rejectable": 0.08, "producer_risk": 0.05, "consumer_risk": 0.1}


def populate(staff: Staff) -> None:
    now, dice = timezone.now(), random.Random(_SEED)
    with clock_at(now - _BETWEEN_LOTS * (len(_DEFECTIVE_CASTINGS) + 1)):
        housings = _plan(staff, "FM-50", "Housings, by eye", scheme="mil_std_105e", aql=2.5)
        zeros = _plan(
            staff, "PT-200", "Zero check", scheme="variables", characteristics=[_ZERO], **_POINTS
        )
        strokes = _plan(staff, "SV-8", "First stroke", scheme="sequential", **_POINTS)

    for lot, found in enumerate(_DEFECTIVE_CASTINGS):
        with clock_at(now - _BETWEEN_LOTS * (len(_DEFECTIVE_CASTINGS) - lot)):
            inspection = _start(staff, housings, CASTINGS, f"C-{101 + lot}", 2000)
            _enter(staff, inspection, Draft(count=inspection.sample_size, defectives=found))

    for lot, error in enumerate(_ZERO_ERRORS):
        with clock_at(now - _BETWEEN_LOTS * (len(_ZERO_ERRORS) - lot - 0.5)):
            inspection = _start(staff, zeros, ELECTRONICS, f"E-{301 + lot}", 400)
            units = [
                Draft(
                    unit=f"E{301 + lot}-{position:03d}",
                    place=place,
                    readings={_ZERO["name"]: f"{dice.gauss(4 + error, _SCATTER):.3f}"},
                )
                for place, position in enumerate(inspection.drawn, 1)
            ]
            _enter(staff, inspection, *units)

    chart = ControlChart.objects.get(name=_ZERO["name"], unit=_ZERO["unit"])
    last = chart.subgroups.all()[1].inspection_id
    set_baseline(staff.engineer, chart, name="Before the new test rig", last=last)

    under_way = _start(staff, strokes, DRIVES, "D-501", 300, confirm_verdicts=True)
    done = [
        Draft(unit=f"D501-{position:03d}", place=place, conforming=True)
        for place, position in enumerate(under_way.drawn[:12], 1)
    ]
    _enter(staff, under_way, *done)


def _plan(staff: Staff, code: str, name: str, **inputs: Any) -> InspectionPlan:
    kind = InstrumentType.objects.get(code=code)
    plan = design_plan(staff.engineer, instrument_type=kind, name=name, **inputs)
    run_job(cast(int, plan.job_id))
    return approve_plan(staff.manager, plan)


def _start(
    staff: Staff, plan: InspectionPlan, supplier: str, number: str, size: int, **options: Any
) -> Inspection:
    kind = plan.instrument_type
    lot = register_lot(
        staff.inspector, instrument_type=kind, number=number, size=size, supplier=supplier
    )
    return start_inspection(staff.inspector, lot=lot, plan=plan, seed=_SEED + lot.pk, **options)


def _enter(staff: Staff, inspection: Inspection, *drafts: Draft) -> None:
    add_results(staff.inspector, inspection, drafts)
