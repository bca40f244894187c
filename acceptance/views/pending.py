"""What the campaign page shows of a pending verdict."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from acceptance.engine import wording
from acceptance.engine.events import EntryKind, Layout
from acceptance.engine.judgement import Missing, Pending
from acceptance.models.campaigns import Campaign
from acceptance.models.journal import LAYOUT_LABELS, Entry
from acceptance.queries.ledgers import ledger_of
from acceptance.queries.standing import Standing
from acceptance.queries.units import UnitTotals, totals_by_unit
from core.models.accounts import User
from core.roles import Action, may
from plans.engine.indicators import Kind

MOST_UNITS = 200
MOST_ENTRIES = 8
FIRST_RUN_HOURS = 24
"""What a unit may well have run before anything was typed."""


@dataclass(frozen=True)
class PendingPanel:
    campaign: Campaign
    standing: Standing
    pending: Pending
    viewer: User

    @classmethod
    def of(cls, campaign: Campaign, standing: Standing, viewer: User) -> "PendingPanel | None":
        pending = standing.leading.judgement.pending
        return cls(campaign, standing, pending, viewer) if pending else None

    @property
    def asks_for_confirmation(self) -> bool:
        return self.pending.missing in (Missing.HOURS, Missing.CONFIRMATION, Missing.MANAGER)

    @property
    def may_confirm(self) -> bool:
        if self.pending.missing is not Missing.MANAGER:
            return may(self.viewer, Action.CONFIRM_RECORD)
        own = self.campaign.entries.filter(number__in=self.pending.entries, entered_by=self.viewer)
        return may(self.viewer, Action.REVISE_DECISION) and not own.exists()

    @property
    def verdict_in_view(self) -> str:
        return wording.once_confirmed(self.standing.leading.terms, self.pending)

    @cached_property
    def unit_rows(self) -> list[tuple[UnitTotals, bool]]:
        """Each unit, and whether it is awaited; those first."""
        awaited = set(self.pending.units)
        rows = [(unit, unit.serial in awaited) for unit in self._units]
        return sorted(rows, key=lambda row: not row[1])[:MOST_UNITS]

    @property
    def beyond_the_clock(self) -> UnitTotals | None:
        """The busiest unit, if it has more hours than the campaign has lasted. The journal cannot
        refuse those of a unit with no timed run, so the person who confirms is asked."""
        busiest = max(self._units, key=lambda unit: unit.hours)
        runs = self.campaign.entries.filter(kind=EntryKind.RUN).order_by("at")
        began = [self.campaign.created_at, *(runs.values_list("at", "started_at").first() or ())]
        lasted = timezone.now() - min(filter(None, began))
        is_beyond = busiest.hours > lasted / timedelta(hours=1) + FIRST_RUN_HOURS
        # Each part of a system has hours of its own.
        return busiest if is_beyond and self.campaign.kind != Kind.SYSTEM else None

    @cached_property
    def _units(self) -> list[UnitTotals]:
        return totals_by_unit(self.campaign)

    @property
    def entries(self) -> QuerySet[Entry]:
        numbers = () if self.asks_for_confirmation else self.pending.entries[:MOST_ENTRIES]
        return self.campaign.entries.filter(number__in=numbers)

    @property
    def layout(self) -> str:
        caveats = self.standing.leading.judgement.caveats
        return next((caveat.text for caveat in caveats if caveat.name == "layout"), "")

    @cached_property
    def statements(self) -> list[tuple[str, Any]]:
        """What a person could state about entries with no times, in place of what is assumed."""
        found = {caveat.name for caveat in self.standing.leading.judgement.caveats}
        offered = []
        if self.layout:
            layouts = (Layout.SIDE_BY_SIDE, Layout.ONE_AFTER_ANOTHER)
            offered = [each for each in layouts if each is not ledger_of(self.campaign).layout]
        if self.pending.missing is Missing.ORDER and found & {"unplaced_failures", "sorted_rows"}:
            offered.append(Layout.AS_LISTED)
        return [(layout.value, LAYOUT_LABELS[layout]) for layout in offered]
