"""Calibration findings as tasks: the tests that each puts in doubt, and what to weigh."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from django.db.models import Exists, F, QuerySet

from acceptance.models.campaigns import EquipmentUse
from acceptance.models.journal import Entry
from acceptance.queries.recalls import BEGAN, MEASURED, Recall, unruled
from calibration.models.register import Calibration
from calibration.queries.found_errors import found_errors
from inspection.engine import judging
from inspection.engine.judging.results import FIELD_NAMES
from inspection.models.inspections import Inspection, InspectionEquipment
from inspection.models.results import Result
from inspection.queries.lots import FINDINGS, name_of
from inspection.queries.margins import Error, Margins, margins_of

_AT_ONCE = 100


@dataclass(frozen=True)
class Doubted:
    """`margins` is None for a campaign, which keeps no readings."""

    recall: Recall
    margins: Margins | None

    @property
    def name(self) -> str:
        return name_of(self.recall.test)


def all_findings() -> QuerySet[Calibration]:
    return Calibration.objects.findings().select_related("instrument__instrument_type")


def open_findings() -> QuerySet[Calibration]:
    """Those with a test that no manager has ruled on, however old."""
    entries = Entry.objects.filter(kind__in=MEASURED)
    results = Result.objects.filter(kind__in=FINDINGS)
    return all_findings().filter(
        Exists(unruled(EquipmentUse.objects.all(), "campaign", entries, BEGAN))
        | Exists(unruled(InspectionEquipment.objects.all(), "inspection", results, F("at")))
    )


def errors_of(finding: Calibration, stated: Error | None = None) -> list[Error]:
    """An error that somebody states, as from a certificate on paper, replaces the record's."""
    return [stated] if stated else [(each.error, each.unit) for each in found_errors(finding)]


def with_margins(recalls: Sequence[Recall], errors: Sequence[Error]) -> Iterator[Doubted]:
    waiting = iter(recalls)
    while some := list(islice(waiting, _AT_ONCE)):
        margins = _margins([each.inspection.pk for each in some if each.inspection], errors)
        for each in some:
            yield Doubted(each, margins[each.inspection.pk] if each.inspection else None)


def _margins(inspections: Sequence[int], errors: Sequence[Error]) -> dict[int, Margins]:
    records, found = defaultdict(list), {}
    for row in Result.objects.filter(inspection__in=inspections).values("inspection", *FIELD_NAMES):
        records[row["inspection"]].append(judging.result_from(row))
    for each in Inspection.objects.filter(pk__in=inspections).only("terms_json"):
        units = judging.units_of(each.terms, records[each.pk])
        found[each.pk] = margins_of(each.terms.characteristics, units, errors)
    return found
