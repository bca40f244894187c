"""Starting a campaign, copying one, adding to what it has on test, and closing it."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.engine.estimates.result import tail_of
from acceptance.engine.events import EntryKind
from acceptance.engine.judgement import Missing
from acceptance.engine.terms import RULES
from acceptance.models.campaigns import SERIAL_LENGTH, Campaign, EquipmentUse, Unit
from acceptance.models.decisions import Decision
from acceptance.models.lots import Lot
from acceptance.queries.attempts import NOT_PASSED, earlier_tests_of_the_same
from acceptance.queries.standing import standing_of
from acceptance.services.appending import open_journal
from acceptance.services.drafts import Draft, DraftError, refuse_if_cancelled
from acceptance.services.lots import check_size, lot_numbered, open_lot
from calibration.models.register import Instrument
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.engine.numbers import fixed
from core.models.accounts import User
from core.roles import Action, require
from plans.engine.indicators import Kind
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan

MOST_UNITS = 10_000
ESTIMABLE = ("mtbf", "success_probability", "availability", "mttr")
"""The indicators that a campaign can estimate without a plan."""


@transaction.atomic
def start_campaign(
    actor: User,
    *,
    name: str,
    units: Sequence[str],
    plan: Plan | None = None,
    place: str = "",
    further_plans: Sequence[Plan] = (),
    equipment: Sequence[Instrument] = (),
    closes_at: datetime | None = None,
    retest_of: Campaign | None = None,
    instrument_type: InstrumentType | None = None,
    indicator: str = "",
    confidence: float | None = None,
    lot: Lot | None = None,
    confirm_verdicts: bool = False,
    lot_number: str = "",
    lot_size: int | None = None,
    customer: str = "",
    order: str = "",
    remarks: str = "",
    copy_of: Campaign | None = None,
) -> Campaign:
    """Without a `plan` the campaign only estimates an `indicator` of an `instrument_type`.

    In place of a `lot`, a `lot_number` finds one or, with a `lot_size`, registers it.
    """
    require(actor, Action.START_CAMPAIGN)
    serials = checked_serials(units, 0)
    if not name.strip():
        raise InputError("name", _("Give the campaign a name."))
    campaign = Campaign(
        name=name.strip(),
        place=place.strip(),
        customer=customer.strip(),
        order=order.strip(),
        remarks=remarks.strip(),
        closes_at=closes_at,
        created_by=actor,
        roster=dict.fromkeys(serials),
        confirm_verdicts=confirm_verdicts,
        rules=RULES,
    )
    if plan:
        _set_plans(campaign, plan, further_plans, instrument_type, indicator, confidence)
    else:
        _set_estimated(campaign, further_plans, instrument_type, indicator, confidence)
    if closes_at and closes_at <= timezone.now():
        raise InputError("closes_at", _("The closing date must lie in the future."))
    if retest_of:
        _set_retest(campaign, retest_of)
    campaign.lot = chosen_lot(actor, campaign, lot, lot_number, lot_size)
    if copy_of and campaign.lot != copy_of.lot:
        drop_carried_over(campaign, customer=copy_of.for_customer, order=copy_of.for_order)
    if not campaign.lot and retest_of and retest_of.lot and retest_of.lot.is_open:
        campaign.lot = open_lot(retest_of.lot)
    leave_to_the_lot(campaign)
    check_fit_of_lot(campaign, [plan, *further_plans] if plan else [])

    campaign.save()
    campaign.further_plans.add(*further_plans)
    rows = Unit.objects.bulk_create(Unit(campaign=campaign, serial=serial) for serial in serials)
    link_if_a_retest(campaign)
    uses = _use(campaign, equipment)
    after = audit.snapshot(campaign) | {
        "equipment": [use.instrument_id for use in uses],
        "units": serials,
        "further_plans": [further.pk for further in further_plans],
        **({"copy_of": copy_of.pk} if copy_of else {}),
    }
    audit.record(actor, "campaign.started", campaign, after=after, seal=[campaign, *rows, *uses])
    return campaign


def settings_of(campaign: Campaign) -> dict[str, Any]:
    """The arguments of `start_campaign` that carry over to the next lot."""
    names = ("plan",) if campaign.plan_id else ("instrument_type", "indicator", "confidence")
    return {
        **{name: getattr(campaign, name) for name in (*names, "place", "remarks")},
        "further_plans": campaign.plans[1:],
        "equipment": list(campaign.equipment.select_related("instrument_type")),
        "confirm_verdicts": campaign.confirm_verdicts,
        "customer": campaign.for_customer,
        "order": campaign.for_order,
        "copy_of": campaign,
    }


def copy_campaign(actor: User, campaign: Campaign, **given: Any) -> Campaign:
    """Start one like it. `given` has the `name`, the `units`, and whatever else differs."""
    settings = settings_of(campaign)
    if given.get("lot") or given.get("lot_number"):
        del settings["customer"], settings["order"]  # another lot may be another's
    return start_campaign(actor, **settings | given)


def add_units(
    actor: User, campaign: Campaign, units: Sequence[str], at: datetime | None = None
) -> list[Unit]:
    """Put more units on test, from `at` or from now."""
    require(actor, Action.START_CAMPAIGN)
    with open_journal(campaign) as journal:
        serials = checked_serials(units, len(journal.campaign.roster))
        taken = {unit.serial: unit for unit in journal.campaign.units.all()}
        if known := next((taken[serial] for serial in serials if serial in taken), None):
            raise InputError("units", already_there(journal.campaign, known))
        rows = Unit.objects.bulk_create(
            Unit(campaign=campaign, serial=serial, joined_later=True) for serial in serials
        )
        drafts = [Draft(kind=EntryKind.ENROLMENT, unit=serial, at=at) for serial in serials]
        kinds = frozenset({EntryKind.ENROLMENT})
        try:
            journal.append(actor, "campaign.units_added", drafts, kinds=kinds, seal=rows)
        except DraftError as error:
            raise error.for_single_draft() from None
    return rows


def add_equipment(actor: User, campaign: Campaign, equipment: Sequence[Instrument]) -> None:
    """Name more measuring instruments that the campaign relies on."""
    require(actor, Action.START_CAMPAIGN)
    with open_journal(campaign) as journal:
        refuse_if_cancelled(journal.campaign)
        named = set(campaign.equipment.all())
        if uses := _use(campaign, [each for each in equipment if each not in named]):
            after = {"equipment": [use.instrument_id for use in uses]}
            audit.record(actor, "campaign.equipment_added", campaign, after=after, seal=uses)


def close_campaign(actor: User, campaign: Campaign, reason: str) -> Decision:
    """Stop a running campaign as inconclusive."""
    require(actor, Action.CLOSE_CAMPAIGN)
    if not reason.strip():
        raise InputError("reason", _("Give the reason for closing early."))
    with open_journal(campaign) as journal:
        locked = journal.campaign
        refuse_if_cancelled(locked)
        if not locked.is_running:
            raise InputError(NO_FIELD, _("This campaign has its verdict already."))
        pending = standing_of(locked).leading.judgement.pending
        if locked.pending_note and not (pending and pending.missing is Missing.ORDER):
            message = _("Settle the pending verdict instead of closing. %s")
            raise InputError(NO_FIELD, message % locked.pending_note)
        # An entry may be dated a little ahead by a fast clock, and must still come first.
        at = max(timezone.now(), locked.last_entry_at or locked.created_at)
        draft = Draft(kind=EntryKind.CLOSURE, at=at, reason=reason.strip())
        try:
            journal.append(actor, "campaign.closed", [draft], kinds=frozenset({EntryKind.CLOSURE}))
        except DraftError as error:
            raise error.for_single_draft() from None
        return locked.decisions.get(revision=locked.revision)


def log_due_deadlines() -> None:
    """Decide the campaigns whose closing date has come."""
    for campaign in Campaign.objects.filter(closes_at__lte=timezone.now(), deadline_logged=False):
        with open_journal(campaign):
            pass  # opening a journal logs its deadline


def chosen_lot(
    actor: User, campaign: Campaign, lot: Lot | None, number: str, size: int | None
) -> Lot | None:
    """Locked, and fit for the campaign. A new one gets the campaign's customer and order."""
    if lot is None:
        if not number.strip() and size is None:
            return None
        particulars = {"customer": campaign.customer, "order": campaign.order}
        return lot_numbered(actor, campaign.instrument_type, number, size, **particulars)
    if number.strip() not in ("", lot.number):
        raise InputError("lot_number", _("Give a lot or a lot number, not both."))
    lot = open_lot(lot)
    if lot.instrument_type_id != campaign.instrument_type_id:
        raise InputError("lot", _("That lot is of another type than this campaign tests."))
    check_size(lot, size)
    return lot


