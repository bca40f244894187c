"""Filters that every template has without loading them."""

from functools import lru_cache
from typing import Any

from django import template
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy

from core.engine import numbers

register = template.Library()

_TONES = {
    "good": ("accept", "ready", "approved", "pass", "valid", "signed", "active", "agreed"),
    "bad": ("reject", "failed", "fail", "overdue", "altered", "foreign", "revoked", "locked"),
    "warn": ("inconclusive", "pending", "superseded", "due", "waiting", "proposed", "sent_back"),
    "busy": ("continue", "running", "queued"),
}
_TONE_OF = {state: tone for tone, states in _TONES.items() for state in states}
_TONE_OF |= {"released": "good", "conceded": "warn"}
_WORDS = {
    "accept": gettext_lazy("Accepted"),
    "reject": gettext_lazy("Rejected"),
    "continue": gettext_lazy("Running"),
}


@register.filter
def badge(state: Any, label: Any = None) -> str:
    """`{{ plan.status|badge }}`, or `{{ protocol.state|badge:protocol.state.label }}`.

    The state is a known word or a tone: good, bad, warn, busy.
    """
    tone = state if state in _TONES else _TONE_OF.get(state, "plain")
    text = label or _WORDS.get(state) or gettext(capfirst(str(state)))
    return _badge(tone, text if isinstance(text, str) else str(text))


@lru_cache(maxsize=256, typed=True)
def _badge(tone: str, text: str) -> str:
    words = conditional_escape(capfirst(text))
    return SafeString(f'<span class="state state-{tone}">{words}</span>')


def _register_number_filter(show: Any) -> None:
    def show_value(value: Any, digits: int | None = None) -> str:
        value = None if value == "" else value  # a variable that the template could not find
        return str(show(value) if digits is None else show(value, digits))

    register.filter(show.__name__, show_value)


for _show in (
    *(numbers.number, numbers.fixed, numbers.probability, numbers.percent),
    *(numbers.risk, numbers.at_least, numbers.at_most),
):
    _register_number_filter(_show)
