"""All that a protocol reports, read once and as it stood at the decision."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from acceptance.engine.events import Enrolment, Event, Exclusion
from acceptance.engine.judgement import Caveat, Judgement, Totals
from acceptance.engine.outcome import Outcome, outcome_of
from acceptance.engine.signs import Sign, signs_of
from acceptance.engine.terms import Terms
from acceptance.engine.timeline import standing
from acceptance.engine.verdict import judge_all, outcome_if_complete
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.decisions import Decision, Finding
from acceptance.models.journal import Entry, EntryQuerySet
from acceptance.queries.caveats import caveats_of
from acceptance.queries.recalls import days_on_test
from acceptance.queries.recomputation import events_of, terms_of, times_of_entry
from acceptance.queries.units import UnitTotals, totals_by_unit
from calibration.queries.status import Status, statuses_during
from core.engine.numbers import DOWN, NEAREST, UP
from core.pdf.document import Tone
from plans.engine.indicators import INDICATORS
from plans.models.plans import Plan


@dataclass(frozen=True)
class Assessment:
    """The journal judged against one plan, or against none if the campaign only estimates."""

    plan: Plan | None
    terms: Terms
    judgement: Judgement
    finding: Finding

    @property
    def totals(self) -> Totals:
        """Where this plan ended, or else of the whole journal."""
        return (self.finding.crossing or self.finding).totals

    @property
    def indicator_label(self) -> str:
        return _(INDICATORS[self.terms.indicator].label)

    @property
    def estimate_texts(self) -> list[str]:
        """The estimate, its lower bound and its upper bound. Bounds are rounded outwards."""
        estimate, show = self.finding.estimate, INDICATORS[self.terms.indicator].show
        sides = (estimate.point, NEAREST), (estimate.lower, DOWN), (estimate.upper, UP)
        missing = [_("none") if self.totals.failures else _("no failure"), _("none"), _("none")]
        return [
            words if at is None else show(at, side)
            for (at, side), words in zip(sides, missing, strict=True)
        ]


@dataclass(frozen=True)
class Case:
    decision: Decision
    events: list[Event]
    assessments: list[Assessment]

    @classmethod
    def of(cls, decision: Decision) -> "Case":
        campaign = decision.campaign
        events = events_of(campaign, decision.last_entry)
        plans: list[Plan | None] = [*campaign.plans] or [None]
        all_terms = terms_of(campaign, decision.rules)
        judged = zip(plans, all_terms, judge_all(all_terms, events), decision.findings, strict=True)
        assessments = [Assessment(*each) for each in judged]
        return cls(decision, events, assessments)

    @property
    def campaign(self) -> Campaign:
        return self.decision.campaign

    @property
    def entries(self) -> EntryQuerySet:
        return Entry.objects.filter(campaign=self.campaign, number__lte=self.decision.last_entry)

    @property
    def deciding(self) -> Assessment:
        return self.assessments[self.decision.deciding]

    @property
    def outcome(self) -> Outcome:
        """As recomputed just now."""
        return outcome_of([each.judgement.crossing for each in self.assessments])

    @property
    def standing_entries(self) -> EntryQuerySet:
        """Those that had not been voided by then."""
        voided = self.entries.filter(voids__isnull=False).values("voids")
        return self.entries.exclude(number__in=voided)

    @cached_property
    def exclusions(self) -> list[Exclusion]:
        return [event for event in standing(self.events) if isinstance(event, Exclusion)]

    @cached_property
    def outcome_with_excluded(self) -> Outcome:
        """What the journal would decide if every excluded failure counted."""
        events = [event for event in self.events if not isinstance(event, Exclusion)]
        return outcome_if_complete([each.terms for each in self.assessments], events)

    @cached_property
    def caveats(self) -> list[Caveat]:
        all_terms = [each.terms for each in self.assessments]
        judgements = [each.judgement for each in self.assessments]
        return caveats_of(self.campaign, all_terms, judgements, self.events, self.decision.revision)

    @cached_property
    def signs(self) -> list[Sign]:
        return signs_of(self.events, times_of_entry(self.campaign, self.decision.last_entry))

    @cached_property
    def units(self) -> list[UnitTotals]:
        """Those that had joined by then."""
        joined = (event.unit for event in self.events if isinstance(event, Enrolment))
        names = {*self.deciding.terms.units, *joined}
        every = totals_by_unit(self.campaign, self.standing_entries)
        return [unit for unit in every if unit.journal_name in names]

    @cached_property
    def days(self) -> tuple[date, date] | None:
        """The first and the last day on test; None if nothing was logged."""
        return days_on_test(self.standing_entries).get(self.campaign.pk)

    @cached_property
    def equipment(self) -> list[Status]:
        uses = self.campaign.equipment_uses.filter(named_at__lte=self.decision.issued_at)
        uses = uses.select_related("instrument__instrument_type")
        days = self.days or (localdate(self.decision.issued_at),) * 2
        return statuses_during([use.instrument for use in uses], *days)


def headline(decision: Decision) -> tuple[str, Tone]:
    if decision.is_withdrawal:
        return _("Verdict withdrawn"), "warning"
    if decision.plan_id is None:
        return _("Estimate only"), "neutral"
    return verdict_words(decision.verdict)


def verdict_words(verdict: str) -> tuple[str, Tone]:
    words: dict[str, tuple[str, Tone]] = {
        VerdictChoice.ACCEPT: (_("Accepted"), "good"),
        VerdictChoice.REJECT: (_("Rejected"), "bad"),
        VerdictChoice.INCONCLUSIVE: (_("Inconclusive"), "warning"),
        VerdictChoice.CONTINUE: (_("No verdict yet"), "neutral"),
    }
    return words[verdict]
