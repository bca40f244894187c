"""Verdicts over time."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import Case, Count, QuerySet, When
from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from acceptance.models.campaigns import VERDICT_STATES
from core.charts import AMBER, GREEN, RED, Axis, BarChart, Bars
from core.prepared import prepared
from qa_site.dashboard.scope import DECIDED, Scope, month_start

_MOST_PERIODS = 18


@dataclass(frozen=True)
class Verdicts:
    """The campaigns whose verdict in force was reached from `since` to `until`."""

    since: date
    until: date
    accept: int
    reject: int
    inconclusive: int
    url: str

    @property
    def label(self) -> str:
        one_month = month_start(self.since) == month_start(self.until)
        return format_date(self.since, "M y") + ("" if one_month else "…")


def verdicts_over_time(scope: Scope) -> list[Verdicts]:
    """By month, or by runs of months in a long period."""
    periods = _periods(scope)
    counts = {(place, verdict): count for place, verdict, count in _counts(scope).fetch()}
    return [
        _verdicts(period, [counts.get((place, verdict), 0) for verdict in DECIDED])
        for place, period in enumerate(periods)
    ]


@prepared
def _counts(scope: Scope) -> QuerySet[Any, Any]:
    # Not TruncMonth: SQLite would call Python for every row.
    ends = (When(decided_at__lt=one.end, then=place) for place, one in enumerate(_periods(scope)))
    rows = scope.decided_campaigns().order_by().values_list(Case(*ends), "verdict")
    return rows.annotate(Count("verdict"))


def total(scope: Scope, periods: list[Verdicts]) -> Verdicts:
    return _verdicts(scope, [sum(getattr(one, verdict) for one in periods) for verdict in DECIDED])


def verdict_chart(periods: list[Verdicts]) -> BarChart:
    series = [
        Bars([getattr(one, verdict) for one in periods], str(VERDICT_STATES[verdict]), colour)
        for verdict, colour in zip(DECIDED, (GREEN, RED, AMBER), strict=True)
    ]
    labels = [one.label for one in periods]
    axis = Axis(_("Campaigns"), whole=True)
    return BarChart(_("Verdicts over time"), labels, series, axis, width=560, height=280)


def _verdicts(scope: Scope, counts: list[int]) -> Verdicts:
    url = reverse("campaign-list", query=scope.query("decided_from", "decided_to"))
    accept, reject, inconclusive = counts
    return Verdicts(scope.since, scope.until, accept, reject, inconclusive, url)


def _periods(scope: Scope) -> list[Scope]:
    months = (scope.until.year - scope.since.year) * 12 + scope.until.month - scope.since.month + 1
    step = -(-months // _MOST_PERIODS)
    starts = [scope.since, *(month_start(scope.since, n) for n in range(step, months, step))]
    day = timedelta(days=1)
    return [
        replace(scope, since=start, until=end - day)
        for start, end in pairwise([*starts, scope.until + day])
    ]
