"""Where does a lot stand: what has each of its tests said, and what must happen next?"""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.db.models import Exists, Max, Min, OuterRef, Prefetch, Q, QuerySet, TextChoices
from django.utils import timezone
from django.utils.timezone import localdate
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from acceptance.documents.case import verdict_words
from acceptance.models.campaigns import Campaign, VerdictChoice
from acceptance.models.decisions import BaseDecision, Decision
from acceptance.models.lots import Lot, LotState
from acceptance.queries.recalls import days_on_test
from calibration.queries.status import Status, statuses_during
from core.engine.numbers import fixed
from inspection.engine.judging import ResultKind
from inspection.models.inspections import Inspection
from inspection.models.releases import Disposition
from inspection.models.results import Result

Test = Campaign | Inspection
Days = tuple[date, date]

FINDINGS = (ResultKind.COUNT, ResultKind.UNIT)


class Bearing(TextChoices):
    """What one test means for the lot's release."""

    ACCEPTED = "accepted", gettext_lazy("Accepted")
    RUNNING = "running", gettext_lazy("No verdict yet")
    FAILED = "failed", gettext_lazy("Stops the release")
    TO_REPEAT = "to_repeat", gettext_lazy("To be repeated")
    REPEATED = "repeated", gettext_lazy("Repeated since")
    NONE = "none", gettext_lazy("No bearing on the release")


class Stage(TextChoices):
    """Of an open lot."""

    UNTESTED = "untested", gettext_lazy("To inspect")
    TESTING = "testing", gettext_lazy("In test")
    REJECTED = "rejected", gettext_lazy("Needs a disposition")
    RESUBMITTED = "resubmitted", gettext_lazy("To inspect again")
    READY = "ready", gettext_lazy("Ready to release")


@dataclass(frozen=True)
class Standing:
    test: Test
    bearing: Bearing

    @property
    def kind(self) -> str:
        return str(self.test._meta.model_name)

    @property
    def name(self) -> str:
        return name_of(self.test)

    @property
    def verdict_words(self) -> str:
        return verdict_words(self.test.verdict)[0]

    @property
    def result(self) -> str:
        return result_of(self.test.decision) if self.test.decision else ""

    @property
    def obstacle(self) -> str:
        """Why the lot cannot be released, or nothing."""
        if isinstance(self.test, Inspection) and self.test.awaits_confirmation:
            return _("The verdict of %s waits for confirmation.") % self.name
        ended = _("rejected") if self.test.verdict == VerdictChoice.REJECT else _("inconclusive")
        sentences = {
            Bearing.RUNNING: _("%(test)s has no verdict yet."),
            Bearing.FAILED: _("%(test)s ended as %(ended)s."),
            Bearing.TO_REPEAT: _("%(test)s ended as %(ended)s, and must be repeated by its plan."),
        }
        return sentences.get(self.bearing, "") % {"test": self.name, "ended": ended}


class LotStanding:
    """Read the lot through `with_tests`, and this takes no further query."""

    def __init__(self, lot: Lot) -> None:
        self.lot = lot
        self.dispositions: list[Disposition] = list(lot.dispositions.all())
        tests: list[Test] = [*lot.inspections.all(), *lot.campaigns.all()]
        self._tests = sorted(tests, key=lambda test: (test.created_at, test.pk))

    @cached_property
    def tests(self) -> list[Standing]:
        return [Standing(test, self._bearing(test)) for test in self._tests]

    def those(self, *bearings: Bearing) -> list[Test]:
        return [each.test for each in self.tests if each.bearing in bearings]

    @property
    def running(self) -> list[Test]:
        return self.those(Bearing.RUNNING)

    @property
    def obstacles(self) -> list[str]:
        """Empty only if there is an acceptance, and nothing else that counts."""
        found = [each.obstacle for each in self.tests if each.obstacle]
        if found or self.those(Bearing.ACCEPTED):
            return found
        return [_("No inspection or campaign has accepted this lot.")]

    @property
    def stage(self) -> Stage | None:
        if not self.lot.is_open:
            return None
        for bearing, stage in (
            (Bearing.FAILED, Stage.REJECTED),
            (Bearing.TO_REPEAT, Stage.RESUBMITTED),
            (Bearing.RUNNING, Stage.TESTING),
            (Bearing.ACCEPTED, Stage.READY),
        ):
            if self.those(bearing):
                return stage
        return Stage.UNTESTED

    def _bearing(self, test: Test) -> Bearing:
        if not _judges(test):
            return Bearing.NONE
        if test.verdict == VerdictChoice.ACCEPT:
            return Bearing.ACCEPTED
        if test.verdict == VerdictChoice.CONTINUE:
            return Bearing.RUNNING
        answers = [d for d in self.dispositions if d.resubmits and key_of(test) in d.answers]
        repeats = [later for later in self._tests if _repeats(later, test)]
        # Testing again until the lot passes proves nothing: a rejected lot must change first.
        if test.verdict == VerdictChoice.REJECT:
            repeats = [later for later in repeats if answers and _follows(later, answers[0])]
        if repeats:
            return Bearing.REPEATED
        return Bearing.TO_REPEAT if answers else Bearing.FAILED