def check_fit_of_lot(campaign: Campaign, plans: Sequence[Plan]) -> None:
    """Page 1 prints the lot's size beside the units and the risks, so they must agree."""
    if (lot := campaign.lot) is None:
        return
    names = {"number": lot.number, "size": fixed(lot.size)}
    if len(campaign.roster) > lot.size:
        message = _("Lot %(number)s has only %(size)s units, but %(count)s are on test.")
        raise InputError("lot_number", message % (names | {"count": fixed(len(campaign.roster))}))
    for plan in plans:
        if (planned := plan.rule.requirement.lot_size) and planned < lot.size:
            message = _(
                "The risks of plan %(plan)s hold for a lot of %(planned)s units, but lot "
                "%(number)s has %(size)s. Make a plan for that size."
            )
            names |= {"plan": plan.number, "planned": fixed(planned)}
            raise InputError("lot_number", message % names)


def drop_carried_over(campaign: Campaign, **carried: str) -> None:
    """A customer or order that came along from another lot gives way to this lot's own."""
    for name, text in carried.items():
        if campaign.lot and getattr(campaign.lot, name) and getattr(campaign, name) == text:
            setattr(campaign, name, "")


def leave_to_the_lot(campaign: Campaign) -> None:
    """What the lot says is kept there alone, so that one correction serves both."""
    for name in ("customer", "order"):
        if campaign.lot and getattr(campaign, name) == getattr(campaign.lot, name):
            setattr(campaign, name, "")


