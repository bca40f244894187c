"""Page 1 of a campaign's protocol: all that a customer needs, and all that qualifies it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from acceptance.documents import journal, risks
from acceptance.documents.case import Assessment, Case, headline, verdict_words
from acceptance.engine import wording
from acceptance.engine.caveats import ON_ORDER
from acceptance.engine.judgement import Caveat
from acceptance.models.campaigns import Campaign
from acceptance.models.protocols import number_of
from acceptance.protocols import add_unsound_equipment, span_of
from core.duties import own_approval
from core.engine.numbers import fixed, percent
from core.pdf.cover import Cover, Figure
from core.pdf.document import Tone, moment
from core.protocols.sections import add_own_approvals
from plans.documents import wording as plan_wording
from plans.engine.boundary import Verdict
from plans.engine.rule import Rule

_MOST_UNITS_NAMED = 6
_CHANGES = gettext_lazy("The verdict rests on changes to the record")
_HEADINGS = {
    "earlier_rejection": _CHANGES,
    "undone_rejection": _CHANGES,
    "corrections_changed_verdict": _CHANGES,
    "impossible_hours": _CHANGES,
    "outsize_run": gettext_lazy("Check these hours"),
    "exclusions_changed_verdict": gettext_lazy("The verdict rests on exclusions"),
    "retest": gettext_lazy("This is not the first attempt"),
    "pooled_data": gettext_lazy("Earlier data was pooled"),
}


def cover_of(case: Case, issued_at: datetime) -> Cover:
    words, tone = headline(case.decision)
    cover = Cover(words, _statement(case), tone)
    _add_particulars(cover, case, issued_at)
    if len(case.assessments) > 1:
        _add_several_results(cover, case)
    else:
        _add_result(cover, case.deciding)
    risks.add_risks(cover, case)
    cover.part(_("Remarks"), case.campaign.remarks)
    _add_reservations(cover, case)
    _add_details(cover, case)
    return cover


def _statement(case: Case) -> str:
    decision, crossing = case.decision, case.deciding.finding.crossing
    if decision.is_withdrawal or not crossing:
        return _("The journal no longer settles a verdict, and the test goes on.")
    sentences = [wording.ended(case.deciding.terms, crossing)]
    if case.deciding.terms.rule is None:
        sentences.append(_("No requirement was tested, so nothing is accepted or rejected."))
    elif decision.verdict == Verdict.INCONCLUSIVE:
        sentences.append(_("The product is neither accepted nor rejected."))
    elif decision.verdict == Verdict.ACCEPT and len(case.assessments) > 1:
        sentences.append(_("All %s requirements are met.") % len(case.assessments))
    if decision.reason and crossing.closed_early:
        sentences.append(_("Reason for closing: %s") % decision.reason)
    return " ".join(sentences)


def outdated_particulars(cover: Cover, campaign: Campaign) -> Iterator[str]:
    """What an issued page 1 says of the lot, its customer and its order, and is no longer so."""
    present = _of_the_lot(campaign)
    if campaign.lot and campaign.lot.submission > 1:
        del present[_("Lot size")]  # sorting took units out, and it was right for its time
    text = _(
        "%(name)s: “%(printed)s” on page 1 has since become “%(now)s”. Edit the campaign to issue "
        "a new revision."
    )
    for name, printed in cover.particulars:
        if (now := present.get(name, printed)) != printed:
            yield text % {"name": name, "printed": printed, "now": now or _("none")}


def _of_the_lot(campaign: Campaign) -> dict[str, str]:
    lot = campaign.lot
    return {
        _("Lot"): str(lot or ""),
        _("Lot size"): ngettext("%s unit", "%s units", lot.size) % fixed(lot.size) if lot else "",
        _("Customer"): campaign.for_customer,
        _("Order"): campaign.for_order,
    }


def _add_particulars(cover: Cover, case: Case, issued_at: datetime) -> None:
    campaign, serials = case.campaign, [unit.serial for unit in case.units]
    tested = fixed(len(serials))
    if len(serials) <= _MOST_UNITS_NAMED:
        tested += f": {', '.join(serials)}"
    cover.facts(
        [
            *_of_the_lot(campaign).items(),
            (_("Units tested"), tested),
            (_("On test"), span_of(case.days)),
            (_("Place"), campaign.place or (campaign.plan and campaign.plan.place)),
            (_("Issued"), moment(issued_at)),
        ]
    )


def _add_result(cover: Cover, assessment: Assessment) -> None:
    rule, estimate = assessment.terms.rule, assessment.finding.estimate
    names = _("Estimate"), _("Lower bound"), _("Upper bound")
    if rule:
        cover.part(_("Requirement"), _requirement(rule))
    cover.part(
        _("Result: %s") % _lower_first(assessment.indicator_label),
        figures=map(Figure, names, assessment.estimate_texts),
        note=estimate.description,
    )


def _add_several_results(cover: Cover, case: Case) -> None:
    headings = [
        _("Requirement"), _("Verdict"), _("Estimate"), _("Lower bound"), _("Upper bound"),
        _("Confidence of each"),
    ]  # fmt: skip
    rows = [
        [
            plan.requirement.summary,
            verdict_words(each.judgement.verdict)[0],
            *each.estimate_texts,
            percent(each.finding.estimate.confidence, 4),
        ]
        for plan, each in zip(case.campaign.plans, case.assessments, strict=True)
    ]
    text = _("The product must meet them all. Each gives its acceptable and its rejectable level.")
    cover.part(_("Requirements and results"), text, rows=[headings, *rows])


def _requirement(rule: Rule) -> str:
    stated = rule.requirement
    indicator, show = _(stated.stated_in.label), stated.stated_in.exactly
    if stated.mission_hours:
        indicator += " " + _("(task of %s h)") % fixed(stated.mission_hours, 4)
    levels = _("%(good)s is acceptable, and %(bad)s is rejectable") % {
        "good": show(stated.acceptable),
        "bad": show(stated.rejectable),
    }
    if stated.required is not None:
        levels = _("%s is required") % show(stated.required)
    text = _("%(indicator)s: %(levels)s. Method: %(method)s.")
    method = _lower_first(plan_wording.method_name(rule))
    return text % {"indicator": indicator, "levels": levels, "method": method}


def _lower_first(words: str) -> str:
    return words if words[:2].isupper() else words[:1].lower() + words[1:]


def _add_reservations(cover: Cover, case: Case) -> None:
    for each in case.assessments:
        if each.terms.rule and (warning := plan_wording.risk_warning(each.terms.rule)):
            cover.notice(warning, _("Risks above those requested"))
    grouped = defaultdict(list)
    for caveat in sorted(case.caveats, key=lambda caveat: not caveat.on_risk):
        grouped[_heading_of(caveat)].append(caveat.text)
    for (heading, tone), texts in grouped.items():
        cover.notice(" ".join(texts), heading, tone)
    add_unsound_equipment(cover, case.equipment)
    plans = case.campaign.plans
    add_own_approvals(
        cover, (own_approval(p.created_by, p.approved_by, _("plan %s") % p.number) for p in plans)
    )
    if uncounted := " ".join(_uncounted(case)):
        cover.notice(uncounted, _("Not counted"), "neutral")
    if case.decision.revision > 1:
        cover.notice(
            _replacement(case), _("This is revision %s") % case.decision.revision, "neutral"
        )


def _uncounted(case: Case) -> Iterator[str]:
    """Why the journal may show more failures than the verdict does."""
    if count := len(case.exclusions):
        text = ngettext("%s failure was excluded.", "%s failures were excluded.", count)
        yield text % fixed(count)
        if all(caveat.name != "exclusions_changed_verdict" for caveat in case.caveats):
            yield journal.effect_of_exclusions(case)
    whole = case.deciding.finding.totals
    if whole.failures > case.deciding.totals.failures:
        yield _("The test ran on after the decision, to %(amount)s and %(failures)s.") % {
            "amount": wording.amount(case.deciding.terms, whole.volume),
            "failures": wording.failures(whole.failures),
        }


def _heading_of(caveat: Caveat) -> tuple[str, Tone]:
    """Every caveat gets one, also a kind that this module has never heard of."""
    if caveat.name in _HEADINGS:
        return str(_HEADINGS[caveat.name]), "warning"
    if caveat.on_risk:
        return _("What the risks depend on"), "warning"
    if caveat.name in ON_ORDER:
        return _("Entries with no times"), "neutral"
    if caveat.name == "corrected_serial":
        return _("Serial numbers"), "neutral"
    return _("About the record"), "warning"


def _replacement(case: Case) -> str:
    decision = case.decision
    earlier = case.campaign.decisions.get(revision=decision.revision - 1)
    crossing = case.deciding.finding.crossing
    text = _("It replaces %(number)s of %(date)s (%(verdict)s), which must no longer be relied on.")
    if earlier.last_entry < decision.last_entry:
        text += " " + _("The journal was added to or corrected after entry %(entry)s.")
    if earlier.rules < decision.rules:
        text += " " + _("It is judged by newer rules.")
    if decision.reason and not (crossing and crossing.closed_early):
        text += " " + _("Reason: %(reason)s")
    return text % {
        "number": number_of(earlier),
        "date": moment(earlier.issued_at),
        "verdict": headline(earlier)[0].lower(),
        "entry": earlier.last_entry,
        "reason": decision.reason,
    }


def _add_details(cover: Cover, case: Case) -> None:
    cover.detail(_("Warnings about the record"), [sign.text for sign in case.signs])
    cover.detail(_("Excluded failures"), journal.exclusion_sentences(case))
    cover.detail(_("Voided or corrected entries"), journal.void_sentences(case))
