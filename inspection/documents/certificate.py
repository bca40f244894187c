"""The certificate of conformity, and the notice that withdraws one."""

from datetime import datetime
from typing import Any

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
from core.pdf.cover import Cover
from core.pdf.document import Document, Signatory, moment
from core.pdf.evidence import DECISION
from core.protocols import sections
from inspection.evidence import BASES, LOT
from inspection.models.releases import Basis, Disposition, Release
from inspection.queries.lots import equipment_of, result_of


def compose_certificate(release: Release, issue: sections.Issue) -> Document:
    bases = list(release.bases.all())
    equipment = _equipment(release, [basis for basis in bases if basis.counts])
    if release.is_withdrawal:
        title, meaning = _("Notice of withdrawal"), _("Withdrew the release")
        cover = _withdrawal(release)
    else:
        title, meaning = _("Certificate of conformity"), _("Released the lot")
        cover = _conformity(release, bases)
        add_unsound_equipment(cover, equipment)
    _add_lot(cover, release)
    document = Document(title, issue.number, _("%(type)s · lot %(number)s") % release.particulars)
    signed = Signatory(meaning, sections.signing_name(release.issued_by), release.issued_at)
    document.open_with(cover, issue.public_check, [signed])
    if equipment and not release.is_withdrawal:
        add_equipment(document, equipment)
    sections.add_proof(document, issue, (LOT, BASES, DECISION))
    return document


def _withdrawal(release: Release) -> Cover:
    text = _("Certificate %(number)s must no longer be relied on.\nReason: %(reason)s")
    names = {"number": number_of(release, release.revision - 1), "reason": release.reason}
    cover = Cover(_("Release withdrawn"), text % names, "bad")
    cover.part(_("What put the lot in doubt"), "\n".join(release.weighed.values()))
    return cover


def _conformity(release: Release, bases: list[Basis]) -> Cover:
    text = _(
        "Lot %(lot)s passed %(numbers)s. %(name)s released it on %(time)s.\n"
        "Verdicts rest on samples. Each protocol states the risks of its plan."
    )
    names = {
        "lot": release.particulars["number"],
        "numbers": get_text_list([basis.number for basis in bases if basis.counts], _("and")),
        "name": release.issued_by,
        "time": moment(release.issued_at),
    }
    cover = Cover(_("Conforms"), text % names, "good")
    headings = _("Protocol"), _("Test"), _("Result"), _("Ended"), _("Verdict")
    cover.part(_("Inspections and tests"), rows=[headings, *map(_basis_row, bases)])
    cover.part(_("Remarks"), "" if release.weighed else release.reason)
    _add_reservations(cover, release, bases)
    return cover


def _basis_row(basis: Basis) -> list[object]:
    test = basis.campaign_decision.campaign if basis.campaign_decision else _plans(basis)[0].name
    verdict = verdict_words(basis.decision.verdict)[0]
    return [basis.number, test, result_of(basis.decision), basis.ended, verdict]


def _add_reservations(cover: Cover, release: Release, bases: list[Basis]) -> None:
    if release.revision > 1:
        text = _("It replaces %s, which must no longer be relied on.")
        heading = _("This is revision %s") % release.revision
        cover.notice(text % number_of(release, release.revision - 1), heading, "neutral")
    dispositions = release.particulars["dispositions"]
    history = [*map(_failure, bases), *map(_disposition, dispositions)]
    if dispositions:
        last = datetime.fromisoformat(dispositions[-1]["decided_at"])
        if older := [b.number for b in bases if b.counts and b.decision.subject.created_at < last]:
            history.append(_("Begun before that, and not repeated: %s.") % ", ".join(older))
    if text := " ".join(filter(None, history)):
        cover.notice(text, _("This lot did not pass at first"))
    if release.weighed:
        reason = _("The manager's reason: %s") % release.reason
        cover.notice("\n".join([*release.weighed.values(), reason]), _("Released despite a doubt"))
    plans = {plan for basis in bases if basis.counts for plan in _plans(basis)}
    own = [own_approval(p.created_by, p.approved_by, _("plan %s") % p.number) for p in plans]
    if release.own_work:
        text = _("%(name)s released the lot, and also %(work)s.")
        own.append(text % {"name": release.issued_by, "work": release.own_work})
    sections.add_own_approvals(cover, sorted(own))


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


def _add_lot(cover: Cover, release: Release) -> None:
    lot = release.particulars
    cover.facts(
        [
            (_("Lot"), lot["number"]),
            (_("Units"), fixed(lot["size"])),
            (_("Supplier"), lot["supplier"]),
            (_("Customer"), lot["customer"]),
            (_("Order"), lot["order"]),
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
