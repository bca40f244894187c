"""The prefixes of protocols' numbers. A subject keeps the one that its first record was given."""

from django.utils.translation import gettext as _

from core import site
from core.engine.errors import InputError
from core.models.attested import Attested
from core.protocols.kinds import kind_of, kinds


def prefix_for(record: Attested) -> str:
    """For a record that is about to be saved. Empty stands for its kind's own prefix."""
    kind = kind_of(record)
    if record.revision > 1:
        earlier = kind.model._default_manager.filter(**{record.subject_field: record.subject})
        return str(earlier.values_list("prefix", flat=True).first() or "")
    chosen = site.profile().prefixes.get(kind.name, "")
    return "" if chosen == kind.prefix else chosen


def check_prefix(kind_name: str, prefix: str, field: str = "prefixes") -> None:
    """Each kind counts for itself, so a prefix that two had used could give a number twice."""
    for kind in kinds().values():
        if kind.name == kind_name or not prefix:
            continue
        if prefix == kind.prefix or kind.model._default_manager.filter(prefix=prefix).exists():
            text = _("%(prefix)s is taken by another kind of document: %(kind)s.")
            raise InputError(field, text % {"prefix": prefix, "kind": str(kind.label).lower()})
