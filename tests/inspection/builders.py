"""Plans and inspections for tests, made through the services."""

from core import jobs
from core.models.accounts import User
from inspection.services import inspections, plans, results
from inspection.services.drafts import Draft
from plans.models.catalogue import InstrumentType
from tests.inspection.lot_builders import a_lot
from tests.support.clients import make_user

TABLE = {"scheme": "mil_std_105e", "aql": 2.5}
POINTS = {"acceptable": 0.01, "rejectable": 0.05, "producer_risk": 0.05, "consumer_risk": 0.1}
VOLTAGE = {"name": "voltage", "unit": "V", "lower": 4.75, "upper": 5.25}


def staff(role):
    name = f"lot-{role}"
    return User.objects.filter(username=name).first() or make_user(name, role)


def a_plan(instrument_type=None, *, approved=True, name="Incoming", **inputs):
    """MIL-STD-105E at AQL 2.5, unless `scheme` or `classes` is given."""
    kind = instrument_type or InstrumentType.objects.first()
    plan = plans.design_plan(
        staff("engineer"),
        instrument_type=kind or InstrumentType.objects.create(code="PT-200", name="Transmitter"),
        name=name,
        **(
            inputs
            if "scheme" in inputs
            else TABLE | {"aql": None if "classes" in inputs else 2.5} | inputs
        ),
    )
    jobs.run_queued()
    plan.refresh_from_db()
    return plans.approve_plan(staff("manager"), plan) if approved else plan


def an_inspection(plan=None, lot=None, **more):
    plan = plan or a_plan()
    lot = lot or a_lot(plan.instrument_type)
    return inspections.start_inspection(staff("inspector"), lot=lot, plan=plan, **more)


def enter(inspection, *given, by=None, **one):
    """`enter(inspection, count=125, defectives=3)`, or several dicts as one sitting."""
    drafts = [Draft(**values) for values in given or [one]]
    return results.add_results(by or staff("inspector"), inspection, drafts)


def inspected(plan, defectives, **lot):
    """A new lot's inspection, with its whole sample counted."""
    inspection = an_inspection(plan, a_lot(plan.instrument_type, **lot))
    enter(inspection, count=inspection.sample_size, defectives=defectives)
    return inspection
