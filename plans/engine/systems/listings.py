"""The tables of a system and its plan, as text that pages and PDFs both print."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.engine.numbers import DASH, fixed, number
from core.engine.text import gettext as _
from plans.engine.rule import Rule
from plans.engine.systems import wording
from plans.engine.systems.model import Block, Parameter, Part, Quantity, System
from plans.engine.systems.scheme import Look, Scheme
from plans.engine.systems.series import failure_limits

_NOTABLE = 0.02


@dataclass(frozen=True)
class Listing:
    """The first `text_columns` columns hold words, and the rest figures."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    note: str = ""


def of_system(system: System) -> list[Listing]:
    return [listing for listing in (parts(system), blocks(system), earlier(system)) if listing.rows]


def parts(system: System) -> Listing:
    def row(part: Part) -> list[str]:
        repair = wording.mean_time(part.repair_rate) if part.repaired else _("not repaired")
        mtbf = wording.mean_time(part.failure_rate)
        copies = number(system.copies[part.name])
        return [part.name, copies, wording.span(part.failure_rate), mtbf, repair]

    return Listing(
        _("Parts"),
        [
            _("Part"),
            _("Copies under load"),
            _("Failures per hour"),
            _("MTBF, h"),
            _("Repair time, h"),
        ],
        [row(part) for part in system.parts],
        note=_("A single number is taken as known. A test estimates the others."),
    )


def blocks(system: System) -> Listing:
    def row(block: Block) -> list[str]:
        return [
            block.name,
            wording.arrangement(block),
            wording.switching(block),
            wording.monitoring(block),
            "; ".join(number(weight) for weight in block.weights) or DASH,
            number(block.crews),
            _("no limit") if block.spares is None else number(block.spares),
        ]

    headings = [_("Block"), _("Members"), _("Switching"), _("Monitoring"), _("Weights")]
    return Listing(
        _("Blocks with standby"),
        [*headings, _("Crews"), _("Spares")],
        [row(block) for block in system.redundant],
        text_columns=5,
        note=_("A failed block restarts: %(policy)s.") % {"policy": system.restart.label.lower()},
    )


def earlier(system: System) -> Listing:
    headings = [_("Source"), _("Part or block"), _("Hours"), _("Failures"), _("Repair hours")]
    return Listing(
        _("Earlier tests, pooled with the journal"),
        [*headings, _("Failed switch-overs"), _("Hidden standby failures")],
        [
            [
                source,
                name,
                fixed(record.hours),
                number(record.failures),
                fixed(record.repair_hours),
                out_of(record.failed_switchovers, record.switchovers),
                out_of(record.hidden_failures, record.standby_failures),
            ]
            for source, name, record in system.earlier_tests
        ],
        text_columns=2,
    )


def failure_counts(rule: Rule) -> Listing:
    """The looks of an equivalent series scheme, which needs no model to be applied."""
    scheme = Scheme.of(rule)

    def row(look: Look) -> list[str]:
        accepted, spared = failure_limits(scheme.measure, look)
        return [
            fixed(look.volume, 6),
            number(accepted if accepted >= 0 else None),
            number(spared + 1),
        ]

    return Listing(
        _("The thresholds as counts of failures"),
        [_("System hours"), _("Accept with at most"), _("Reject with at least")],
        [row(look) for look in scheme.looks],
        text_columns=0,
        note=_("The counts include the earlier tests.") if scheme.measure.system.pooled else "",
    )


def worst_cases(rule: Rule) -> Listing:
    scheme = Scheme.of(rule)
    cases, spans, telling = scheme.worst_cases, scheme.measure.unknowns, _telling(scheme)
    note = _("Of the values that give each level, these made a wrong verdict most likely.")
    shown = {parameter: values for parameter, values in cases.items() if parameter.owner in telling}
    if len(shown) < len(cases):
        note += " " + _("Parts that hardly fail in either case are left out.")
    return Listing(
        _("Worst cases found"),
        [_("Parameter"), _("Stated"), _("At the acceptable level"), _("At the rejectable level")],
        [
            [
                wording.parameter(parameter),
                wording.span(spans[parameter]),
                *(wording.parameter_value(parameter, value) for value in values),
            ]
            for parameter, values in shown.items()
        ],
        note=note,
    )


def _telling(scheme: Scheme) -> set[str]:
    """The parts with a notable share of a worst case's failures, and the blocks around them."""
    system, cases = scheme.measure.system, scheme.worst_cases
    names = set()
    for level in range(2):
        flows = {}
        for part in scheme.measure.tested_parts:
            rates = cases.get(Parameter(Quantity.FAILURE_RATE, part.name))
            rate = rates[level] if rates else part.failure_rate.least
            flows[part.name] = rate * system.copies[part.name]
        names |= {name for name, flow in flows.items() if flow >= _NOTABLE * max(flows.values())}
    return names | {b.name for b in system.redundant if any(p.name in names for p in b.parts)}


def out_of(count: int, total: int) -> str:
    return _("%(count)s of %(total)s") % {"count": count, "total": total} if total else DASH