def already_there(campaign: Campaign, unit: Unit) -> str:
    serial = campaign.serial_of(unit.logged_as or unit.serial)
    if serial == unit.serial:
        return _("%s is in this campaign already.") % serial
    message = _("In this campaign, %(old)s is an earlier spelling of %(new)s, and stays taken.")
    return message % {"old": unit.serial, "new": serial}


def _use(campaign: Campaign, equipment: Sequence[Instrument]) -> list[EquipmentUse]:
    return EquipmentUse.objects.bulk_create(
        EquipmentUse(campaign=campaign, instrument=each) for each in dict.fromkeys(equipment)
    )


def checked_serials(units: Sequence[str], present: int) -> list[str]:
    serials = [unit.strip() for unit in units]
    if not serials or not all(serials):
        raise InputError("units", _("Give each unit's serial number."))
    if present + len(serials) > MOST_UNITS:
        raise InputError("units", _("A campaign can have at most %s units.") % MOST_UNITS)
    if any(len(serial) > SERIAL_LENGTH or not serial.isprintable() for serial in serials):
        message = _("A serial number has at most %s characters, on one line.")
        raise InputError("units", message % SERIAL_LENGTH)
    serial, count = Counter(serials).most_common(1)[0]
    if count > 1:
        raise InputError("units", _("%s is listed more than once.") % serial)
    return serials


