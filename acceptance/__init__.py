"""Campaigns, their journals, decisions and protocols."""

from core.moved import forward

forward(
    {
        "acceptance.records": "acceptance.queries.recomputation",
        "acceptance.standing": "acceptance.queries.standing",
        "acceptance.insight": "acceptance.queries.outlook",
        "acceptance.failures": "acceptance.queries.failures",
        "acceptance.bundles": "acceptance.queries.bundles",
        "acceptance.verification": "acceptance.queries.verification",
        "acceptance.downloads": "acceptance.views.downloads",
        "acceptance.recalls": "acceptance.queries.recalls",
    }
)
