"""Lots for tests."""

from acceptance.models.lots import Lot
from acceptance.services.lots import register_lot
from core import jobs
from inspection.models.plans import InspectionPlan
from inspection.services.drafts import Draft
from inspection.services.inspections import start_inspection
from inspection.services.plans import approve_plan, design_plan
from inspection.services.results import add_results, correct_result
from tests.acceptance.builders import clerk
from tests.plans.builders import a_type, planner


def a_lot(instrument_type=None, *, size=2000, supplier="Acme", number=None, by=None, **more):
    return register_lot(
        by or clerk(),
        instrument_type=instrument_type or a_type(),
        number=number or f"L-{Lot.objects.count() + 1}",
        size=size,
        supplier=supplier,
        **more,
    )


def a_counting_plan(name="Incoming", **given):
    """45 units, of which one defective rejects."""
    if found := InspectionPlan.objects.filter(name=name, retired=False).first():
        return found
    inputs = given or {"scheme": "zero_accept", "rejectable": 0.05, "consumer_risk": 0.1}
    plan = design_plan(planner(), instrument_type=a_type(), name=name, **inputs)
    jobs.run_queued()
    return approve_plan(planner(), InspectionPlan.objects.get(pk=plan.pk))


def inspected(lot, defectives=0, plan=None, by=None, **options):
    """With its whole sample counted, or none of it if `defectives` is None."""
    inspection = start_inspection(by or clerk(), lot=lot, plan=plan or a_counting_plan(), **options)
    if defectives is not None:
        count = Draft(count=inspection.sample_size, defectives=defectives)
        add_results(by or clerk(), inspection, [count])
    return inspection


def recount(inspection, defectives):
    """Correct the last count."""
    count = Draft(count=inspection.sample_size, defectives=defectives)
    correct_result(clerk(), inspection.results.last(), count, "Miscounted.")
