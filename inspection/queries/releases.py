"""What must a manager know before releasing a lot, and do the releases on record hold?"""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from acceptance.models.campaigns import VerdictChoice
from acceptance.models.decisions import BaseDecision
from acceptance.models.protocols import Protocol, ProtocolQuerySet, number_of
from core import audit
from core.models.accounts import User
from core.protocols import kind_of
from inspection.evidence import RELEASE
from inspection.models.inspections import Inspection
from inspection.models.releases import Release
from inspection.queries.flags import Flag, calibration_doubts, flags_of
from inspection.queries.inspections import judgement_of
from inspection.queries.lots import Bearing, LotStanding, Test, days_of, key_of, name_of


def doubts_before_release(standing: LotStanding) -> list[Flag]:
    """The lot's flags, and what else touches its acceptances."""
    findings = (
        flag
        for test in standing.those(Bearing.ACCEPTED)
        for flag in (
            *calibration_doubts(test, days_of(test, test.decision)),
            *_later_results(test),
            *objection_to(test.decision),
        )
    )
    lot = standing.lot
    corrections = (
        Flag(f"correction:{each.pk}", "correction", str(each), lot.get_absolute_url())
        for each in lot.corrections.all()
    )
    return list({flag.key: flag for flag in (*flags_of(lot), *findings, *corrections)}.values())


def objection_to(decision: BaseDecision | None) -> Iterator[Flag]:
    """A manager sent its protocol back, and nobody has answered."""
    protocol = getattr(decision, "protocol", None)
    if protocol and (objection := protocol.open_objection):
        text = _("%(name)s sent back protocol %(number)s: %(comment)s")
        names = {"name": objection.made_by, "number": protocol, "comment": objection.comment}
        key, url = f"objection:{objection.pk}", protocol.get_absolute_url()
        yield Flag(key, "objection", text % names, url)


def _later_results(test: Test) -> Iterator[Flag]:
    if isinstance(test, Inspection) and (text := judgement_of(test).contradiction):
        url = test.get_absolute_url()
        yield Flag(f"{key_of(test)}:results", "results", f"{name_of(test)}: {text}", url)


def part_taken(standing: LotStanding, user: User) -> list[str]:
    """What the user did of the tests that the release would rest on."""
    decisions = filter(None, (test.decision for test in standing.those(Bearing.ACCEPTED)))
    parts = (part for each in decisions for part in kind_of(each).part_taken(each, user))
    return list(dict.fromkeys(parts))


def certificates_of(lot_id: int) -> ProtocolQuerySet:
    """Newest first."""
    protocols = Protocol.objects.for_lists().filter(kind=RELEASE, subject_id=lot_id)
    return protocols.order_by("-revision")


def mismatches(release: Release) -> Iterator[str]:
    """A sentence for each way in which the record does not bear a release out.

    It reads only what was there at the release, so it holds while the site is in use.
    """
    if release.is_withdrawal:
        return
    lot, bases = release.lot, list(release.bases.all())
    names = {"number": number_of(release), "lot": lot.number}
    if not any(basis.counts for basis in bases):
        yield _("Certificate %(number)s of lot %(lot)s rests on no acceptance.") % names
    for basis in bases:
        decision = basis.decision
        if (
            audit.seal_of(decision) != basis.seal
            or decision.subject.lot_id != lot.pk
            or basis.counts != (decision.verdict == VerdictChoice.ACCEPT)
        ):
            text = _("Certificate %(number)s of lot %(lot)s is not borne out by %(basis)s.")
            yield text % (names | {"basis": basis.number})
    named = {basis.decision.subject for basis in bases}
    for each in LotStanding(lot).tests:
        left_out = each.test not in named and each.bearing is not Bearing.NONE
        if left_out and each.test.created_at < release.issued_at:
            text = _("Certificate %(number)s of lot %(lot)s leaves out %(test)s.")
            yield text % (names | {"test": name_of(each.test)})
