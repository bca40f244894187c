"""One search over every source."""

from core.search import words_of
from qa_site.search import records
from qa_site.search.hits import Group, Source
from qa_site.search.names import Customers, Serials

OF_EACH_KIND = 5
OF_ONE_KIND = 50
LAST_PAGE = 40

_IN_ORDER: tuple[Source, ...] = (
    records.LOTS,
    Serials(),
    records.CAMPAIGNS,
    records.INSPECTIONS,
    records.PROTOCOLS,
    records.INSTRUMENTS,
    Customers(),
    records.SUPPLIERS,
    records.TYPES,
    *records.GROUNDWORK,
)
SOURCES = {source.kind: source for source in _IN_ORDER}


def find(text: str, kind: str = "", page: int = 1, of_each_kind: int = OF_EACH_KIND) -> list[Group]:
    """The first few of every kind, or a page of one. Groups with an exact match come first."""
    if not (words := words_of(text)):
        return []
    if kind:
        groups = [_group(SOURCES[kind], words, (page - 1) * OF_ONE_KIND, OF_ONE_KIND)]
    else:
        groups = [_group(source, words, 0, of_each_kind) for source in _IN_ORDER]
    return sorted((one for one in groups if one.hits), key=lambda one: not one.hits[0].is_exact)


def _group(source: Source, words: list[str], start: int, size: int) -> Group:
    hits = source.hits(words, start, start + size + 1)
    has_more = len(hits) > size and start + size < LAST_PAGE * OF_ONE_KIND
    return Group(source.kind, source.heading, hits[:size], has_more)