def _set_plans(
    campaign: Campaign,
    plan: Plan,
    further_plans: Sequence[Plan],
    instrument_type: InstrumentType | None,
    indicator: str,
    confidence: float | None,
) -> None:
    for field, each in [("plan", plan), *(("further_plans", more) for more in further_plans)]:
        if not each.is_approved:
            raise InputError(field, _("%s has not been approved by a manager yet.") % each)
        if each.retired:
            raise InputError(field, _("%s has been retired.") % each)
        if each.requirement.instrument_type_id != plan.requirement.instrument_type_id:
            raise InputError(field, _("All the plans must be for one instrument type."))
    rules = [each.rule for each in (plan, *further_plans)]
    if len({rule.requirement.indicator for rule in rules}) < len(rules):
        raise InputError("further_plans", _("Each plan must judge a different indicator."))
    if len({rule.kind is Kind.SYSTEM for rule in rules}) > 1:
        raise InputError("further_plans", _("A system's plan can join only plans of systems."))
    if campaign.closes_at and not any(rule.decides_once for rule in rules):
        raise InputError("closes_at", _("Only a confidence-bound plan can decide on a date."))
    campaign.plan, campaign.instrument_type = plan, plan.requirement.instrument_type
    campaign.indicator, campaign.kind = rules[0].requirement.indicator, rules[0].kind.value
    for field, differs in {
        "instrument_type": instrument_type not in (None, campaign.instrument_type),
        "indicator": indicator not in ("", campaign.indicator),
        "confidence": confidence is not None,
    }.items():
        if differs:
            raise InputError(field, _("The plan sets this. Leave it out."))


def _set_estimated(
    campaign: Campaign,
    further_plans: Sequence[Plan],
    instrument_type: InstrumentType | None,
    indicator: str,
    confidence: float | None,
) -> None:
    if further_plans or (instrument_type is None and not indicator):
        message = _("Choose a plan; or, only to estimate, an instrument type and an indicator.")
        raise InputError("plan", message)
    if instrument_type is None:
        raise InputError("instrument_type", _("Choose the instrument type."))
    if indicator not in ESTIMABLE:
        raise InputError("indicator", _("Choose one of: %s.") % ", ".join(ESTIMABLE))
    if confidence is not None:
        tail_of(confidence)
    campaign.instrument_type, campaign.indicator = instrument_type, indicator
    campaign.kind, campaign.confidence = campaign.stated_in.kind.value, confidence


def _set_retest(campaign: Campaign, retest_of: Campaign) -> None:
    earlier = Campaign.objects.select_for_update(no_key=True).get(pk=retest_of.pk)
    if earlier.verdict not in NOT_PASSED:
        raise InputError("retest_of", _("Only a rejected or inconclusive campaign is retested."))
    if earlier.plan_id is None or campaign.plan is None:
        raise InputError("retest_of", _("A campaign that only estimates has no attempts."))
    if earlier.instrument_type_id != campaign.instrument_type_id:
        raise InputError("retest_of", _("That campaign tested another instrument type."))
    if retest := Campaign.objects.filter(retest_of=earlier).first():
        message = _("That campaign was retested in “%s”. Name the latest attempt.")
        raise InputError("retest_of", message % retest)
    campaign.retest_of, campaign.attempt = earlier, earlier.attempt + 1


def link_if_a_retest(campaign: Campaign) -> None:
    """Units or a lot that did not pass their last test are on another attempt, said or not."""
    if campaign.plan_id is None or campaign.retest_of_id:
        return
    # A running one is not locked: its writers would hold it while they wait for the audit chain.
    earlier = earlier_tests_of_the_same(campaign)
    failed = Campaign.objects.filter(pk__in=earlier.values("pk")[:1], verdict__in=NOT_PASSED)
    latest = failed.select_for_update(no_key=True).first()
    if latest and not hasattr(latest, "retest"):
        campaign.retest_of, campaign.attempt = latest, latest.attempt + 1
        campaign.save(update_fields=["retest_of", "attempt"])
