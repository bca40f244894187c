"""Plans by attributes that are designed for stated risks. A unit is a trial of `plans.engine`."""

import math
from itertools import count
from typing import cast

from core.engine.progress import Progress
from core.engine.text import gettext as _
from inspection.engine.sample import SamplePlan
from inspection.engine.specification import Specification
from plans.engine import design as test_plans
from plans.engine.boundary import CountRow
from plans.engine.laws.counts import CountLaw
from plans.engine.laws.registry import law_at_required, law_for
from plans.engine.limits import SizeLimit, too_large
from plans.engine.requirement import Requirement

LARGEST_SAMPLE = 100_000
FIXED = SizeLimit(failures=5000, trials=LARGEST_SAMPLE)
SEQUENTIAL = SizeLimit(failures=200, trials=LARGEST_SAMPLE)


def zero_accept(specification: Specification) -> SamplePlan:
    """The least n that finds no defective at the rejectable level with at most the stated risk."""
    law = cast(CountLaw, law_at_required(_requirement(specification, one_level=True)))
    return _single(math.ceil(law.shortest_volume(0)), 0, specification)


def two_point(specification: Specification) -> SamplePlan:
    """The least n at which some accept number keeps both risks."""
    law = _law(specification, FIXED)
    # Defects are a Poisson process, whose least volume must still be rounded up to whole units.
    sizes = ((math.ceil(law.shortest_volume(c)), c) for c in count(int(law.one_stage.limit)))
    size, accept = next(
        (n, c) for n, c in sizes if law.more_than(c, n, law.good) <= law.risks.producer
    )
    return _single(size, accept, specification)


def check_sequential(specification: Specification) -> None:
    test_plans.check(_law(specification, SEQUENTIAL).requirement, "sequential")


def sequential(specification: Specification, progress: Progress) -> SamplePlan:
    requirement = _law(specification, SEQUENTIAL).requirement
    rule = test_plans.design(requirement, "sequential", progress=progress).rule
    boundary = tuple(
        CountRow(row.failures, _whole(row.accept_at), _whole(row.reject_until))
        for row in cast(tuple[CountRow, ...], rule.boundary)
    )
    return SamplePlan(int(rule.max_volume), boundary=boundary)


def _whole(units: float | None) -> int | None:
    return None if units is None else int(units)


def _single(size: int, accept: int, specification: Specification) -> SamplePlan:
    if size > LARGEST_SAMPLE:
        raise too_large("rejectable", LARGEST_SAMPLE, _("units"))
    return SamplePlan(size, accept, accept + 1, counts_defects=specification.counts == "defects")


def _law(specification: Specification, limit: SizeLimit) -> CountLaw:
    law = cast(CountLaw, law_for(_requirement(specification)))
    law.check_size(limit)
    return law


def _requirement(specification: Specification, one_level: bool = False) -> Requirement:
    """A fraction defective is a chance of failing; defects per unit are a failure rate."""
    defects = specification.counts == "defects"
    good, bad = (level if defects else 1 - level for level in specification.levels)
    return Requirement.of(
        indicator="failure_rate" if defects else "success_probability",
        producer_risk=specification.producer_risk or specification.consumer_risk,
        consumer_risk=specification.consumer_risk,
        lot_size=specification.lot_size if specification.is_for_one_size else None,
        **({"required": bad} if one_level else {"acceptable": good, "rejectable": bad}),
    )
