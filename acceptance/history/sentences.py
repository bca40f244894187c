from dataclasses import replace

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from acceptance.history import entries
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.protocols import Meaning
from acceptance.models.recalls import Ruling
from calibration.models.instruments import Instrument
from core.history import Happening, Phrase, link_to, listed


def equipment_added(event: Happening) -> Phrase:
    instruments = event.named(Instrument, "equipment")
    named = listed(link_to(instruments[pk]) for pk in event.after["equipment"])
    return event.says(_("named %(equipment)s as equipment of %(subject)s"), equipment=named)


def _started(event: Happening) -> Phrase:
    units = listed(event.after["units"])
    if original := event.after.get("copy_of"):
        return event.says(
            _("started %(subject)s on %(units)s, as a copy of %(original)s"),
            units=units,
            original=link_to(event.named(Campaign, "copy_of")[original]),
        )
    return event.says(_("started %(subject)s on %(units)s"), units=units)


def _decided(event: Happening) -> Phrase:
    verdict = VerdictChoice(event.after["verdict"])
    if verdict == VerdictChoice.CONTINUE:
        deed = event.says(_("withdrew the verdict on %(subject)s"))
    elif event.after["revision"] == 1:
        deed = event.says(_("gave the verdict “%(verdict)s” on %(subject)s"), verdict=verdict.label)
    else:
        words = _("gave the verdict “%(verdict)s” on %(subject)s, in revision %(revision)s")
        deed = event.says(words, verdict=verdict.label)
    return replace(deed, changes=()) if event.after["revision"] == 1 else deed


def _signed(event: Happening) -> Phrase:
    meaning = Meaning(event.after["meaning"]).label
    return event.says(_("signed protocol %(subject)s: “%(meaning)s”"), meaning=meaning)


def _described(event: Happening) -> Phrase:
    if event.after:
        return event.says(gettext("described the failure %(subject)s"))
    return event.says(gettext("opened a card for the failure %(subject)s"))


def _ruled(event: Happening) -> Phrase:
    count = len(event.after["tests"])
    return event.says(
        ngettext(
            "ruled “%(outcome)s” on %(count)s test put in doubt by the calibration %(subject)s",
            "ruled “%(outcome)s” on %(count)s tests put in doubt by the calibration %(subject)s",
            count,
        ),
        outcome=Ruling.Outcome(event.after["outcome"]).label,
        count=count,
    )


SENTENCES = {
    "lot.registered": _("registered lot %(subject)s, of size %(size)s"),
    "campaign.started": _started,
    "campaign.edited": _("changed the particulars of %(subject)s"),
    "campaign.serial_corrected": _("corrected a serial number in %(subject)s"),
    "campaign.cancelled": _("cancelled %(subject)s"),
    "campaign.protocol_reissued": _("had the protocol of %(subject)s issued anew"),
    "campaign.units_added": entries.units_added,
    "campaign.equipment_added": equipment_added,
    "campaign.confirmed": entries.stated(_("confirmed that the record of %(subject)s is complete")),
    "campaign.closed": entries.stated(_("closed %(subject)s early")),
    "campaign.reached_closing_date": _("noted that %(subject)s reached its closing date"),
    "entries.logged": entries.logged,
    "entries.imported": entries.imported,
    "entries.voided": entries.voided,
    "decision.issued": _decided,
    "decision.revised": _("had %(subject)s judged again by today's rules"),
    "decision.kept": _("let the decision on %(subject)s stand under the earlier rules"),
    "protocol.issued": _("issued protocol %(subject)s"),
    "protocol.signed": _signed,
    "protocol.sent_back": _("sent protocol %(subject)s back"),
    "protocol.answered": _("answered the comment on protocol %(subject)s"),
    "failure.described": _described,
    "failure.file_attached": _("attached “%(name)s” to the failure %(subject)s"),
    "failure.card_moved": _("moved a failure's card to the corrected entry, %(subject)s"),
    "failure.excluded": entries.stated(
        _("excluded the failure of entry %(target)s in %(subject)s")
    ),
    "failure.reinstated": entries.stated(
        _("counted the failure of entry %(target)s in %(subject)s again")
    ),
    "exclusion.proposed": _("proposed to exclude the failure %(subject)s"),
    "exclusion.agreed": _("agreed to exclude the failure %(subject)s"),
    "exclusion.refused": _("refused to exclude the failure %(subject)s"),
    "exclusion.withdrawn": _("withdrew the proposal to exclude the failure %(subject)s"),
    "finding.ruled_on": _ruled,
}
