"""Words with links in them, which read the same as text and as HTML."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.engine.numbers import DASH, number
from core.roles import Action, RoleHolder, may

_NAMED = 5
_AS_TYPED = 8
"""Significant digits: a history repeats what was entered."""


class Link(NamedTuple):
    text: str
    url: str
    requires: Action = Action.READ

    def __str__(self) -> str:
        return self.text


class Who(str):
    """A person's name, which stands out."""


class Change(NamedTuple):
    field: str
    before: str
    after: str


@dataclass(frozen=True)
class Phrase:
    """`words` has a `%(name)s` for each of `values`: text, a number, a `Link` or a `Phrase`."""

    words: Any
    values: dict[str, Any] = field(default_factory=dict)
    reason: str = ""
    changes: Sequence[Change] | None = None
    """In place of what differs between the event's `before` and `after`."""

    def __str__(self) -> str:
        return self._filled(str(self.words), plainly)

    def html(self, reader: RoleHolder) -> SafeString:
        """With only the links that the reader may follow."""

        def marked_up(value: Any) -> str:
            if isinstance(value, Phrase):
                return value.html(reader)
            if isinstance(value, Link) and may(reader, value.requires):
                return f'<a href="{escape(value.url)}">{escape(value.text)}</a>'
            text = escape(plainly(value))
            return f"<b>{text}</b>" if isinstance(value, Who) else text

        return SafeString(self._filled(escape(str(self.words)), marked_up))

    def _filled(self, words: str, show: Callable[[Any], str]) -> str:
        used = (name for name in self.values if f"%({name})" in words)
        return words % {name: show(self.values[name]) for name in used}


def plainly(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        return number(value, _AS_TYPED)
    if isinstance(value, list):
        return ", ".join(map(plainly, value)) or DASH
    if isinstance(value, dict):
        return ", ".join(f"{name}: {plainly(inner)}" for name, inner in value.items()) or DASH
    return DASH if value in (None, "") else str(value)


def link_to(row: Any) -> Link:
    return Link(str(row), row.get_absolute_url())


def listed(items: Iterable[Any], most: int = _NAMED) -> Phrase:
    """As in "A1, A2 and A3". A long list ends in the number of the rest."""
    named = list(items)
    if len(named) > most:
        named[most - 1 :] = [_("%s more") % number(len(named) - most + 1)]
    values = {str(place): item for place, item in enumerate(named)}
    *firsts, last = [f"%({place})s" for place in values] or [DASH]
    words = _("%(firsts)s and %(last)s") % {"firsts": ", ".join(firsts), "last": last}
    return Phrase(words if firsts else last, values)
