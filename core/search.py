"""Free-text search, for lists and the API alike, in any letter case and script."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.models import F, Model, Q, QuerySet
from django.db.models.expressions import RawSQL

from core.db.matching import Holds, Sql, joined, matches, unless_empty
from core.engine.folding import fold

LONGEST_TEXT = 200
_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and Indic scripts
_MOST_WORDS = 8
_FEW = 500


def search(rows: QuerySet[Any], fields: Sequence[str], text: str) -> QuerySet[Any]:
    """The rows in which every word stands in one of the fields."""
    if not (fields and (words := words_of(text))):
        return rows
    found = rows.filter(holding(rows.model, fields, words))
    # A search scans whole tables. Naming its few rows spares a list the second scan, to count them.
    ids = list(found.order_by().values_list("pk", flat=True)[: _FEW + 1])
    if not ids:
        return rows.none()
    return found if len(ids) > _FEW else rows.filter(pk__in=RawSQL(*_listed(ids)))


def words_of(text: str) -> list[str]:
    """Without what no database takes, or what came along unseen with pasted text."""
    kept = (c for c in text[:LONGEST_TEXT] if c.isprintable() or c.isspace() or c in _JOINERS)
    return [word for word in "".join(kept).split() if fold(word).strip()][:_MOST_WORDS]


def holding(model: type[Model], fields: Sequence[str], words: Sequence[str]) -> Q:
    return Q(*(_contains(model, fields, word) for word in words))


def _contains(model: type[Model], fields: Sequence[str], word: str) -> Q:
    """Related tables are asked first. Each is then scanned once, and no row doubles."""
    own, beyond = _by_table(model, fields)
    in_others = [
        (f"{relation.name if relation.concrete else 'pk'}__in", RawSQL(*keys))
        for relation, its in beyond.items()
        if (keys := _keys(relation, its, word))
    ]
    either = [*(Holds(F(name), word) for name in own), *in_others]
    return Q(*either, _connector=Q.OR) if either else Q(pk__in=[])


def _keys(relation: Any, fields: Sequence[str], word: str) -> Sql | None:
    """What leads to the related rows with the word: a few ids, a subquery for many, or None.

    In plain SQL, since Django takes half a millisecond to build each query.
    """
    model = relation.related_model
    own, beyond = _by_table(model, fields)
    tests = [_holds(model._meta.get_field(name), word) for name in own]
    for further, its in beyond.items():
        if keys := _keys(further, its, word):
            link = further if further.concrete else model._meta.pk
            tests.append((f"{_column(link)} IN ({keys[0]})", keys[1]))
    if not tests:
        return None
    where, values = joined("OR", tests)
    key = model._meta.pk if relation.concrete else relation.field
    query = f'SELECT {_column(key)} FROM "{model._meta.db_table}" WHERE {where}'
    with connection.cursor() as cursor:
        cursor.execute(f"{query} LIMIT {_FEW + 1}", values)
        found = [pk for (pk,) in cursor.fetchall()]
    if len(found) > _FEW:
        return query, values
    return _listed(ids) if (ids := [pk for pk in found if pk is not None]) else None


def _holds(field: Any, word: str) -> Sql:
    return unless_empty(field, _column(field), matches(connection, _column(field), word))


def _listed(ids: Sequence[int]) -> Sql:
    return ", ".join(f"{pk:d}" for pk in ids), []


def _by_table(model: type[Model], fields: Sequence[str]) -> tuple[list[str], dict[Any, list[str]]]:
    own, beyond = [], defaultdict(list)
    for field in fields:
        name, _, rest = field.partition("__")
        if rest:
            beyond[model._meta.get_field(name)].append(rest)
        else:
            own.append(name)
    return own, beyond


def _column(field: Any) -> str:
    return f'"{field.model._meta.db_table}"."{field.column}"'
