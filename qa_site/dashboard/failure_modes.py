"""The commonest failure modes."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Any
from urllib.parse import urlencode

from django.core.cache import cache
from django.db.models import OuterRef, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext as _

from acceptance.models.journal import HAS_FAILED, Entry
from acceptance.models.review import FailureCard
from core.charts import Axis, BarChart
from core.prepared import counts, prepared
from qa_site.dashboard.scope import Scope

_MOST_BARS = 8
_NO_MODE = "-"
_KEPT_SECONDS = 600


@dataclass(frozen=True)
class Mode:
    """`mode` is "" for the failures whose card names none yet."""

    mode: str
    failures: int
    url: str


def failure_modes(scope: Scope) -> list[Mode]:
    """The commonest first. Excluded failures are in: they happened, whatever the verdict.

    This is the one figure that reads every failure of the period, so it is kept until one changes.
    """
    found = cache.get_or_set(_state_of(scope), lambda: _counts(scope).fetch(), _KEPT_SECONDS)
    url = reverse("failure-list", query=scope.query("first_day", "last_day"))
    return [
        Mode(mode, count, f"{url}&{urlencode({'mode': mode or _NO_MODE})}")
        for mode, count in found or ()
    ]


@prepared
def _counts(scope: Scope) -> QuerySet[Any, Any]:
    # Few entries are voided, so they are listed once, and not looked for at every failure.
    same = Entry.objects.filter(campaign=OuterRef("campaign"), number=OuterRef("voids"))
    voided = _voiding().values(target_id=Subquery(same.order_by().values("pk")))
    logged = Entry.objects.filter(
        HAS_FAILED, scope.during("at"), scope.of_type("campaign__instrument_type")
    ).exclude(pk__in=voided)
    named = logged.annotate(name=Coalesce("card__mode", Value(""))).values_list("name")
    return named.annotate(count=Sum(Coalesce("failures", 1))).order_by("-count", "name")


def _voiding() -> QuerySet[Entry]:
    return Entry.objects.filter(voids__isnull=False).order_by()


def _state_of(scope: Scope) -> str:
    """Changes whenever the counts can: entries are only ever added, and a card dates its edits."""
    failures = _failures(scope)
    state = scope.end, scope, counts([failures, _voids()]), failures.fetch(1), _last_edit().fetch(1)
    return f"failure-modes:{sha256(repr(state).encode()).hexdigest()}"


@prepared
def _failures(scope: Scope) -> QuerySet[Any, Any]:
    logged = Entry.objects.filter(HAS_FAILED, scope.during("at"))
    return logged.order_by("-at").values_list("entered_at")


_voids = prepared(_voiding)
_last_edit = prepared(lambda: FailureCard.objects.order_by("-changed_at").values_list("changed_at"))


def pareto_chart(modes: list[Mode]) -> BarChart | None:
    named = [mode for mode in modes if mode.mode]
    amounts = {mode.mode: mode.failures for mode in named[:_MOST_BARS]}
    if rest := named[_MOST_BARS:]:
        amounts[_("%d other modes") % len(rest)] = sum(mode.failures for mode in rest)
    axis = Axis(_("Failures"), whole=True)
    return BarChart.pareto(_("Failure modes"), amounts, axis, width=560) if amounts else None
