"""The indicators that a requirement can be stated in."""

import math
from dataclasses import dataclass
from enum import StrEnum

from core.engine.numbers import NEAREST, Side, number, probability, significant
from core.engine.text import gettext, gettext_noop


class Kind(StrEnum):
    """What a test's volume is counted in."""

    HOURS = "hours"
    TRIALS = "trials"
    REPAIRS = "repairs"
    SYSTEM = "system"

    @property
    def unit(self) -> str:
        return gettext(_VOLUME_UNITS[self])

    @property
    def measure(self) -> str:
        """What pages call the volume where no figure stands beside it."""
        return gettext("test hours") if self is Kind.HOURS else self.unit


_VOLUME_UNITS = {
    Kind.HOURS: gettext_noop("hours"),
    Kind.TRIALS: gettext_noop("trials"),
    Kind.REPAIRS: gettext_noop("repairs"),
    Kind.SYSTEM: gettext_noop("system hours"),
}


@dataclass(frozen=True)
class Indicator:
    """An indicator. Pass `label`, `unit` and `use` through `gettext` where they are shown.

    `tested_as` names the indicator that a plan works in: a failure rate and P(t) are ways to
    state an MTBF. `assumptions` names the optional fields of a requirement that apply.
    """

    name: str
    label: str
    unit: str
    kind: Kind
    tested_as: str
    use: str
    higher_is_better: bool = True
    is_probability: bool = False
    needs_mission: bool = False
    assumptions: tuple[str, ...] = ()

    def show(self, level: float | None, side: Side = NEAREST) -> str:
        """A level with its unit, as people read it: "120 h" or "0.98". A bound names its side."""
        if self.is_probability:
            return probability(level, _digits_after_nines(level), side)
        return f"{number(level, 4, side)} {gettext(self.unit)}"

    def exactly(self, level: float | None) -> str:
        """A level that was stated, or a threshold, with every digit that it is judged by."""
        return f"{number(level, 10)} {gettext(self.unit) if self.unit else ''}".rstrip()


def _digits_after_nines(chance: float | None) -> int:
    """Four decimal places, or two digits after the nines: 0.7234, 0.9346, 0.99978."""
    if chance is None or chance <= 0.9:
        return 4
    is_round = math.isclose(1 - chance, significant(1 - chance, 3, NEAREST), rel_tol=1e-7)
    return 3 if chance <= 0.99 or is_round else 2


INDICATORS: dict[str, Indicator] = {
    indicator.name: indicator
    for indicator in (
        Indicator(
            "mtbf",
            gettext_noop("Mean time between failures"),
            gettext_noop("h"),
            Kind.HOURS,
            tested_as="mtbf",
            use=gettext_noop("Each failure costs about the same, however long the repair takes."),
            assumptions=("weibull_shape", "acceleration_factor"),
        ),
        Indicator(
            "success_probability",
            gettext_noop("Success probability"),
            "",
            Kind.TRIALS,
            tested_as="success_probability",
            use=gettext_noop("The instrument works on demand, and each use passes or fails."),
            is_probability=True,
            assumptions=("lot_size",),
        ),
        Indicator(
            "availability",
            gettext_noop("Availability"),
            "",
            Kind.REPAIRS,
            tested_as="availability",
            use=gettext_noop("The loss grows with the time spent out of service."),
            is_probability=True,
            assumptions=("erlang_order",),
        ),
        Indicator(
            "mttr",
            gettext_noop("Mean time to repair"),
            gettext_noop("h"),
            Kind.REPAIRS,
            tested_as="mttr",
            use=gettext_noop("The contract limits how long a repair may take."),
            higher_is_better=False,
            assumptions=("erlang_order",),
        ),
        Indicator(
            "failure_rate",
            gettext_noop("Failure rate"),
            gettext_noop("per hour"),
            Kind.HOURS,
            tested_as="mtbf",
            use=gettext_noop("The specification gives failures per hour, as for components."),
            higher_is_better=False,
            assumptions=("acceleration_factor",),
        ),
        Indicator(
            "reliability",
            gettext_noop("Probability of failure-free operation, P(t)"),
            "",
            Kind.HOURS,
            tested_as="mtbf",
            use=gettext_noop("One failure spoils a whole task of known length."),
            is_probability=True,
            needs_mission=True,
            assumptions=("weibull_shape", "acceleration_factor"),
        ),
        Indicator(
            "operational_availability",
            gettext_noop("Operational availability"),
            "",
            Kind.SYSTEM,
            tested_as="operational_availability",
            use=gettext_noop("A system must be ready at any moment, then finish its task."),
            is_probability=True,
            needs_mission=True,
        ),
        Indicator(
            "effectiveness",
            gettext_noop("Effectiveness retained"),
            "",
            Kind.SYSTEM,
            tested_as="effectiveness",
            use=gettext_noop("A system keeps part of its output when some of its parts fail."),
            is_probability=True,
        ),
    )
}
"""Indicators of kind `SYSTEM` can be planned only for a requirement that names a system."""
