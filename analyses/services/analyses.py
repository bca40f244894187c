"""Running an analysis, on inputs that were typed or read from a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from acceptance.models.campaigns import Campaign
from analyses.catalogue import methods
from analyses.kit.method import Json, Method
from analyses.models.analyses import Analysis
from core import audit, jobs
from core.engine.digests import digest
from core.engine.errors import InputError
from core.forms import nested_under, validate_json
from core.models.accounts import User
from core.roles import Action, require
from core.tables.reader import Table

JOB = "plans.analyse"
"""The name that the rows of queued jobs hold."""

_LONGEST_AUDITED_LIST = 200


def method_named(name: str) -> Method:
    if name not in methods():
        raise InputError("method", _("Choose one of: %(names)s.") % {"names": ", ".join(methods())})
    return methods()[name]


def checked(method: str, inputs: Any) -> dict[str, Any]:
    """The inputs with their defaults filled in, once the form and the engine have taken them."""
    definition = method_named(method)
    with nested_under("inputs"):
        cleaned = validate_json(definition.form, inputs)
        definition.case_of(cleaned)
    return cleaned


def checked_with_table(method: str, into: str, table: Table, inputs: Json) -> dict[str, Any]:
    return checked(method, {**inputs, into: method_named(method).tables[into].items_from(table)})


def run_analysis(
    actor: User,
    method: str,
    inputs: Any,
    name: str = "",
    *,
    campaigns: Sequence[Campaign] = (),
    notes: Sequence[str] = (),
) -> Analysis:
    """Save the inputs, with their defaults filled in, for a worker to solve."""
    require(actor, Action.RUN_ANALYSIS)
    inputs = checked(method, inputs)
    request: dict[str, Any] = {"method": method, "inputs": _abridged(inputs)}
    if campaigns:
        request["campaigns"] = [campaign.pk for campaign in campaigns]
    with transaction.atomic():
        analysis = Analysis.objects.create(
            method=method, name=name, inputs=inputs, notes=list(notes), created_by=actor
        )
        analysis.campaigns.add(*campaigns)
        jobs.enqueue(JOB, analysis)
        audit.record(actor, "analysis.requested", analysis, after=request)
    return analysis


def analyse_table(
    actor: User, method: str, into: str, table: Table, inputs: Json, name: str = ""
) -> Analysis:
    """The table supplies the input named `into`."""
    require(actor, Action.RUN_ANALYSIS)
    items = method_named(method).tables[into].items_from(table)
    return run_analysis(actor, method, {**inputs, into: items}, name, notes=table.notes)


@transaction.atomic
def store_result(analysis: Analysis, result: dict[str, Any]) -> None:
    """Sealed, since requirements cite it."""
    analysis.result = result
    analysis.save(update_fields=["result"])
    audit.record(None, "analysis.computed", analysis, seal=[analysis])


def _abridged(inputs: Json) -> dict[str, Any]:
    return {
        name: {"rows": len(value), "sha256": digest(value)}
        if isinstance(value, list) and len(value) > _LONGEST_AUDITED_LIST
        else value
        for name, value in inputs.items()
    }
