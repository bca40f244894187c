from inspection.services.lots import dispose_of_lot
from inspection.services.releases import release_lot
from tests.inspection.builders import a_plan, inspected, staff
from tests.inspection.lot_builders import a_lot

RESERVED = {
    "engineer inspector": """
        lot-create lot-change post:lot-list patch:lot-detail supplier-rename patch:supplier-detail
    """,
    "manager": """
        lot-release lot-withdraw lot-dispose post:lot-release post:lot-withdraw post:lot-dispose
        supplier-merge post:supplier-merge
    """,
}


def furnish(records, code):
    plan = a_plan(records["type"], scheme="zero_accept", rejectable=0.05, consumer_risk=0.1)
    records["lot"] = release_lot(staff("manager"), inspected(plan, 0).lot).lot
    dispose_of_lot(staff("manager"), a_lot(records["type"]), "return", "Wet packing.")
