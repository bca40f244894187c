"""The commonest failure modes."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from acceptance.queries import failures
from core.charts import Axis, BarChart
from qa_site.dashboard.scope import Scope

_MOST_BARS = 8
_NO_MODE = "-"


@dataclass(frozen=True)
class Mode:
    """`mode` is "" for the failures whose card names none yet."""

    mode: str
    failures: int
    url: str


def failure_modes(scope: Scope) -> list[Mode]:
    """The commonest first. Excluded failures are in: they happened, whatever the verdict."""
    logged = failures.logged_failures().filter(
        scope.during("at"), scope.of_type("campaign__instrument_type")
    )
    query = scope.query("first_day", "last_day")
    return [
        Mode(mode, count, reverse("failure-list", query={**query, "mode": mode or _NO_MODE}))
        for mode, count in failures.failure_modes(logged).items()
    ]


def pareto_chart(modes: list[Mode]) -> BarChart | None:
    named = [mode for mode in modes if mode.mode]
    amounts = {mode.mode: mode.failures for mode in named[:_MOST_BARS]}
    if rest := named[_MOST_BARS:]:
        amounts[_("%d other modes") % len(rest)] = sum(mode.failures for mode in rest)
    axis = Axis(_("Failures"), whole=True)
    return BarChart.pareto(_("Failure modes"), amounts, axis, width=560) if amounts else None
