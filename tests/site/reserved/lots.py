from tests.inspection.lot_builders import a_lot

RESERVED = {
    "engineer inspector": "lot-create lot-change post:lot-list patch:lot-detail",
    "manager": """
        lot-release lot-withdraw lot-dispose post:lot-release post:lot-withdraw post:lot-dispose
    """,
}


def furnish(records, code):
    records["lot"] = a_lot(records["type"], number=f"Lot of {code}")
