from acceptance.services.cards import describe_failure
from tests.acceptance.builders import clerk

RESERVED = {
    "inspector": "campaign-withdraw",
    "engineer inspector": """
        campaign-edit campaign-correct-serial
        patch:campaign-detail post:campaign-correct-serial post:campaign-copy
    """,
    "engineer inspector manager": """
        campaign-cancel action-follow-up post:campaign-cancel patch:action-detail
    """,
    "engineer inspector manager auditor admin": "serials-count",
}


def furnish(records, code):
    action = {"corrective_action": "Change the seal", "action_owner": clerk()}
    records["action"] = describe_failure(clerk(), records["failure"], **action)
