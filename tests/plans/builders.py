"""Types, requirements and plans in one call each, made through the services."""

from dataclasses import fields

from django.db import transaction

from core.jobs import Run
from core.models.accounts import User
from core.models.jobs import Job, Status
from plans.engine.options import Options
from plans.models.catalogue import InstrumentType
from plans.services.catalogue import register_type
from plans.services.plans import TERMS, approve_plan, design_plan, store_design
from plans.services.requirements import state_requirement
from tests.support.clients import make_user

LEVELS = {
    "mtbf": (200, 100),
    "success_probability": (0.95, 0.85),
    "availability": (0.95, 0.8),
    "mttr": (1, 2),
    "failure_rate": (0.005, 0.01),
    "reliability": (0.95, 0.9),
}
_OF_THE_PLAN = ("lot_size", *TERMS, *(field.name for field in fields(Options)))
_designs = {}


def planner():
    """An account of the builders' own, apart from those of the role fixtures."""
    found = User.objects.filter(username="planner").first()
    return found or make_user("planner", "engineer", "manager")


def a_type(code="PT-200", name="Pressure transmitter"):
    found = InstrumentType.objects.filter(code=code).first()
    return found or register_type(planner(), code, name)


def a_requirement(indicator="mtbf", instrument_type=None, **stated):
    """With risks of 0.1, and the indicator's `LEVELS` unless others are given."""
    usual = {"producer_risk": 0.1, "consumer_risk": 0.1}
    if "required" not in stated and indicator in LEVELS:
        usual["acceptable"], usual["rejectable"] = LEVELS[indicator]
    return state_requirement(
        planner(), instrument_type or a_type(), indicator=indicator, **usual | stated
    )


@transaction.atomic  # or a live server's worker would take the job first
def ready_plan(method="one_stage", requirement=None, **given):
    """`given` takes a requirement's fields and a plan's options. Each design is computed once."""
    options = {name: given.pop(name) for name in _OF_THE_PLAN if name in given}
    plan = design_plan(planner(), requirement or a_requirement(**given), method, **options)
    key = repr((plan.designer, method, plan.chosen))
    if key not in _designs:
        _designs[key] = plan.designer.design(method, plan.chosen)
    Job.objects.filter(pk=plan.job_id).update(status=Status.RUNNING)
    with Run(plan.job).finishing():
        return store_design(plan, _designs[key])


def approved_plan(method="one_stage", requirement=None, **given):
    return approve_plan(planner(), ready_plan(method, requirement, **given))
