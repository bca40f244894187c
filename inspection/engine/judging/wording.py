"""A judgement in plain words."""

from collections.abc import Iterator, Sequence

from core.engine.numbers import number
from core.engine.text import gettext as _
from core.engine.text import ngettext
from inspection.engine.judging.assessment import Assessment
from inspection.engine.judging.classes import ClassFinding
from inspection.engine.judging.results import ResultKind, standing
from inspection.engine.judging.terms import ClassTerms, Terms
from inspection.engine.judging.units import Unit, unit_of
from plans.engine.boundary import Verdict

_NAMED = 5


def outlook(judgement: Assessment) -> str:
    """Why the verdict is what it is, or what it waits for."""
    if judgement.verdict is Verdict.INCONCLUSIVE and judgement.closure:
        return _("Closed without a verdict: %s") % judgement.closure.reason
    sentences = []
    for its, finding in zip(judgement.terms.classes, judgement.classes, strict=True):
        if finding.verdict is judgement.reached:
            text = _grounds(its, finding) if _is_decided(finding) else _what_is_left(its, finding)
            sentences.append(in_class(its, text))
    incomplete = [unit for unit in judgement.units if len(unit.defects) < len(judgement.classes)]
    if incomplete and judgement.reached is Verdict.CONTINUE:
        sentences.append(_("Readings are missing for %s.") % _named(incomplete))
    return " ".join(sentences)


def in_class(its: ClassTerms, text: str) -> str:
    return f"{its.name[:1].upper()}{its.name[1:]}: {text}" if its.name else text


def remarks(judgement: Assessment) -> Iterator[str]:
    terms, record = judgement.terms, standing(judgement.results)
    for reason in dict.fromkeys(result.reason for result in judgement.undoings):
        yield _("Without a correction, the results reject the lot. Its reason: %s") % reason
    if text := contradiction(judgement):
        yield text
    for its, finding in zip(terms.classes, judgement.classes, strict=True):
        if finding.verdict is Verdict.ACCEPT and its.plan.in_gap(finding.defectives):
            yield _(
                "%(found)s is above the acceptance number, %(accept)s, but below the rejection "
                "number. The lot is accepted, and normal inspection returns."
            ) % {"found": finding.defectives, "accept": its.plan.accept}
        for name, measure in finding.measures:
            if not measure.looks_normal:
                yield (
                    _("The readings of %s do not look normal, so the plan's risks may not hold.")
                    % name
                )
    if terms.is_variables and len(terms.limited) > 1:
        yield _(
            "The risks are those of one characteristic. With %s to pass, a good lot is rejected "
            "more often."
        ) % len(terms.limited)
    failed = [unit for unit in judgement.units if unit.conforming is False]
    if failed and judgement.reached is Verdict.ACCEPT:
        yield _("Keep out of the lot what did not conform: %s.") % _named(failed)
    if retested := [unit for unit in judgement.units if unit.retests]:
        yield _("Tested again, with only the first judged run counted: %s.") % _named(retested)
    if relapsed := [unit for unit in retested if unit.conforming and _fails_later(terms, unit)]:
        yield _(
            "Passed the first run, by the stations' clocks, but failed a later one: %s."
        ) % _named(relapsed)
    if any(result.kind is ResultKind.ORDER for result in record):
        yield _("The order of entry was stated to be the order of inspection.")
    elif judgement.assumes_order:
        yield _(
            "Results with no place or time are taken in the order of entry. The risks hold only "
            "if that is the order of drawing, and not that of a sorted sheet."
        )
    elif terms.order_matters and any(unit.place is None for unit in judgement.units):
        yield _("Units without a place in the draw are taken in the order of their times.")


def contradiction(judgement: Assessment) -> str:
    if (whole := judgement.contrary_total) is None:
        return ""
    if whole.verdict is Verdict.REJECT:
        text = _("With the units after the verdict there are %s, which would reject the lot.")
    else:
        text = _("With the units after the verdict there are %s, which would accept the lot.")
    return text % _found(judgement.terms.classes[0], whole)


def _fails_later(terms: Terms, unit: Unit) -> bool:
    return any(unit_of(terms, [run]).conforming is False for run in unit.retests)


def _is_decided(finding: ClassFinding) -> bool:
    return finding.verdict is not Verdict.CONTINUE


def _grounds(its: ClassTerms, finding: ClassFinding) -> str:
    is_accepted = finding.verdict is Verdict.ACCEPT
    if finding.measures:
        names = ", ".join(name for name, each in finding.measures if each.accepted == is_accepted)
        if is_accepted:
            return _("For their scatter, the readings of %s keep clear of the limits.") % names
        return _("For their scatter, the readings of %s do not keep clear of the limits.") % names
    found = _found(its, finding)
    if its.plan.reject is None:
        line = _("acceptance") if is_accepted else _("rejection")
        return _("%(found)s, which reaches the line of %(line)s.") % {"found": found, "line": line}
    figures = {"found": found, "reject": its.plan.reject}
    if is_accepted:
        return _("%(found)s, and it takes %(reject)s to reject.") % figures
    return _("%(found)s, and the plan rejects at %(reject)s.") % figures


def _what_is_left(its: ClassTerms, finding: ClassFinding) -> str:
    plan = its.plan
    if finding.needs_order:
        return _(
            "The verdict depends on the order of the units, which the record does not give. "
            "Say that they were entered in order, or enter each unit with its place in the draw."
        )
    left = _clean_units_to_accept(its, finding)
    if left <= 0:
        return _("The verdict waits for the earlier places in the draw.")
    units = ngettext("%s more unit", "%s more units", left) % number(left)
    if plan.is_variables:
        return _("Measure %s.") % units
    if plan.reject is None:
        return _("Accept after %s without a defective.") % units
    fatal = plan.reject - finding.defectives
    if plan.counts_defects:
        text = ngettext("The next defect rejects.", "%(n)s more defects reject.", fatal)
    else:
        text = ngettext("The next defective rejects.", "%(n)s more defectives reject.", fatal)
    return f"{_('Inspect %s.') % units} {text % {'n': fatal}}"


def _clean_units_to_accept(its: ClassTerms, finding: ClassFinding) -> int:
    sizes = range(finding.inspected, its.plan.sample_size)
    ends = (n for n in sizes if its.plan.verdict(n, finding.defectives) is Verdict.ACCEPT)
    last = next(ends, its.plan.sample_size) if its.plan.is_sequential else its.plan.sample_size
    return last - finding.inspected


def _found(its: ClassTerms, finding: ClassFinding) -> str:
    if its.plan.counts_defects:
        text = ngettext("%(d)s defect in %(n)s", "%(d)s defects in %(n)s", finding.defectives)
    else:
        text = ngettext("%(d)s defective in %(n)s", "%(d)s defectives in %(n)s", finding.defectives)
    return text % {"d": finding.defectives, "n": number(finding.inspected)}


def _named(units: Sequence[Unit]) -> str:
    names = ", ".join(unit.name for unit in units[:_NAMED])
    if len(units) <= _NAMED:
        return names
    return _("%(names)s and %(more)s more") % {"names": names, "more": len(units) - _NAMED}
