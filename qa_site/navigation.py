"""The menu, as far as the user's roles reach."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.roles import Action, may
from core.views.access import actor_of


@dataclass(frozen=True)
class Link:
    label: Any
    url_name: str
    action: Action = Action.READ
    starts_part: bool = False
    """Drawn below a line: the day's work comes first, and what is set up once after it."""
    also_under: tuple[str, ...] = ()
    """The starts of its pages' paths, where they are not below its own."""

    @property
    def url(self) -> str:
        return reverse(self.url_name)


_MENU: list[tuple[Any, list[Link]]] = [
    (_("Dashboard"), [Link(_("Dashboard"), "dashboard")]),
    (
        _("Lots"),
        [
            Link(_("Lots"), "lot-list"),
            Link(_("Inspections"), "inspection-list"),
            Link(_("Suppliers"), "supplier-list"),
            Link(_("Severity of inspection"), "series-list"),
            Link(_("Suppliers' corrective actions"), "supplier-action-list"),
            Link(_("Control charts"), "control-chart-list"),
            Link(_("Inspection plans"), "inspection-plan-list", starts_part=True),
        ],
    ),
    (
        _("Tests"),
        [
            Link(_("Campaigns"), "campaign-list"),
            Link(_("Failures"), "failure-list"),
            Link(_("Corrective actions"), "action-list"),
            Link(_("Plan a test"), "plan-create", Action.DESIGN_PLAN),
            Link(_("Test plans"), "plan-list", starts_part=True),
            Link(_("Requirements"), "requirement-list"),
            Link(_("Redundant systems"), "system-list"),
            Link(_("Instrument types"), "type-list"),
        ],
    ),
    (
        _("Instruments"),
        [
            Link(_("Instruments"), "instrument-list"),
            Link(_("Due and overdue"), "calibration-due"),
            Link(_("Calibration records"), "calibration-list"),
            Link(_("Results in doubt"), "recall-list", also_under=("/findings/",)),
            Link(_("Calibration procedures"), "procedure-list", starts_part=True),
            Link(_("Interval studies"), "study-list"),
            Link(_("Laboratory workload"), "workload"),
        ],
    ),
    (_("Analyses"), [Link(_("Analyses"), "analysis-list")]),
    (
        _("Records"),
        [
            Link(_("Protocols"), "protocol-list"),
            Link(_("Verify a protocol"), "protocol-verify"),
            Link(_("Audit trail"), "audit-list", Action.READ_AUDIT_TRAIL),
        ],
    ),
    (
        _("Site"),
        [
            Link(_("Settings"), "site-settings", Action.RUN_SITE),
            Link(_("Users"), "user-list", Action.READ_ACCOUNTS),
            Link(_("Tokens"), "token-list", Action.READ_ACCOUNTS),
            Link(_("Health and jobs"), "job-list", Action.RUN_SITE),
        ],
    ),
]


def menu(request: HttpRequest) -> dict[str, Any]:
    if not (hasattr(request, "user") and request.user.is_authenticated):
        return {}
    return {"menu": lambda: _groups(request)}


def _groups(request: HttpRequest) -> list[dict[str, Any]]:
    groups = []
    for label, links in _MENU:
        if allowed := [link for link in links if may(actor_of(request), link.action)]:
            is_current = any(
                request.path.startswith((link.url, *link.also_under)) for link in allowed
            )
            groups.append({"label": label, "links": allowed, "is_current": is_current})
    return groups
