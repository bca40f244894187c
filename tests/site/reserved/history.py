from core.services.chain_checks import start_check
from tests.inspection.builders import staff

RESERVED = {
    "manager auditor admin": """
        chain-check-start chain-check-detail
        get:chain-check-list get:chain-check-detail post:chain-check-list
    """,
}
WORDS = {"record": "campaign"}


def furnish(records, code):
    records["history"] = records["campaign"]
    records["chain-check"] = start_check(staff("auditor"))
