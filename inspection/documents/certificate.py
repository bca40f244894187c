"""The certificate of conformity, and the notice that withdraws one."""

from datetime import datetime
from typing import Any

from django.conf import settings
from django.utils.text import get_text_list
from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from acceptance.documents.case import verdict_words
from acceptance.models.campaigns import VerdictChoice
from acceptance.models.protocols import number_of
from acceptance.protocols import add_equipment, add_unsound_equipment
from calibration.queries.status import Status
from core.duties import own_approval
from core.engine.numbers import fixed
from core.pdf.document import Column, Document, Row, Signatory, moment
from core.pdf.evidence import DECISION
from core.protocols import sections
from inspection.evidence import BASES, LOT
from inspection.models.releases import Basis, Disposition, Release
from inspection.queries.lots import equipment_of, result_of


def render_certificate(release: Release, issue: sections.Issue) -> bytes:
    lot = release.particulars
    title = _("Certificate of conformity")
    if release.is_withdrawal:
        title = _("Notice of withdrawal")
    document = Document(title, issue.number, _("%(type)s · lot %(number)s") % lot)
    if release.is_withdrawal:
        _add_withdrawal(document, release)
    else:
        _add_release(document, release)
    document.section(_("Signature"))
    meaning = _("Withdrew the release") if release.is_withdrawal else _("Released the lot")
    document.signatures(
        [Signatory(meaning, sections.signing_name(release.issued_by), release.issued_at)]
    )
    sections.add_proof(document, issue, (LOT, BASES, DECISION))
    return document.render(sections.keywords(issue))


def _add_withdrawal(document: Document, release: Release) -> None:
    text = _("Certificate %(number)s must no longer be relied on.\nReason: %(reason)s")
    names = {"number": number_of(release, release.revision - 1), "reason": release.reason}
    document.verdict(_("Release withdrawn"), text % names, "bad")
    if release.weighed:
        document.notice("\n".join(release.weighed.values()), _("What put the lot in doubt"))
    _add_lot(document, release)


def _add_release(document: Document, release: Release) -> None:
    bases = list(release.bases.all())
    accepting = [basis for basis in bases if basis.counts]
    equipment = _equipment(release, accepting)
    text = _(
        "Lot %(lot)s passed %(numbers)s. %(name)s released it on %(time)s.\n"
        "Verdicts rest on samples. Each protocol states the risks of its plan."
    )
    names = {
        "lot": release.particulars["number"],
        "numbers": get_text_list([basis.number for basis in accepting], _("and")),
        "name": release.issued_by,
        "time": moment(release.issued_at),
    }
    document.verdict(_("Conforms"), text % names, "good")
    _add_reservations(document, release, bases)
    add_unsound_equipment(document, equipment)
    _add_lot(document, release)
    document.section(_("Inspections and tests"))
    document.table(
        [
            Column(_("Protocol"), 3),
            Column(_("Test"), 5),
            Column(_("Result"), 5),
            Column(_("Ended"), 2),
            Column(_("Verdict"), 2.2),
        ],
        (
            Row(
                [
                    basis.number,
                    basis.campaign_decision.campaign
                    if basis.campaign_decision
                    else _plans(basis)[0].name,
                    result_of(basis.decision),
                    basis.ended,
                    verdict_words(basis.decision.verdict)[0],
                ],
                muted=not basis.counts,
            )
            for basis in bases
        ),
    )
    if equipment:
        add_equipment(document, equipment)


def _add_reservations(document: Document, release: Release, bases: list[Basis]) -> None:
    if release.revision > 1:
        text = _("It replaces %s, which must no longer be relied on.")
        heading = _("This is revision %s") % release.revision
        document.notice(text % number_of(release, release.revision - 1), heading, "neutral")
    dispositions = release.particulars["dispositions"]
    history = [*map(_failure, bases), *map(_disposition, dispositions)]
    if dispositions:
        last = datetime.fromisoformat(dispositions[-1]["decided_at"])
        if older := [b.number for b in bases if b.counts and b.decision.subject.created_at < last]:
            history.append(_("Begun before that, and not repeated: %s.") % ", ".join(older))
    if text := " ".join(filter(None, history)):
        document.notice(text, _("This lot did not pass at first"))
    if release.weighed:
        reason = _("The manager's reason: %s") % release.reason
        document.notice(
            "\n".join([*release.weighed.values(), reason]), _("Released despite a doubt")
        )
    plans = {plan for basis in bases if basis.counts for plan in _plans(basis)}
    own = [own_approval(p.created_by, p.approved_by, _("plan %s") % p.number) for p in plans]
    if release.own_work:
        text = _("%(name)s released the lot, and also %(work)s.")
        own.append(text % {"name": release.issued_by, "work": release.own_work})
    sections.add_own_approvals(document, sorted(own))


def _plans(basis: Basis) -> list[Any]:
    test = basis.decision.subject
    return list(test.plans) if basis.campaign_decision else [test.plan]


def _failure(basis: Basis) -> str:
    decision = basis.decision
    if not basis.counts:
        names = {"number": basis.number, "verdict": verdict_words(decision.verdict)[0].lower()}
        return _("%(number)s ended as %(verdict)s, and the test was repeated.") % names
    earlier = decision.subject.decisions.filter(revision__lt=decision.revision)
    if rejection := earlier.filter(verdict=VerdictChoice.REJECT).last():
        return _("%s rejected it, and was revised after a correction.") % number_of(rejection)
    return ""


def _disposition(stated: dict[str, Any]) -> str:
    names = {
        "kind": str(Disposition.Kind(stated["kind"]).label).lower(),
        "date": moment(localdate(datetime.fromisoformat(stated["decided_at"]))),
    }
    sentences = [_("Disposition of %(date)s: %(kind)s.") % names]
    if stated["removed"]:
        sentences.append(_("Units taken out: %s.") % fixed(stated["removed"]))
    return " ".join(sentences)


def _add_lot(document: Document, release: Release) -> None:
    lot = release.particulars
    document.section(_("The lot"))
    document.facts(
        [
            (_("Issued by"), settings.ORGANISATION),
            (_("Type"), lot["type"]),
            (_("Lot"), lot["number"]),
            (_("Units"), fixed(lot["size"])),
            (_("Supplier"), lot["supplier"]),
            (_("Customer"), lot["customer"]),
            (_("Order"), lot["order"]),
            (_("Remark"), "" if release.weighed or release.is_withdrawal else release.reason),
        ]
    )


def _equipment(release: Release, bases: list[Basis]) -> list[Status]:
    """An instrument that served several tests is listed once for each status that it had."""
    statuses = (
        status
        for basis in bases
        for status in equipment_of(basis.decision.subject, basis.days, release.issued_at)
    )
    return list({(s.instrument.pk, s.calibrated_on, str(s)): s for s in statuses}.values())
