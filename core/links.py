"""Addresses of records, without Django's search of the routes for each of a list's many links."""

from functools import lru_cache

from django.urls import get_script_prefix, reverse

_ANY_ID = 987_654_321


def url_of(route: str, pk: int) -> str:
    """The same as `reverse(route, args=[pk])`."""
    before, after = _around_the_id(route, get_script_prefix())
    return f"{before}{pk:d}{after}"


@lru_cache(maxsize=512)
def _around_the_id(route: str, _script_prefix: str) -> tuple[str, str]:
    before, _, after = reverse(route, args=[_ANY_ID]).rpartition(str(_ANY_ID))
    return before, after
