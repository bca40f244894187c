"""Walking a table for `verify_records` while the site is in use."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.batches import each

Row = TypeVar("Row", bound=Model)


def problems_of(model: type[Row], check: Callable[[Row], Iterable[str]]) -> Iterator[str]:
    """Each row is read just before its check, and no cursor stays open meanwhile."""
    rows = model._default_manager
    for key in each(rows.values_list("pk", flat=True)):
        try:
            yield from check(rows.get(pk=key))
        except Exception as error:  # a changed row can hold anything; the rest must be checked
            names = {"kind": capfirst(model._meta.verbose_name), "id": key, "error": error}
            yield _("%(kind)s %(id)s cannot be recomputed: %(error)r") % names
