from typing import Any

from django.http import HttpRequest

from core import site
from core.models.notices import MOST_COUNTED, count_unread
from core.roles import Action, may
from core.views.access import actor_of

_ACTIONS = {action.value: action for action in Action}


class _Can(dict[str, bool]):
    """`can.approve_plan`, worked out when a template asks."""

    def __init__(self, request: HttpRequest) -> None:
        self._request = request

    def __missing__(self, name: str) -> bool:
        request = self._request
        signed_in = hasattr(request, "user") and request.user.is_authenticated
        return signed_in and name in _ACTIONS and may(actor_of(request), _ACTIONS[name])


def site_facts(request: HttpRequest) -> dict[str, Any]:
    profile = site.profile()
    return {
        "can": _Can(request),
        "organisation": profile.organisation,
        "time_zone": profile.time_zone,
        "is_demo": site.is_demo,
        "on_phone": request.COOKIES.get("screen") == "phone",
        "unread_notices": lambda: _unread(request),
    }


def _unread(request: HttpRequest) -> str:
    count = count_unread(actor_of(request))
    return f"{count - 1}+" if count == MOST_COUNTED else str(count or "")
