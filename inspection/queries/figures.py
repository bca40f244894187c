"""What does this plan do with lots of this size?"""

import json
from functools import lru_cache

from django.utils.translation import gettext as _

from core.engine.errors import NO_FIELD, InputError
from inspection.engine.design import Design
from inspection.engine.figures import Figures, figures
from inspection.models.plans import InspectionPlan


def figures_of(
    plan: InspectionPlan, lot_size: int | None = None, defect_class: str | None = None
) -> Figures:
    """They are computed from the plan's stored table, for its first class unless one is named."""
    if plan.design is None:
        raise InputError(NO_FIELD, _("This plan has not been computed."))
    if defect_class and defect_class not in plan.design.class_names:
        raise InputError("defect_class", _("The plan has no such class of defect."))
    return _figures(json.dumps(plan.design_json), lot_size, defect_class or None)


@lru_cache(maxsize=32)
def _figures(design: str, lot_size: int | None, defect_class: str | None) -> Figures:
    return figures(Design.from_json(json.loads(design)), lot_size, defect_class)
