"""How one row of a concern reads: its name, a detail and a link."""

from dataclasses import dataclass
from typing import Any

from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext

from acceptance.documents.case import headline
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.lots import Lot
from acceptance.models.protocols import Protocol
from acceptance.models.review import FailureCard
from calibration.models.register import Calibration, Instrument
from calibration.models.studies import Approval, Flag, Study
from core.engine.numbers import fixed
from core.links import url_of
from inspection.models.switching import SeverityChange
from inspection.models.watching import Subgroup
from inspection.queries.flags import flags_of
from inspection.queries.lots import LotStanding


@dataclass(frozen=True)
class Item:
    name: str
    detail: str
    url: str


def linking_to(row: Any, detail: Any, name: Any = None) -> Item:
    return Item(str(name or row), str(detail), row.get_absolute_url())


def progress(campaign: Campaign) -> Item:
    so_far = gettext("%(volume)s %(unit)s; failures: %(failures)s") % {
        "volume": fixed(campaign.volume, 0),
        "unit": campaign.volume_unit,
        "failures": campaign.failures,
    }
    return linking_to(campaign, so_far)


def silence(campaign: Campaign) -> Item:
    if campaign.last_entry_at is None:
        return linking_to(campaign, gettext("Nothing logged yet"))
    day = localize(timezone.localdate(campaign.last_entry_at))
    return linking_to(campaign, gettext("Last entry %(day)s") % {"day": day})


def revision(decision: Decision) -> Item:
    names = {"revision": decision.revision, "verdict": headline(decision)[0].lower()}
    detail = gettext("Revision %(revision)s: %(verdict)s") % names
    return linking_to(decision, detail, decision.campaign)


def protocol(row: Protocol) -> Item:
    return linking_to(row, f"{row.listing.headline[0]}: {row.listing.title}")


def corrective_action(card: FailureCard) -> Item:
    due = card.action_due and gettext("due %(day)s") % {"day": localize(card.action_due)}
    owner = card.action_owner or gettext("No owner")
    return linking_to(card, f"{owner}, {due}" if due else owner, card.corrective_action)


def doubt(finding: Calibration) -> Item:
    url = url_of("finding-detail", finding.pk)
    detail = gettext("Found out of tolerance %(day)s") % {"day": localize(finding.date)}
    return Item(str(finding.instrument), detail, url)


def due_date(instrument: Instrument) -> Item:
    due = gettext("Due %(day)s") % {"day": localize(instrument.due_on)}
    return linking_to(instrument, f"{due}, {instrument.location}" if instrument.location else due)


def recommendation(study: Study) -> Item:
    detail = gettext("Recommended, in months: %(months)s") % {"months": study.recommended_months}
    return linking_to(study, detail, study.instrument_type)


def contradiction(flag: Flag) -> Item:
    names = {"failures": flag.failures, "count": flag.calibrations}
    detail = gettext("%(failures)s of %(count)s new results out of tolerance") % names
    return linking_to(flag, detail, flag.approval.instrument_type)


def outdated_interval(approval: Approval) -> Item:
    names = {"months": approval.months, "given": approval.reassessment}
    detail = gettext("%(months)s months in force; today's rules give %(given)s") % names
    return linking_to(approval, detail, approval.instrument_type)


def lot_stage(lot: Lot) -> Item:
    stage = LotStanding(lot).stage
    return linking_to(lot, stage.label if stage else "", f"{lot.instrument_type.code} {lot}")


def flagged_lot(lot: Lot) -> Item:
    return linking_to(lot, " ".join(flag.text for flag in flags_of(lot)[:1]))


def severity_change(change: SeverityChange) -> Item:
    return linking_to(change, f"{change.get_after_display()}. {change.reason}", change.series)


def signal(subgroup: Subgroup) -> Item:
    names = {"lot": subgroup.inspection.lot, "day": localize(timezone.localdate(subgroup.at))}
    return linking_to(subgroup.chart, gettext("Lot %(lot)s, %(day)s") % names)
