RESERVED = {
    "inspector": "campaign-withdraw",
    "engineer inspector": """
        campaign-edit campaign-correct-serial
        patch:campaign-detail post:campaign-correct-serial post:campaign-copy
    """,
    "engineer inspector manager": "campaign-cancel post:campaign-cancel",
    "engineer inspector manager auditor admin": "serials-count",
}
