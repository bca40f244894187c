"""What qualifies a campaign's verdict. A protocol's first page and `warnings/` say the same."""

from collections.abc import Iterator, Sequence

from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from acceptance.engine.caveats import ON_ORDER
from acceptance.engine.events import Event
from acceptance.engine.judgement import Caveat, Judgement
from acceptance.engine.second_thoughts import second_thoughts
from acceptance.engine.signs import Sign, signs_of
from acceptance.engine.terms import Terms
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.protocols import number_of
from acceptance.queries.attempts import consumer_risk_of, every_attempt
from acceptance.queries.recomputation import events_of, times_of_entry
from acceptance.queries.standing import standing_of
from core.engine.numbers import risk
from plans.engine.systems import wording as system_wording
from plans.engine.systems.pooled import pools_earlier_tests


def caveats_of(
    campaign: Campaign,
    all_terms: Sequence[Terms],
    judgements: Sequence[Judgement],
    journal: Sequence[Event],
    revision: int,
) -> list[Caveat]:
    """For the decision with this `revision`, or the one to come."""
    rules = [terms.rule for terms in all_terms if terms.rule and pools_earlier_tests(terms.rule)]
    found = [
        *(Caveat("pooled_data", system_wording.pooled_risks(rule), True) for rule in rules),
        *_attempts(campaign),
        *_earlier_rejections(campaign, revision),
        *_corrected_serials(campaign),
        *(caveat for judgement in judgements for caveat in judgement.caveats),
        *second_thoughts(all_terms, judgements, journal),
    ]
    return list(dict.fromkeys(found))


def warnings_of(campaign: Campaign) -> tuple[list[Caveat], list[Sign]]:
    """What qualifies the verdict as the campaign stands, and the signs of a poor record."""
    plans, journal = standing_of(campaign).plans, events_of(campaign, campaign.entry_count)
    caveats = caveats_of(
        campaign,
        [plan.terms for plan in plans],
        [plan.judgement for plan in plans],
        journal,
        campaign.revision + (campaign.decision_id is None),
    )
    signs = signs_of(journal, times_of_entry(campaign, campaign.entry_count))
    said = {caveat.name for caveat in caveats}
    return [c for c in caveats if c.name != "layout"], [s for s in signs if s.name not in said]


def notes_on_order(campaign: Campaign) -> list[str]:
    """What was assumed about entries with no times, and where their order is lost."""
    return order_notes([plan.judgement for plan in standing_of(campaign).plans])


def order_notes(judgements: Sequence[Judgement]) -> list[str]:
    caveats = (caveat for judgement in judgements for caveat in judgement.caveats)
    return list(dict.fromkeys(caveat.text for caveat in caveats if caveat.name in ON_ORDER))


def _attempts(campaign: Campaign) -> Iterator[Caveat]:
    attempts = every_attempt(campaign)
    if len(attempts) == 1:
        return
    text = _(
        "This is attempt %(count)s. Earlier: %(history)s. Each attempt is another chance for a "
        "poor product to pass. The consumer's risk over all %(count)s attempts is %(risk)s."
    )
    words = {
        VerdictChoice.REJECT.value: _("rejected"),
        VerdictChoice.ACCEPT.value: _("accepted"),
        VerdictChoice.INCONCLUSIVE.value: _("inconclusive"),
    }
    history = "; ".join(
        f"{a.name} ({words.get(a.verdict) or _('no verdict yet')})" for a in attempts[:-1]
    )
    names = {
        "history": history,
        "count": len(attempts),
        "risk": risk(consumer_risk_of(attempts)),
    }
    yield Caveat("retest", text % names, on_risk=True)


def _earlier_rejections(campaign: Campaign, revision: int) -> Iterator[Caveat]:
    rejections = campaign.decisions.filter(verdict=VerdictChoice.REJECT, revision__lte=revision)
    if (latest := rejections.defer("pinned").last()) and latest.revision < revision:
        text = _("This campaign was rejected before, in %(number)s of %(day)s.")
        names = {"number": number_of(latest), "day": f"{localtime(latest.issued_at):%Y-%m-%d}"}
        yield Caveat("earlier_rejection", text % names)


def _corrected_serials(campaign: Campaign) -> Iterator[Caveat]:
    text = _("The serial number of %(new)s was corrected. The journal has it as %(old)s.")
    for old, new in sorted(campaign.corrected_serials.items()):
        yield Caveat("corrected_serial", text % {"old": old, "new": new})
