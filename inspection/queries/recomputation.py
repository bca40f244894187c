"""Does an inspection's record still give what was decided?"""

from collections.abc import Iterator

from django.db.models import F, Q
from django.utils.translation import gettext as _

from acceptance.models.campaigns import VerdictChoice
from core import audit
from core.batches import each
from core.engine.numbers import fixed
from inspection.engine import judging
from inspection.engine.drawing import draw_units
from inspection.engine.judging import Judgement, judge
from inspection.engine.judging.results import FIELD_NAMES
from inspection.engine.judging.tally import Tally
from inspection.evidence import bears_out
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.switching import Series
from inspection.queries.switching import history_of, state_after


def recompute(decision: InspectionDecision) -> Judgement:
    """What the results, as they stood at the decision, give by the rules that it pinned."""
    inspection = decision.inspection
    return judge(inspection.terms, _results(inspection, decision.last_entry), decision.rules)


def holds(decision: InspectionDecision, judgement: Judgement) -> bool:
    return bears_out(judgement, audit.snapshot(decision))


def mismatches(inspection: Inspection) -> Iterator[str]:
    """A sentence for each decision, and for the inspection's own figures, that the record does not
    bear out. Results that come in meanwhile are left for the next run."""
    terms, results = inspection.terms, _results(inspection, inspection.result_count)
    decisions = list(inspection.decisions.filter(revision__lte=inspection.revision))
    for decision in decisions:
        then = judge(terms, (r for r in results if r.number <= decision.last_entry), decision.rules)
        if not holds(decision, then):
            text = _("Decision %(id)s (%(name)s) says %(stored)s, but its results give %(found)s.")
            yield text % {
                "id": decision.pk,
                "name": decision,
                "stored": _in_words(decision.verdict, decision.volume, decision.failures),
                "found": _in_words(then.verdict, then.inspected, then.defectives),
            }

    now, tally = judge(terms, results), Tally.of(terms, results)
    latest = decisions[-1] if decisions else None
    in_force = latest if latest and not latest.is_withdrawal else None
    if not (
        inspection.verdict == now.verdict == (latest.verdict if latest else VerdictChoice.CONTINUE)
        and inspection.inspected == tally.inspected[0]
        and inspection.defectives == tally.defectives[0]
        and len(decisions) == inspection.revision
        and inspection.decision_id == (in_force.pk if in_force else None)
        and inspection.drawn == draw_units(inspection.lot_size, terms.sample_size, inspection.seed)
        and not _trails_its_record(inspection)
    ):
        text = _("Inspection %(name)s shows %(stored)s, which its record does not bear out.")
        stored = _in_words(inspection.verdict, inspection.inspected, inspection.defectives)
        yield text % {"name": inspection, "stored": stored}


def severity_mismatches(series: Series) -> Iterator[str]:
    """A verdict may land between the two readings, so only a lasting difference counts."""
    for _attempt in range(3):
        found = state_after(history_of(series)).severity
        if series.severity == found:
            return
        series = Series.objects.get(pk=series.pk)
        if series.severity == found:
            return
    text = _("%(name)s is on %(stored)s inspection, but its lots give %(found)s.")
    yield text % {"name": series, "stored": series.severity, "found": found}


def _results(inspection: Inspection, last: int) -> list[judging.Result]:
    rows = inspection.results.filter(number__lte=last).values(*FIELD_NAMES)
    return [judging.result_from(row) for row in each(rows, key="number")]


def _trails_its_record(inspection: Inspection) -> bool:
    """Each is asked of the database in one query, so that new results raise no alarm."""
    row = Inspection.objects.filter(pk=inspection.pk)
    ahead = Q(results__number__gt=F("result_count")), Q(decisions__revision__gt=F("revision"))
    return any(row.filter(condition).exists() for condition in ahead)


def _in_words(verdict: str, inspected: float, defectives: int) -> str:
    names = {"verdict": verdict, "inspected": fixed(inspected), "defectives": fixed(defectives)}
    return _("%(verdict)s with %(defectives)s defective in %(inspected)s") % names
