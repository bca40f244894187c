"""What waits now for somebody with these roles."""

from dataclasses import dataclass

from django.core.cache import cache
from django.utils import timezone

from core.prepared import counts
from qa_site.dashboard.concerns import CLOSE, CONCERNS, QUIET, RECENT, Concern
from qa_site.dashboard.items import Item

__all__ = ["CLOSE", "CONCERNS", "QUIET", "RECENT", "Attention", "Concern", "Item", "attention_for"]

KEPT_SECONDS = 600
_SHOWN = 2


@dataclass(frozen=True)
class Attention:
    """A concern as it stands now: how many rows it has, and the first few."""

    concern: Concern
    count: int
    first: list[Item]

    @property
    def more(self) -> int:
        return self.count - len(self.first)


def attention_for(roles: list[str], shown: int = _SHOWN) -> list[Attention]:
    return attention_to(_concerns_of(roles), shown)


def attention_at_once(roles: list[str]) -> tuple[list[Attention], list[Concern]]:
    """For a page: what is quick to say, and the concerns whose cards it should fetch apart."""
    concerns = _concerns_of(roles)
    keys = _keys(concerns, _SHOWN)
    slow = [each for each in concerns if each.name in keys and keys[each.name] not in cache]
    return _attention([each for each in concerns if each not in slow], _SHOWN, keys), slow


def attention_to(concerns: list[Concern], shown: int = _SHOWN) -> list[Attention]:
    return _attention(concerns, shown, _keys(concerns, shown))


def _concerns_of(roles: list[str]) -> list[Concern]:
    return [each for each in CONCERNS.values() if any(role in roles for role in each.roles)]


def _keys(concerns: list[Concern], shown: int) -> dict[str, str]:
    stamps = {each.name: each.stamp() for each in concerns if each.stamp}
    zone = timezone.get_current_timezone_name()
    return {name: f"{name}:{shown}:{zone}:{stamp}" for name, stamp in stamps.items() if stamp}


def _attention(concerns: list[Concern], shown: int, keys: dict[str, str]) -> list[Attention]:
    found = {name: kept for name, key in keys.items() if (kept := cache.get(key))}
    asked = [concern for concern in concerns if concern.name not in found]
    queries = [concern.query() for concern in asked]
    for concern, query, count in zip(asked, queries, counts(queries), strict=True):
        found[concern.name] = count, [*map(concern.describe, query.fetch(shown))] if count else []
        if concern.name in keys:
            cache.set(keys[concern.name], found[concern.name], KEPT_SECONDS)
    return [Attention(concern, *found[concern.name]) for concern in concerns]
