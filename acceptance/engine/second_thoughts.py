"""What the whole journal says against a verdict, or against the assumptions behind its risks."""

from collections.abc import Iterator, Sequence

from acceptance.engine import wording
from acceptance.engine.estimates import honest
from acceptance.engine.estimates.diagnostics import check_constant_rate
from acceptance.engine.estimates.families import family_of
from acceptance.engine.events import Event, Exclusion, Trials
from acceptance.engine.judgement import Caveat, Judgement
from acceptance.engine.ledger import Ledger
from acceptance.engine.outcome import outcome_of
from acceptance.engine.signs import outsize_run
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import counted, standing
from acceptance.engine.undoing import logged_again
from acceptance.engine.verdict import failure_volumes, outcome_if_complete
from core.engine.text import gettext as _
from core.engine.text import ngettext
from plans.engine.boundary import Verdict
from plans.engine.indicators import Kind

CONTRADICTING = 0.01
"""The p-value from which a check of the failure rate goes beside the verdict."""


def second_thoughts(
    all_terms: Sequence[Terms], judgements: Sequence[Judgement], journal: Sequence[Event]
) -> Iterator[Caveat]:
    verdict = _verdict_in_view(judgements)
    if verdict is Verdict.CONTINUE or all_terms[0].rule is None:
        return
    yield from _effect_of_corrections(all_terms, journal, verdict)
    if exclusions := {e.number for e in standing(journal) if isinstance(e, Exclusion)}:
        other = outcome_if_complete(all_terms, [e for e in journal if e.number not in exclusions])
        if other.verdict is not verdict:
            yield Caveat("exclusions_changed_verdict", effect_of_exclusions(other.verdict, verdict))
    if verdict is Verdict.ACCEPT and (outsize := outsize_run(counted(journal))):
        yield Caveat("outsize_run", outsize)
    for terms, judgement in zip(all_terms, judgements, strict=True):
        if terms.kind in (Kind.HOURS, Kind.TRIALS):
            yield from _contradicting_sequel(terms, judgement)
        if terms.kind is Kind.HOURS:
            yield from _changing_rate(terms, judgement, journal)


def effect_of_exclusions(with_them_counted: Verdict, verdict: str) -> str:
    if with_them_counted == verdict:
        return _("If the excluded failures counted, the verdict would be the same.")
    if with_them_counted is Verdict.CONTINUE:
        return _("If the excluded failures counted, the test would not have reached a verdict.")
    text = _("If the excluded failures counted, the verdict would differ: %(verdict)s.")
    return text % {"verdict": _in_a_word(with_them_counted)}


def _verdict_in_view(judgements: Sequence[Judgement]) -> Verdict:
    settled = outcome_of([judgement.crossing for judgement in judgements]).verdict
    awaited = (judgement.pending.verdict for judgement in judgements if judgement.pending)
    return settled if settled is not Verdict.CONTINUE else next(awaited, settled)


def _effect_of_corrections(
    all_terms: Sequence[Terms], journal: Sequence[Event], verdict: Verdict
) -> Iterator[Caveat]:
    by_number = {event.number: event for event in journal}
    corrections = {
        event.number
        for event in journal
        if event.voids and not _only_adds_positions(event, by_number.get(event.voids))
    }
    if not corrections:
        return
    gone = corrections | logged_again(Ledger.of(journal))
    uncorrected = [e for e in journal if e.number not in gone and e.voids not in corrections]
    other = outcome_if_complete(all_terms, uncorrected).verdict
    if other is not verdict:
        text = ngettext(
            "Without the void or correction in entry %(entries)s, the verdict would be: %(other)s.",
            "Without the voids and corrections in entries %(entries)s, the verdict would be: "
            "%(other)s.",
            len(corrections),
        )
        names = {"entries": wording.listed(sorted(corrections)), "other": _in_a_word(other)}
        yield Caveat("corrections_changed_verdict", text % names)


def _only_adds_positions(new: Event, old: Event | None) -> bool:
    if not (isinstance(new, Trials) and isinstance(old, Trials)) or old.positions:
        return False
    return (new.unit, new.at, new.trials, new.failures) == (
        old.unit,
        old.at,
        old.trials,
        old.failures,
    )


def _contradicting_sequel(terms: Terms, judgement: Judgement) -> Iterator[Caveat]:
    ending, rule, whole = judgement.crossing or judgement.pending, terms.rule, judgement.totals
    if not (rule and ending and ending.totals and ending.verdict is Verdict.ACCEPT):
        return
    if whole.failures <= ending.totals.failures or whole.point is None:
        return
    upper = family_of(rule).fixed(whole, honest.confidence_of(rule)).upper
    if whole.point < rule.levels.rejectable and upper and upper < rule.levels.acceptable:
        text = _(
            "The whole journal is worse than the rejectable level: %(failures)s in %(amount)s. "
            "The risks hold only if %(later)s of them did come after the decision point."
        )
        names = {
            "failures": wording.failures(whole.failures),
            "amount": wording.amount(terms, whole.volume),
            "later": whole.failures - ending.totals.failures,
        }
        yield Caveat("contradicted_by_later_entries", text % names, on_risk=True)


def _changing_rate(
    terms: Terms, judgement: Judgement, journal: Sequence[Event]
) -> Iterator[Caveat]:
    if any(caveat.name in ("unplaced_failures", "sorted_rows") for caveat in judgement.caveats):
        return
    found = check_constant_rate(failure_volumes(terms, journal), judgement.totals.volume)
    for check in (found.trend, found.fit) if found else ():
        if check.p_value < CONTRADICTING:
            yield Caveat("contradicted_model", check.finding, on_risk=True)


def _in_a_word(verdict: Verdict) -> str:
    return {
        Verdict.ACCEPT: _("accepted"),
        Verdict.REJECT: _("rejected"),
        Verdict.INCONCLUSIVE: _("inconclusive"),
        Verdict.CONTINUE: _("none yet"),
    }[verdict]
