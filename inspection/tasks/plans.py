"""Designing inspection plans in a worker."""

from core import jobs
from inspection.engine.design import design
from inspection.models.plans import InspectionPlan
from inspection.services.plans import store_design


@jobs.handler("inspection.plan")
def compute_plan(run: jobs.Run) -> None:
    plan = InspectionPlan.objects.get(pk=run.subject_id)
    designed = design(plan.specification, run.report)
    with run.finishing():
        store_design(plan, designed)
