"""Pooling the last few products of a series (Dzirkal 1981, section 4.5)."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from acceptance.engine.judges.system import records_of
from acceptance.models.decisions import Decision
from core.engine.errors import InputError
from core.models.accounts import User
from core.roles import Action, require
from plans.engine.systems.model import Record
from plans.engine.systems.reading import MAX_NAME
from plans.models.systems import System
from plans.services.systems import model_system

MOST_POOLED = 10


def pool_campaigns(actor: User, system: System, last: int) -> System:
    """Revise a system so that its earlier tests are the latest campaigns of the same design.

    They are taken as they came, accepted or not: picking good ones would falsify the risks.
    """
    require(actor, Action.MODEL_SYSTEM)
    if not 1 <= last <= MOST_POOLED:
        raise InputError("last", _("Pool 1 to %(most)s campaigns.") % {"most": MOST_POOLED})
    decisions = list(islice(poolable(system), last))
    if len(decisions) < last:
        message = _("Campaigns of this system that have ended: %(count)s.")
        raise InputError("last", message % {"count": len(decisions)})
    earlier_tests = [test for decision in decisions for test in _earlier_tests(decision)]
    definition = system.definition | {"earlier_tests": earlier_tests}
    return model_system(actor, system.instrument_type, system.name, definition, based_on=system)


def poolable(system: System) -> Iterator[Decision]:
    """The decisions in force on systems with these parts and blocks, the latest first."""
    alike = [
        other.pk
        for other in system.instrument_type.systems.defer("evaluation_json")
        if other.model.blocks == system.model.blocks
    ]
    decisions = Decision.objects.current().filter(plan__requirement__system__in=alike)
    ended = decisions.exclude(crossed_at=None).exclude(volume=0).select_related("campaign")
    return iter(ended.order_by("-crossed_at", "-pk")[:MOST_POOLED])


def _earlier_tests(decision: Decision) -> Iterator[dict[str, Any]]:
    campaign, crossing = decision.campaign, decision.finding.crossing
    assert crossing is not None
    source = " ".join(f"#{campaign.pk} {campaign.name}".split())[:MAX_NAME]
    for name, record in records_of(crossing.totals).items():
        if record != Record():
            figures = {key: value for key, value in record._asdict().items() if value}
            yield {"source": source, "part": name, **figures}
