"""Serial numbers and customers. They have no rows of their own, and stand as text in others."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign, Unit
from acceptance.models.lots import Lot, name_key
from core.db.matching import Reads
from core.engine.folding import fold
from core.search import holding
from inspection.models.results import Result
from plans.models.catalogue import InstrumentType
from qa_site.search.hits import Hit

_MOST_ROWS = 2000
"""Of one table. A search that matches more is of use only for its exact matches."""
HAS_SERIAL = ~Q(unit_key__startswith=" ")
"""Of results. Asked by `unit_key` alone, SQLite reads its index and not the table."""


def serial_url(serial: str, instrument_type_id: int) -> str:
    query = urlencode({"serial": serial, "type": instrument_type_id})
    return f"{reverse('serial-history')}?{query}"


class Serials:
    kind = "serial"
    heading = _("Serial numbers")

    def hits(self, words: list[str], start: int, stop: int) -> list[Hit]:
        in_campaigns = _matching(Unit.objects.all(), "serial", words)
        in_results = _matching(Result.objects.all(), "unit_key", words, HAS_SERIAL)
        named = [
            *in_results.values_list("unit", "inspection__lot__instrument_type"),
            *in_campaigns.values_list("serial", "campaign__instrument_type"),
        ]
        units = {(name_key(serial), kind): (serial, kind) for serial, kind in named}
        text = fold(" ".join(words))
        shown = sorted(units.values(), key=lambda unit: (fold(unit[0]) != text, unit))[start:stop]
        types = InstrumentType.objects.in_bulk({kind for _serial, kind in shown})
        return [
            Hit(self.kind, one, one, serial_url(one, kind), str(types[kind]), fold(one) == text)
            for one, kind in shown
        ]


class Customers:
    kind = "customer"
    heading = _("Customers")

    def hits(self, words: list[str], start: int, stop: int) -> list[Hit]:
        hits = {name_key(hit.title): hit for hit in self._all(words)}
        return sorted(hits.values(), key=lambda hit: (not hit.is_exact, hit.title))[start:stop]

    def _all(self, words: list[str]) -> Iterator[Hit]:
        """One who has lots leads to those, and any other to the campaigns."""
        tables: Any = [
            (Campaign, "campaign", gettext("Their campaigns")),
            (Lot, "lot", gettext("Their lots")),
        ]
        for model, kind, detail in tables:
            rows = model.objects.filter(holding(model, ["customer"], words)).order_by("customer")
            for name in rows.values_list("customer", flat=True).distinct()[:_MOST_ROWS]:
                url = f"{reverse('search')}?{urlencode({'q': name, 'kind': kind})}"
                yield Hit(self.kind, name, name, url, detail, fold(name) == fold(" ".join(words)))


def _matching(rows: QuerySet[Any], column: str, words: list[str], *more: Q) -> QuerySet[Any]:
    ids = rows.order_by().values_list("pk", flat=True)
    found = list(ids.filter(holding(rows.model, [column], words), *more)[:_MOST_ROWS])
    if len(found) == _MOST_ROWS:
        found += ids.filter(Reads(F(column), " ".join(words)), *more)[:_MOST_ROWS]
    return rows.filter(pk__in=found).order_by()
