"""What waits now for somebody with these roles."""

from dataclasses import dataclass

from django.core.cache import cache

from core.prepared import counts
from qa_site.dashboard.concerns import CLOSE, CONCERNS, QUIET, RECENT, Concern
from qa_site.dashboard.items import Item

__all__ = ["CLOSE", "CONCERNS", "QUIET", "RECENT", "Attention", "Concern", "Item", "attention_for"]

KEPT_SECONDS = 600


@dataclass(frozen=True)
class Attention:
    """A concern as it stands now: how many rows it has, and the first few."""

    concern: Concern
    count: int
    first: list[Item]

    @property
    def more(self) -> int:
        return self.count - len(self.first)


def attention_for(roles: list[str], shown: int = 2) -> list[Attention]:
    concerns = [each for each in CONCERNS.values() if any(role in roles for role in each.roles)]
    stamps = {each.name: each.stamp() for each in concerns if each.stamp}
    keys = {name: f"concern:{name}:{shown}:{stamp}" for name, stamp in stamps.items() if stamp}
    found = {name: kept for name, key in keys.items() if (kept := cache.get(key))}
    asked = [concern for concern in concerns if concern.name not in found]
    queries = [concern.query() for concern in asked]
    for concern, query, count in zip(asked, queries, counts(queries), strict=True):
        found[concern.name] = count, [*map(concern.describe, query.fetch(shown))] if count else []
        if concern.name in keys:
            cache.set(keys[concern.name], found[concern.name], KEPT_SECONDS)
    return [Attention(concern, *found[concern.name]) for concern in concerns]
