"""What an inspection's record says."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from django.db.models import QuerySet

from core.batches import BATCH_SIZE, each
from inspection.engine import judging
from inspection.engine.judging import Judgement, Terms
from inspection.engine.judging.results import FIELD_NAMES
from inspection.models.inspections import Inspection
from inspection.models.results import Result


def terms_of(inspection: Inspection) -> Terms:
    return inspection.terms


def with_terms(inspection: Inspection) -> Inspection:
    """Terms never change, so a stream of results reads and parses them once."""
    inspection.terms = _fixed_terms(inspection.pk, inspection.created_at)
    return inspection


@lru_cache(maxsize=256)
def _fixed_terms(pk: int, _created_at: datetime) -> Terms:
    """The time tells apart two inspections that had one id, as across a restore."""
    return Inspection.objects.only("terms_json").get(pk=pk).terms


def as_judged(rows: QuerySet[Result]) -> list[judging.Result]:
    return [judging.result_from(row) for row in rows.values(*FIELD_NAMES)]


def results_of(inspection: Inspection, last: int | None = None) -> list[judging.Result]:
    """The whole record, or its results up to the number `last`."""
    rows = Result.objects.filter(inspection=inspection)
    rows = rows if last is None else rows.filter(number__lte=last)
    if inspection.result_count <= BATCH_SIZE:
        return as_judged(rows)
    return [judging.result_from(row) for row in each(rows.values(*FIELD_NAMES), key="number")]


def judgement_of(inspection: Inspection) -> Judgement:
    return judging.judge(inspection.terms, results_of(inspection))


def judgements_of(inspections: Sequence[Inspection]) -> list[Judgement]:
    """In one query."""
    records = defaultdict(list)
    rows = Result.objects.filter(inspection__in=inspections)
    for row in rows.values("inspection", *FIELD_NAMES):
        records[row["inspection"]].append(judging.result_from(row))
    return [judging.judge(each.terms, records[each.pk]) for each in inspections]


def counted_readings(
    inspection: Inspection, coming: Sequence[Result] = ()
) -> dict[str, tuple[str, list[Decimal]]]:
    """By characteristic, its unit and each unit's first reading, in the order of measuring.

    A station's readings that the plan does not list are among them. `coming` are results that
    are about to be added.
    """
    results = [*results_of(inspection), *(judging.result_from(vars(row)) for row in coming)]
    units = judging.units_of(inspection.terms, results)
    units.sort(key=lambda unit: (unit.counted[0].at, unit.place or 0))
    measured_in: dict[str, str] = {}
    stored = inspection.results.exclude(run_key="").values_list("units", flat=True)
    for given in (*stored, *(row.units for row in coming if row.run_key)):
        measured_in |= given
    measured_in |= {one.name: one.unit for one in inspection.terms.characteristics}
    found: dict[str, tuple[str, list[Decimal]]] = {}
    for unit in units:
        for name, reading in unit.readings.items():
            found.setdefault(name, (measured_in.get(name, ""), []))[1].append(reading)
    return found
