"""An inspection protocol's tables: the sample, the readings, the draw and every result."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.documents.case import verdict_words
from core.engine.numbers import fixed, number, percent
from core.pdf.cover import Cover
from core.pdf.document import Column, Document, Row
from inspection.engine import variables
from inspection.engine.judging import Characteristic, ClassTerms, Judgement, ResultKind, Terms
from inspection.engine.judging.readings import shown
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.results import Result

MOST_PRINTED = 2000
MOST_LISTED = 30


def _right(heading: str, width: float = 1) -> Column:
    return Column(heading, width, "right")


def add_sample(cover: Cover, inspection: Inspection, judgement: Judgement) -> None:
    plan, terms = inspection.plan, judgement.terms
    scheme = [plan.get_scheme_display()]
    if plan.scheme == "mil_std_105e":
        scheme.append(_("inspection level %s") % plan.specification.level)
    lines = [f"{plan}: {', '.join(scheme)}."]
    if inspection.submission > 1:
        lines.append(_("Submission %s.") % inspection.submission)
    for its in terms.classes:
        if its.reason:
            label = _("Severity, %s") % its.name if its.name else _("Severity")
            lines.append(f"{label}: {_severity(its)}")
    found = _("Defects") if terms.counts_defects else _("Defective")
    headings = _("Class of defect"), _("Rule"), _("Inspected"), found, _("Verdict")
    rows = (
        (
            its.name or _("Any"),
            _rule(inspection, its),
            fixed(finding.inspected),
            fixed(finding.defectives),
            verdict_words(finding.verdict)[0],
        )
        for its, finding in zip(terms.classes, judgement.classes, strict=True)
    )
    cover.part(_("Plan and sample"), "\n".join(lines), rows=[headings, *rows])


def _severity(its: ClassTerms) -> str:
    return f"{its.severity.label}. {its.reason}"


def _rule(inspection: Inspection, its: ClassTerms) -> str:
    plan, design = its.plan, inspection.plan.design
    aql = design and design.aql_of(its.name)
    names = {"n": fixed(plan.sample_size), "accept": plan.accept, "reject": plan.reject}
    if plan.is_variables:
        rule = _("sample of %(n)s, k = %(k)s") % (names | {"k": fixed(plan.k, 4)})
    elif plan.is_sequential:
        rule = _("unit by unit, at most %(n)s") % names
    else:
        rule = _("sample of %(n)s, accept at %(accept)s, reject at %(reject)s") % names
    parts = [aql and f"AQL {number(aql)}", plan.letter and _("letter %s") % plan.letter, rule]
    return ", ".join(part for part in parts if part)


def add_characteristics(document: Document, judgement: Judgement) -> None:
    if not judgement.terms.characteristics:
        return
    document.section(_("Readings"))
    columns = [
        Column(_("Characteristic"), 3),
        Column(_("Limits"), 3),
        *map(
            _right, (_("Readings"), _("Lowest"), _("Mean"), _("Highest"), _("Outside")), [1.4] * 5
        ),
    ]
    document.table(columns, (_summary(each, judgement) for each in judgement.terms.characteristics))
    if measures := judgement.classes[0].measures:
        headings = _("Deviation"), _("Q lower"), _("Q upper"), _("Beyond limits"), _("Allowed")
        document.table(
            [Column(_("Characteristic"), 3), *map(_right, headings, [2] * 5)],
            (Row([name, *_criterion(m)], bold=not m.accepted) for name, m in measures),
        )
        document.note(
            _(
                "Q is the distance from the mean to a limit, in standard deviations. It gives an "
                "estimate of the share of the lot beyond the limits, if the readings are normal. "
                "The lot passes if that share is within what is allowed."
            )
        )


def _criterion(found: variables.Finding) -> list[str]:
    statistics = map(number, (found.deviation, found.q_lower, found.q_upper))
    return [*statistics, percent(found.estimate), percent(found.allowed)]


def _summary(its: Characteristic, judgement: Judgement) -> Row:
    values = [unit.readings[its.name] for unit in judgement.units if its.name in unit.readings]
    if not values:
        return Row([its.name, its.tolerance, 0, None, None, None, None])
    outside = sum(not its.conforms(value) for value in values)
    figures = shown(min(values)), _mean(values), shown(max(values))
    return Row([its.name, its.tolerance, fixed(len(values)), *figures, outside], bold=outside > 0)


def _mean(values: Sequence[Decimal]) -> str:
    """With one more decimal place than the readings have."""
    places = max(0, *(-int(value.as_tuple().exponent) for value in values))
    return fixed(float(sum(values) / len(values)), min(places + 1, 15))


def add_draw(document: Document, inspection: Inspection) -> None:
    document.annex(_("Units to draw"))
    if len(inspection.drawn) >= inspection.lot_size:
        document.text(_("Every unit of the lot."))
        return
    document.text(
        _("Positions in the lot, in the order of drawing, from seed %s:") % inspection.seed
    )
    positions = ", ".join(map(str, inspection.drawn[:MOST_PRINTED]))
    rest = _(" … and the rest in plan.json") if len(inspection.drawn) > MOST_PRINTED else ""
    document.note(f"{positions}{rest}.")


def add_record(document: Document, decision: InspectionDecision, judgement: Judgement) -> None:
    """Voided results are printed too, and marked."""
    document.annex(_("Results as entered"))
    rows = decision.inspection.results.filter(number__lte=decision.last_entry)
    if decision.last_entry > MOST_PRINTED:
        ends = MOST_PRINTED // 2
        rows = rows.exclude(number__range=(ends + 1, decision.last_entry - ends))
        text = _(
            "These are the first and the last %(ends)s of %(all)s. journal.jsonl has them all."
        )
        document.text(text % {"ends": fixed(ends), "all": fixed(decision.last_entry)})
    voided = {result.voids: result.number for result in judgement.results if result.voids}
    retests = {run.number for unit in judgement.units for run in unit.retests}
    failed = {
        r.number for unit in judgement.units if unit.conforming is False for r in unit.counted
    }

    def row(result: Result) -> Row:
        account = list(_account(result, judgement.terms))
        if result.number in retests:
            account.append(_("A retest, not counted."))
        if result.number in voided:
            account.append(_("Voided by result %s.") % voided[result.number])
        time = f"{timezone.localtime(result.at):%Y-%m-%d %H:%M}"
        unit = result.unit or (_("place %s") % result.place if result.place else "")
        cells = [result.number, time, unit, " ".join(account), result.entered_by]
        return Row(cells, bold=result.number in failed, muted=result.number in voided)

    columns = [
        _right(_("No."), 0.9),
        Column(_("Time (%s)") % timezone.get_current_timezone_name(), 2.6),
        Column(_("Unit"), 2.2),
        Column(_("Result"), 7.5),
        Column(_("By"), 2.2),
    ]
    document.table(columns, map(row, rows.select_related("entered_by").defer("station")))


def void_sentences(decision: InspectionDecision, judgement: Judgement) -> Iterator[str]:
    pairs = [(result.voids, result.number) for result in judgement.results if result.voids]
    listed = pairs[:MOST_LISTED]
    rows = decision.inspection.results.filter(number__in=[n for pair in listed for n in pair])
    by_number = {row.number: row for row in rows.select_related("entered_by").defer("station")}
    for gone, voider in ((by_number[old], by_number[new]) for old, new in listed):
        was, now = (" ".join(_account(each, judgement.terms)) for each in (gone, voider))
        names = {"number": gone.number, "was": f"{gone.unit} {was}".strip(), "now": now}
        text = _("Result %(number)s: %(was)s Then %(name)s entered: %(now)s")
        yield text % {"name": voider.entered_by, **names}
    if more := len(pairs) - len(listed):
        yield _("And %s more, which the annex shows.") % fixed(more)


def _account(result: Result, terms: Terms) -> Iterator[str]:
    """Whatever the result's columns hold, as short sentences."""
    found = ", ".join(f"{name} {count}".strip() for name, count in result.defects.items())
    if result.kind == ResultKind.COUNT:
        text = _("%(count)s inspected, defects: %(found)s.")
        if not terms.counts_defects:
            text = _("%(count)s inspected, defective: %(found)s.")
        yield text % {"count": fixed(result.count), "found": found or 0}
    elif result.kind == ResultKind.UNIT:
        if result.not_judged:
            yield _("The run broke off.")
        if result.conforming is not None and not (result.conforming and result.readings):
            yield _("Conforms.") if result.conforming else _("Does not conform.")
        if found and (terms.counts_defects or len(terms.classes) > 1):
            yield _("Defects: %s.") % found
        listed = [each for each in terms.characteristics if each.name in result.readings]
        yield from (_reading(each, result.readings[each.name]) for each in listed)
        if further := len(result.readings) - len(listed):
            yield _("Readings that the plan does not list: %s.") % further
    elif result.kind != ResultKind.VOID:
        yield f"{result.get_kind_display()}."
    if result.voids:
        yield _("Voids result %s.") % result.voids
    if result.description:
        yield result.description
    if result.reason:
        yield _("Reason: %s") % result.reason


def _reading(its: Characteristic, text: str | None) -> str:
    if text is None:
        return _("%s: no reading.") % its.name
    value = Decimal(text)
    reading = f"{its.name} {shown(value)} {its.unit}".strip()
    return f"{reading}." if its.conforms(value) else _("%s, outside its limits.") % reading
