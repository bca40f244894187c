"""Saved uncertainty budgets. They are analyses, kept by an app above this one, so asked by name."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.apps import apps
from django.utils.translation import gettext as _

from core.engine.errors import InputError

_ANALYSIS_MODEL = "analyses.Analysis"
_ABOUT_95 = (0.945, 0.96)
_K_FOR_95 = (1.95, 2.05)


class Budget(NamedTuple):
    expanded: Decimal
    """As it is reported: two significant digits."""
    k: Decimal


def saved_budgets() -> Any:
    analyses: Any = apps.get_model(_ANALYSIS_MODEL)._default_manager
    return analyses.filter(method="uncertainty_budget", result__isnull=False)


def budget(key: int, unit: str) -> Budget:
    analysis = saved_budgets().filter(pk=key).first()
    if analysis is None:
        raise InputError("budget", _("A-%s is not a computed uncertainty budget.") % key)
    inputs, result = analysis.inputs, analysis.result
    if inputs.get("unit") not in (None, "", unit):
        names = {"budget": analysis.number, "its": inputs["unit"], "unit": unit}
        raise InputError(
            "budget", _("%(budget)s is in %(its)s, and this point in %(unit)s.") % names
        )
    given, (low, high) = (
        (inputs["k"], _K_FOR_95) if inputs.get("k") else (inputs.get("coverage") or 0.95, _ABOUT_95)
    )
    if not low <= given <= high:
        message = _("%s is not for a coverage of about 95%%, which the decision rules take.")
        raise InputError("budget", message % analysis.number)
    return Budget(Decimal(result["reported"]), Decimal(f"{result['k']:.3g}"))
