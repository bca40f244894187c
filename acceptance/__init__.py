"""Campaigns, their journals, decisions and protocols."""

from core.moved import forward

forward(
    {
        "acceptance.records": "acceptance.queries.recomputation",
        "acceptance.standing": "acceptance.queries.standing",
        "acceptance.insight": "acceptance.queries.outlook",
        "acceptance.failures": "acceptance.queries.failures",
        "acceptance.recalls": "acceptance.queries.recalls",
    }
)
