"""Free-text search, for lists and the API alike, in any letter case and script."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import F, Model, Q, QuerySet

from core.db.matching import Holds
from core.engine.folding import fold

LONGEST_TEXT = 200
_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and Indic scripts
_MOST_WORDS = 8
_FEW = 500


def search(rows: QuerySet[Any], fields: Sequence[str], text: str) -> QuerySet[Any]:
    """The rows in which every word stands in one of the fields."""
    if not (words := words_of(text)):
        return rows
    found = rows.filter(holding(rows.model, fields, words))
    # A search scans whole tables. Naming its few rows spares a list the second scan, to count them.
    ids = list(found.order_by().values_list("pk", flat=True)[: _FEW + 1])
    return found if len(ids) > _FEW else rows.filter(pk__in=ids)


def words_of(text: str) -> list[str]:
    """Without what no database takes, or what came along unseen with pasted text."""
    kept = (c for c in text[:LONGEST_TEXT] if c.isprintable() or c.isspace() or c in _JOINERS)
    return [word for word in "".join(kept).split() if fold(word).strip()][:_MOST_WORDS]


def holding(model: type[Model], fields: Sequence[str], words: Sequence[str]) -> Q:
    return Q(*(_contains(model, fields, word) for word in words))


def _contains(model: type[Model], fields: Sequence[str], word: str) -> Q:
    """Related tables are asked in subqueries. Each is then scanned once, and no row doubles."""
    match, beyond = Q(), defaultdict(list)
    for field in fields:
        name, _, rest = field.partition("__")
        if rest:
            beyond[name].append(rest)
        else:
            match |= Q(Holds(F(name), word))
    for name, its_fields in beyond.items():
        relation: Any = model._meta.get_field(name)
        related = relation.related_model
        found = related._base_manager.filter(_contains(related, its_fields, word))
        if relation.concrete:
            match |= Q(**{f"{name}__in": found.values("pk")})
        else:
            match |= Q(pk__in=found.values(relation.field.name))
    return match
