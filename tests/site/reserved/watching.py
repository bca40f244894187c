from inspection.models.watching import ControlChart
from inspection.services.watching import set_baseline
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, enter, staff

RESERVED = {
    "engineer": "control-chart-baseline post:control-chart-baselines",
    "inspector": "post:station-record-list",
}


def furnish(records, code):
    table = [{"sample_size": 5, "accept": 0}]
    plan = a_plan(records["type"], scheme="contract", table=table, characteristics=[VOLTAGE])
    enter(an_inspection(plan), *({"readings": {"voltage": f"5.0{n}"}} for n in range(5)))
    chart = ControlChart.objects.get(instrument_type=records["type"], name="voltage")
    set_baseline(staff("engineer"), chart, name=code)
    records |= {"control-chart": chart, "supplier": chart.supplier}
