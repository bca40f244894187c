from acceptance.services.recalls import recalls_of, rule_on
from tests.inspection.builders import staff

RESERVED = {"manager": "finding-rule post:finding-rule"}


def furnish(records, code):
    finding = records["finding"] = records["calibration"]
    first = recalls_of(finding)[0]
    rule_on(staff("manager"), finding, tests=[first.key], outcome="retest", reason="Too far out.")
