from inspection.services.actions import add_action
from tests.inspection.builders import a_plan, an_inspection, enter, inspected, staff

RESERVED = {
    "engineer": """
        inspection-plan-create inspection-plan-withdraw inspection-plan-submit
        post:inspection-plan-list post:inspection-plan-withdraw post:inspection-plan-submit
    """,
    "inspector": """
        inspection-create inspection-enter inspection-grid inspection-import inspection-records
        inspection-in-order inspection-equipment result-correct result-void
        post:inspection-list post:inspection-results post:inspection-import-file
        post:inspection-in-order post:inspection-equipment
    """,
    "manager": """
        inspection-plan-approve inspection-plan-retire series-reduce series-restore
        post:inspection-plan-approve post:inspection-plan-retire
        post:series-reduce post:series-restore
    """,
    "inspector manager": "inspection-confirm post:inspection-confirm",
    "engineer manager": """
        series-resume post:series-resume supplier-action-change
        post:supplier-action-list patch:supplier-action-detail
    """,
    "engineer inspector manager": "inspection-close post:inspection-close",
}


def furnish(records, code):
    plan = a_plan(records["type"], characteristics=[{"name": "gap", "upper": 6}])
    inspection = an_inspection(plan)
    (result,) = enter(inspection, unit=code, readings={"gap": 5})
    enter(inspection, count=124, defectives=9)
    inspected(plan, 9)
    series = inspection.series_lots.get().series
    records |= {
        "inspection-plan": plan,
        "inspection": inspection,
        "inspection-decision": inspection.decision,
        "result": result,
        "series": series,
        "supplier-action": add_action(staff("manager"), series, description="New die."),
        "severity-change": series.changes.get(),
    }
