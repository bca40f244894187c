"""The dashboard page, and the lists of rows that only the dashboard has."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableListData

from acceptance.models.campaigns import Campaign
from core.engine.numbers import percent
from core.roles import Role
from core.tables.export import table_response
from core.views.columns import NumberColumn, TimeColumn, VerdictColumn
from core.views.kit import ListPage, Page
from core.views.paging import in_order
from qa_site.dashboard import concerns, failure_modes, reliability, savings, verdicts
from qa_site.dashboard.attention import attention_at_once, attention_to
from qa_site.dashboard.figures import Dashboard
from qa_site.dashboard.scope import Scope, ScopeForm

_EXPORTS: dict[str, dict[str, Any]] = {
    "attention": {"concern__title": _("Concern"), "count": _("Count")},
    "verdicts_over_time": {
        "since": _("From"),
        "until": _("To"),
        "accept": _("Accepted"),
        "reject": _("Rejected"),
        "inconclusive": _("Inconclusive"),
    },
    "failure_modes": {"mode": _("Failure mode"), "failures": _("Failures")},
    "running": {
        "name": _("Campaign"),
        "instrument_type": _("Type"),
        "acceptance_chance": _("Chance of acceptance"),
        "likely_day": _("Likely end"),
        "outlook": _("Outlook"),
        "assumption": _("Assumption"),
    },
}
"""The columns of the figures that are not lists of their own."""


class Scoped(Page):
    @cached_property
    def scope(self) -> Scope:
        return ScopeForm(self.request.GET).scope() if self.request.GET else Scope.of()

    @property
    def running_url(self) -> str:
        running = {"verdict": "continue", "instrument_type": self.scope.instrument_type or ""}
        return reverse("campaign-list", query=running)


class DashboardPage(Scoped):
    title = _("Dashboard")
    template_name = "dashboard/page.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        figure, file_format = request.GET.get("figure", ""), request.GET.get("export")
        if figure in _EXPORTS and file_format in ("csv", "xlsx"):
            columns = _EXPORTS[figure]
            rows = getattr(Dashboard(self.scope), figure)
            cells = ([tables.A(name).resolve(row) for name in columns] for row in rows)
            return table_response(figure, list(columns.values()), cells, file_format)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        board, query = Dashboard(self.scope), self.scope.query()
        given = {name: value for name, value in self.request.GET.items() if value}
        attention, slow_concerns = attention_at_once([Role.MANAGER])
        return super().get_context_data(
            board=board,
            attention=attention,
            slow_concerns=slow_concerns,
            form=ScopeForm(query | given, use_required_attribute=False),
            verdict_chart=verdicts.verdict_chart(board.verdicts_over_time),
            pareto_chart=failure_modes.pareto_chart(board.failure_modes),
            failures_url=reverse("failure-list", query=self.scope.query("first_day", "last_day")),
            **kwargs,
        )


class CampaignPanels(Scoped):
    """The dashboard's lower half. It is fetched apart, so that no forecast delays what waits."""

    template_name = "dashboard/campaigns.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        url = reverse("dashboard-reliability", query=self.scope.query())
        return super().get_context_data(board=Dashboard(self.scope), reliability_url=url, **kwargs)


def _concern_named(name: str) -> concerns.Concern:
    if name not in concerns.CONCERNS:
        raise Http404
    return concerns.CONCERNS[name]


class ConcernCard(Page):
    template_name = "dashboard/concern.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        (found,) = attention_to([_concern_named(self.kwargs["name"])])
        return super().get_context_data(found=found, **kwargs)


class ConcernTable(tables.Table):
    name = tables.Column(_("What"), linkify=lambda record: record.url)
    detail = tables.Column(_("Detail"))

    class Meta:
        orderable = False


class ConcernRows(ListPage):
    template_name = "dashboard/rows.html"
    table_class = ConcernTable
    empty_text = _("Nothing is waiting.")

    def get_queryset(self) -> QuerySet[Any]:
        concern = _concern_named(self.kwargs["name"])
        self.title, self.intro, self._concern = concern.title, concern.meaning, concern
        return concern.rows()

    def rows(self) -> Any:
        return _Described(self.get_queryset(), self._concern.describe)


class ScopedRows(Scoped, ListPage):
    template_name = "dashboard/rows.html"
    empty_text = _("None in this period.")


class LevelColumn(NumberColumn):
    def render(self, record: Any, bound_column: Any) -> str:  # type: ignore[override]
        return str(record.shown[bound_column.name])


class ReliabilityTable(tables.Table):
    name = tables.Column(_("Campaign"), linkify=lambda record: record.url)
    instrument_type = tables.Column(_("Type"))
    decided_at = TimeColumn(_("Decided"))
    verdict = VerdictColumn(_("Verdict"))
    indicator_label = tables.Column(_("Indicator"))
    rejectable = LevelColumn(_("Rejectable"))
    acceptable = LevelColumn(_("Acceptable"))
    lower = LevelColumn(_("Lower bound"))
    point = LevelColumn(_("Estimate"))
    upper = LevelColumn(_("Upper bound"))
    confidence = NumberColumn(_("Confidence"), show=percent)

    class Meta:
        orderable = False


class ReliabilityRows(ScopedRows):
    title = _("Demonstrated reliability")
    intro = _("The estimate that each protocol prints, with one-sided bounds.")
    table_class = ReliabilityTable

    def rows(self) -> Any:
        return _Described(reliability.demonstrating(self.scope), reliability.Demonstrated.by)


class SavingsTable(tables.Table):
    name = tables.Column(_("Campaign"), linkify=True)
    instrument_type = tables.Column(_("Type"), accessor="instrument_type__code")
    decided_at = TimeColumn(_("Accepted"))
    one_stage_hours = NumberColumn(_("One-stage plan, h"))
    decided_volume = NumberColumn(_("Used, h"))
    hours_saved = NumberColumn(_("Saved, h"))


class SavingsRows(ScopedRows):
    title = _("Test hours saved")
    intro = _("Accepted campaigns, against the one-stage plan for the same requirement.")
    table_class = SavingsTable

    def get_queryset(self) -> QuerySet[Campaign]:
        accepted = savings.accepted_on_hours(self.scope).select_related("instrument_type")
        return accepted.defer("tallies", "roster").order_by("-decided_at")


class _Described(TableListData):
    """A query's rows as a table's data, converted only as far as they are shown."""

    def __init__(self, rows: QuerySet[Any], describe: Callable[[Any], Any]) -> None:
        super().__init__(rows)
        self._describe = describe
        self._count = cache(rows.count)

    def __len__(self) -> int:
        return self._count()

    def __getitem__(self, page: slice) -> list[Any]:
        return [self._describe(row) for row in self.data[page]]

    def __iter__(self) -> Iterator[Any]:
        return map(self._describe, in_order(self.data))