def _judges(test: Test) -> bool:
    """A cancelled test does not, nor does a campaign that only estimates."""
    return not test.cancelled and test.plan_id is not None


def _repeats(later: Test, test: Test) -> bool:
    """Another plan would ask another question, so it serves only once the first is retired."""
    if type(later) is not type(test) or later.pk <= test.pk or not _judges(later):
        return False
    if isinstance(later, Campaign) and later.retest_of_id == test.pk:
        return True
    plan: Any = test.plan
    return later.plan_id == test.plan_id or plan.retired


def _follows(test: Test, disposition: Disposition) -> bool:
    if isinstance(test, Inspection):
        return test.submission > disposition.submission
    return test.created_at >= disposition.decided_at


def key_of(test: Test) -> str:
    return f"{test._meta.model_name}:{test.pk}"


def name_of(test: Test) -> str:
    if isinstance(test, Campaign):
        return _("Campaign “%s”") % test.name
    return _("Inspection %(number)s “%(plan)s”") % {"number": test.number, "plan": test.plan.name}


def result_of(decision: BaseDecision) -> str:
    if isinstance(decision, Decision):
        unit = decision.plan.rule.kind.unit if decision.plan else decision.campaign.volume_unit
        figures = {"volume": fixed(decision.volume), "unit": unit, "failures": decision.failures}
        return _("%(volume)s %(unit)s, failures: %(failures)s") % figures
    text = _("%(defectives)s defective in %(inspected)s")
    if decision.subject.terms.counts_defects:
        text = _("%(defectives)s defects in %(inspected)s")
    return "; ".join(
        f"{each['name']}: {text % each}" if each["name"] else text % each
        for each in decision.pinned["classes"]
    )


def with_tests(lots: QuerySet[Lot]) -> QuerySet[Lot]:
    campaigns = Campaign.objects.select_related("plan", "decision")
    inspections = Inspection.objects.select_related("plan", "decision")
    inspections = inspections.defer("drawn", "terms_json", "plan__design_json")
    return lots.select_related("instrument_type", "supplier").prefetch_related(
        Prefetch("campaigns", campaigns.defer("tallies", "roster", "plan__figures")),
        Prefetch("inspections", inspections),
        "dispositions",
    )


def standing_of(lot: Lot) -> LotStanding:
    """Read afresh."""
    return LotStanding(with_tests(Lot.objects.all()).get(pk=lot.pk))


def days_of(test: Test, decision: BaseDecision | None = None) -> Days | None:
    """The first and the last day of the test's results, or of those behind a decision."""
    seen = Q(number__lte=decision.last_entry) if decision else Q()
    if isinstance(test, Campaign):
        return days_on_test(test.entries.filter(seen)).get(test.pk)
    return days_inspected(test.results.filter(seen)).get(test.pk)


def days_inspected(results: QuerySet[Result]) -> dict[int, Days]:
    """By inspection, the first and the last day on which these results examined anything."""
    found = results.filter(kind__in=FINDINGS).order_by().values_list("inspection")
    spans = found.annotate(first=Min("at"), last=Max("at"))
    return {key: (localdate(first), localdate(last)) for key, first, last in spans}


def equipment_of(test: Test, days: Days | None, named_by: datetime | None = None) -> list[Status]:
    """The worst status that each instrument had on those days."""
    named_by = named_by or timezone.now()
    uses: Any = test.equipment_uses.filter(named_at__lte=named_by)
    instruments = [use.instrument for use in uses.select_related("instrument__instrument_type")]
    first, last = days or (localdate(named_by), localdate(named_by))
    return statuses_during(instruments, first, last) if instruments else []


def waiting_for_manager() -> QuerySet[Lot]:
    """Open lots whose tests since the last disposition all have their verdicts."""
    started, running = _testing()
    return Lot.objects.filter(started & ~running, state=LotState.OPEN)


def waiting_for_inspector() -> QuerySet[Lot]:
    """Open lots with an inspection to start or to finish."""
    started, _running = _testing()
    inspections = Inspection.objects.in_force().filter(lot=OuterRef("pk"))
    unfinished = inspections.filter(verdict=VerdictChoice.CONTINUE)
    return Lot.objects.filter(~started | Exists(unfinished), state=LotState.OPEN)


def _testing() -> tuple[Q, Q]:
    """Whether a test of this submission has started, and whether any test is running."""
    inspections = Inspection.objects.in_force().filter(lot=OuterRef("pk"))
    campaigns = Campaign.objects.in_force().filter(lot=OuterRef("pk"), plan__isnull=False)
    later = Disposition.objects.filter(lot=OuterRef("lot"), decided_at__gt=OuterRef("created_at"))
    started = Q(Exists(inspections.filter(submission=OuterRef("submission"))))
    running = Q(Exists(inspections.filter(verdict=VerdictChoice.CONTINUE)))
    return (
        started | Q(Exists(campaigns.filter(~Exists(later)))),
        running | Q(Exists(campaigns.filter(verdict=VerdictChoice.CONTINUE))),
    )
