"""Lists of records with their protocols."""

from collections.abc import Sequence
from typing import TypeVar

from django.apps import apps

from core.models.attested import Attested
from core.protocols import kind_of

Record = TypeVar("Record", bound=Attested)


def with_protocols(records: Sequence[Record]) -> Sequence[Record]:
    """Finds each one's `protocol`, in one query. They are all of one kind."""
    if records:
        ids = [record.pk for record in records]
        issued = apps.get_model("acceptance.Protocol")._default_manager
        protocols = issued.filter(kind=kind_of(records[0]).name, record_id__in=ids)
        found = {protocol.record_id: protocol for protocol in protocols}
        for record in records:
            record.protocol = found.get(record.pk)
    return records
