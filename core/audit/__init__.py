"""The hash-chained audit trail, and the seals that tie other tables' rows to it."""

from core.audit.bulk import BulkRows, columns_of
from core.audit.seals import seal_of, sealed_columns, snapshot
from core.audit.trail import Head, head, record
from core.audit.verify import problems

__all__ = [
    "BulkRows",
    "Head",
    "columns_of",
    "head",
    "problems",
    "record",
    "seal_of",
    "sealed_columns",
    "snapshot",
]
