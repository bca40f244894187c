"""Instrument types, requirements, test plans and system models."""

from core.moved import forward

_METHODS = ("effectiveness", "markov", "measuring_system", "redundancy_budget", "spares")
_KIT = ("fields", "inputs", "presentation", "rows")
_PARTS = ("api", "documents", "models", "services", "tasks", "urls", "views")

forward(
    {
        "plans.engine.analyses": "analyses.engine",
        "plans.engine.analyses.curves": "core.engine.curves",
        "analyses.engine.curves": "core.engine.curves",  # for `from ... import curves`
        "plans.analyses.registry": "analyses.catalogue",
        **{f"plans.engine.analyses.{name}": f"analyses.engine.{name}" for name in _METHODS},
        **{f"plans.analyses.{name}": f"analyses.methods.{name}" for name in _METHODS},
        **{f"plans.analyses.{name}": f"analyses.kit.{name}" for name in _KIT},
        **{f"plans.{part}.analyses": f"analyses.{part}.analyses" for part in _PARTS},
    }
)
