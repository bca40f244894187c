"""The one way into an inspection's record: lock, append, judge and decide, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from acceptance.services.protocols import announce_decision
from core import audit
from core.engine.errors import NO_FIELD, InputError
from core.garbage import no_full_collection
from core.models.accounts import User
from core.notify import notify
from core.roles import Role
from inspection.engine.judging import RULES, Judgement, ResultKind, judge
from inspection.models.decisions import InspectionDecision
from inspection.models.inspections import Inspection
from inspection.models.results import Result
from inspection.queries.inspections import results_of, with_terms
from inspection.services import switching, watching
from inspection.services.drafts import Draft
from inspection.services.vetting import Vetting
from plans.engine.boundary import Verdict

_FOLLOWING = tuple(name.replace("decision", "decision_id") for name in Inspection.seal_ignores)
_FINDINGS = (ResultKind.COUNT, ResultKind.UNIT)
_INSPECTIONS = Inspection.objects.select_related("lot").defer("drawn", "terms_json")
_LONG_LIST = 500
_TRIES_BEFORE_THE_LOCK = 3


@dataclass(frozen=True)
class _Foreseen:
    """What adding a long list takes, worked out before the lock."""

    vetted: Vetting
    judgement: Judgement | None
    rows: audit.BulkRows
    readings: watching.Points | None


class OpenRecord:
    """The record of an inspection whose row this transaction has locked."""

    def __init__(self, inspection: Inspection) -> None:
        self.inspection = inspection
        self.terms = with_terms(inspection).terms
        self.foreseen: _Foreseen | InputError | None = None

    def judgement(self) -> Judgement:
        return judge(self.terms, results_of(self.inspection))

    def vet(self, actor: User, drafts: Sequence[Draft]) -> Vetting:
        if isinstance(self.foreseen, InputError):
            raise self.foreseen
        if self.foreseen:
            return self.foreseen.vetted
        if self.inspection.cancelled:
            raise InputError(NO_FIELD, _("This inspection was cancelled."))
        is_closed = self.inspection.verdict == Verdict.INCONCLUSIVE
        if is_closed and any(draft.voids is None for draft in drafts):
            raise InputError(NO_FIELD, _("This inspection is closed. Void its closure to go on."))
        return Vetting(actor, self.inspection, self.terms, drafts)

    def append(
        self, actor: User, action: str, vetted: Vetting, seal: Sequence[Model] = ()
    ) -> list[Result]:
        """Add the rows, and issue the decision that they call for."""
        inspection, rows, tally = self.inspection, vetted.rows, vetted.tally
        if not rows:
            return []
        before = _following(inspection)
        ahead = self.foreseen if isinstance(self.foreseen, _Foreseen) else None
        judgement = ahead.judgement if ahead else self._judge_if_it_may_matter(vetted)
        has_verdict = judgement and (
            judgement.verdict is not Verdict.CONTINUE or inspection.revision
        )
        if has_verdict:  # the supplier may have been corrected while we waited for the lock
            inspection.lot.refresh_from_db(fields=["supplier"])
        series = switching.lock_series(inspection) if has_verdict else []

        after = {"first_result": rows[0].number, "last_result": rows[-1].number}
        if ahead:
            sealed = ahead.rows.insert()
            for row, pk in zip(rows, ahead.rows.ids, strict=True):
                row.pk = pk
            audit.record(actor, action, inspection, after=after, seal=seal, sealed=sealed)
        else:
            Result.objects.bulk_create(rows, batch_size=500)
            audit.record(actor, action, inspection, after=after, seal=[*rows, *seal])

        if judgement:
            self._tell_managers(judgement, any(row.reason for row in rows))
        inspection.tally, inspection.result_count = list(tally), rows[-1].number
        inspection.inspected, inspection.defectives = tally.inspected[0], tally.defectives[0]
        if judgement:
            self._take_in(judgement, any(row.reason for row in rows))
        changed = {name: new for name, new in _following(inspection).items() if new != before[name]}
        Inspection.objects.filter(pk=inspection.pk).update(**changed)
        if judgement and has_verdict:
            switching.follow_verdict(series, inspection, judgement, bool(before["revision"]))
            watching.refresh(inspection, judgement, ahead.readings if ahead else None)
        return rows

    def foresee(self, actor: User, drafts: Sequence[Draft], stack: ExitStack) -> _Foreseen:
        """Needs no lock. It holds for as long as nobody else adds to the record."""
        vetted = self.vet(actor, drafts)
        judgement = self._judge_if_it_may_matter(vetted) if vetted.rows else None
        rows = stack.enter_context(audit.BulkRows(Result, audit.columns_of(vetted.rows), first=1))
        readings = watching.points_of_readings(self.inspection, vetted.rows) if judgement else None
        return _Foreseen(vetted, judgement, rows, readings)

    def _judge_if_it_may_matter(self, vetted: Vetting) -> Judgement | None:
        is_routine = all(row.kind in _FINDINGS and row.voids is None for row in vetted.rows)
        may_decide = vetted.tally.could_decide(self.terms)
        if is_routine and not self.inspection.revision and not may_decide:
            return None
        return self._judge_with(vetted)

    def _judge_with(self, vetted: Vetting) -> Judgement:
        """A result that is dated or placed early can undo a rejection, as a correction does."""
        inspection, (*others, last) = self.inspection, vetted.added
        earlier = vetted.earlier if vetted.is_whole else results_of(inspection)
        judgement = judge(self.terms, [*earlier, *vetted.added])
        if (
            (inspection.verdict == Verdict.REJECT or inspection.awaits_confirmation)
            and judgement.reached is not Verdict.REJECT
            and not any(result.corrects for result in vetted.added)
            and judge(self.terms, earlier).reached is Verdict.REJECT
        ):
            reason = _("A result that was entered later comes earlier by its time or place.")
            vetted.rows[-1].reason = reason
            return judge(self.terms, [*earlier, *others, replace(last, reason=reason)])
        return judgement

    def _tell_managers(self, judgement: Judgement, is_correction: bool) -> None:
        """Call it while the inspection still has its figures from before the new rows."""
        inspection, url = self.inspection, self.inspection.get_absolute_url
        if judgement.needs_manager and (is_correction or not inspection.awaits_confirmation):
            subject = _("A correction undid a rejection: %s") % inspection
            body = _("A manager other than its author must confirm the acceptance.")
            notify(Role.MANAGER, subject, body, url())
        if inspection.verdict == Verdict.ACCEPT and (body := judgement.contradiction):
            plan = self.terms.classes[0].plan
            if plan.verdict(inspection.inspected, inspection.defectives) is not Verdict.REJECT:
                subject = _("Later results contradict an acceptance: %s") % inspection
                notify(Role.MANAGER, subject, body, url())

    def _take_in(self, judgement: Judgement, is_correction: bool) -> None:
        self.inspection.awaits_confirmation = judgement.awaits_confirmation
        if self._is_news(judgement, is_correction):
            self._issue(judgement)

    def _is_news(self, judgement: Judgement, is_correction: bool) -> bool:
        """Finishing the sample of a rejected lot leaves its decision as it is."""
        if judgement.verdict != self.inspection.verdict:
            return True
        decision = self.inspection.decision
        may_differ = is_correction or judgement.verdict is Verdict.ACCEPT
        return bool(decision and may_differ and decision.pinned != judgement.to_json())

    def _issue(self, judgement: Judgement) -> None:
        inspection, now = self.inspection, timezone.now()
        is_decided = judgement.verdict is not Verdict.CONTINUE
        closure = judgement.closure if judgement.verdict is Verdict.INCONCLUSIVE else None
        decision = InspectionDecision.objects.create(
            inspection=inspection,
            revision=inspection.revision + 1,
            verdict=judgement.verdict.value,
            volume=judgement.inspected,
            failures=judgement.defectives,
            crossed_at=now if is_decided else None,
            last_entry=inspection.result_count,
            pinned=judgement.to_json(),
            reason=closure.reason if closure else "",
            rules=RULES,
            issued_at=now,
        )
        before = {"verdict": inspection.verdict, "revision": inspection.revision}
        inspection.verdict, inspection.revision = decision.verdict, decision.revision
        inspection.decision = decision if is_decided else None
        if before["verdict"] == Verdict.INCONCLUSIVE:
            inspection.decided_at = None
        inspection.decided_at = inspection.decided_at or decision.crossed_at
        announce_decision(decision, before=before, outlook=judgement.outlook)


@contextmanager
def open_record(inspection: Inspection) -> Iterator[OpenRecord]:
    """Writers of one inspection take turns. Afterwards `inspection` shows the new figures."""
    with transaction.atomic():
        rows = _INSPECTIONS.select_for_update(no_key=True, of=["self"])
        record = OpenRecord(rows.get(pk=inspection.pk))
        yield record
    for name, value in _following(record.inspection).items():
        setattr(inspection, name, value)


@contextmanager
def open_record_for(
    actor: User, inspection: Inspection, drafts: Sequence[Draft]
) -> Iterator[OpenRecord]:
    """To add these drafts. On SQLite the lock holds up every writer, so many are made ready first.

    If somebody adds to the record meanwhile, that is done again; in the end, under the lock.
    """
    for _attempt in range(_TRIES_BEFORE_THE_LOCK if len(drafts) > _LONG_LIST else 0):
        with no_full_collection(), ExitStack() as stack:
            early = OpenRecord(_INSPECTIONS.get(pk=inspection.pk))
            try:
                early.foreseen = early.foresee(actor, drafts, stack)
            except InputError as error:  # kept until `vet`, since a repeated send is no fault
                early.foreseen = error
            with open_record(inspection) as record:
                if _state(record.inspection) == _state(early.inspection):
                    record.foreseen = early.foreseen
                    yield record
                    return
    with open_record(inspection) as record:
        yield record


def _state(inspection: Inspection) -> tuple[Any, ...]:
    return inspection.cancelled, _following(inspection)


def _following(inspection: Inspection) -> dict[str, Any]:
    return {name: getattr(inspection, name) for name in _FOLLOWING}
