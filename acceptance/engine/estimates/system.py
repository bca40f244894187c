"""A system's indicator with its bounds, and the statistics of its parts behind it."""

from collections.abc import Iterator

from acceptance.engine.estimates.result import Estimate, Method
from acceptance.engine.judgement import Totals
from acceptance.engine.judges.system import records_of
from core.engine.numbers import DASH, DOWN, NEAREST, UP, fixed, number, percent, probability
from core.engine.text import gettext as _
from plans.engine.rule import Rule
from plans.engine.systems import wording
from plans.engine.systems.estimation import count_of, counts_of, loss_bounds, parameter_bounds
from plans.engine.systems.listings import Listing, out_of
from plans.engine.systems.model import Parameter, Quantity, Record, Span
from plans.engine.systems.scheme import Scheme

CONTRADICTING = 0.999
"""The confidence at which a journal is said to contradict a stated range."""


def estimate(rule: Rule, totals: Totals, confidence: float) -> Estimate:
    if not totals.volume:
        return Estimate(None, None, None, Method.SYSTEM, confidence)
    measure = Scheme.of(rule).measure
    least, most = loss_bounds(measure, counts_of(measure, records_of(totals)), confidence)
    lower, upper = (float(f"{measure.level_of(loss):.12g}") for loss in (most, least))
    return Estimate(totals.point, lower, upper, Method.SYSTEM, confidence)


def statistics(rule: Rule, totals: Totals, confidence: float) -> list[Listing]:
    """What the journal holds for each part and block, and what is estimated from it."""
    system, records = Scheme.of(rule).measure.system, records_of(totals)
    parts = {part.name: records.get(part.name, Record()) for part in system.parts}
    blocks = {block.name: records.get(block.name, Record()) for block in system.redundant}
    listings = [
        Listing(
            _("Each part in this journal"),
            [_("Part"), _("Hours"), _("Failures"), _("Timed repairs"), _("Repair hours")],
            [
                [name, fixed(r.hours), number(r.failures), number(r.repairs), fixed(r.repair_hours)]
                for name, r in parts.items()
            ],
        ),
        Listing(
            _("Switch-overs and monitoring"),
            [_("Block"), _("Failed switch-overs"), _("Hidden standby failures")],
            [
                [
                    name,
                    out_of(record.failed_switchovers, record.switchovers),
                    out_of(record.hidden_failures, record.standby_failures),
                ]
                for name, record in blocks.items()
                if record.switchovers or record.standby_failures
            ],
        ),
        _parameters(rule, totals, confidence),
    ]
    return [listing for listing in listings if listing.rows]


def contradictions(rule: Rule, totals: Totals) -> Iterator[str]:
    """The plan's risks hold only within the stated ranges, so say when the data leave them."""
    for parameter, span, seen in _outside_their_ranges(rule, totals):
        yield _(
            "The journal contradicts the model on “%(parameter)s”: it shows %(seen)s, where "
            "the model states %(stated)s. The plan's risks hold only within what was stated."
        ) % {
            "parameter": wording.parameter(parameter),
            "seen": wording.parameter_value(parameter, seen),
            "stated": wording.span(span),
        }


def is_worse_than_stated(rule: Rule, totals: Totals) -> bool:
    """More failures, slower repairs or more missed switch-overs than the model allows."""
    return any(
        (seen > span.most) == (parameter.quantity is Quantity.FAILURE_RATE)
        for parameter, span, seen in _outside_their_ranges(rule, totals)
    )


def _outside_their_ranges(rule: Rule, totals: Totals) -> Iterator[tuple[Parameter, Span, float]]:
    system, records = Scheme.of(rule).measure.system, records_of(totals)
    for parameter, span in system.stated:
        events, exposure = count_of(system, parameter, records.get(parameter.owner, Record()))
        if not exposure:
            continue
        lower, upper = parameter_bounds(parameter.quantity, events, exposure, CONTRADICTING)
        if upper < span.least or lower > span.most > 0:
            yield parameter, span, events / exposure


def _parameters(rule: Rule, totals: Totals, confidence: float) -> Listing:
    measure = Scheme.of(rule).measure

    def row(parameter: Parameter, events: float, exposure: float) -> list[str]:
        if not exposure:
            return [wording.parameter(parameter), _("no data"), DASH, DASH]
        show = number if parameter.quantity.is_rate else probability
        bounds = parameter_bounds(parameter.quantity, events, exposure, confidence)
        figures = zip((events / exposure, *bounds), (NEAREST, DOWN, UP), strict=True)
        return [wording.parameter(parameter), *(show(value, 3, side) for value, side in figures)]

    note = _(
        "Rates are per hour. Each bound is one-sided, at %(confidence)s confidence. A parameter "
        "with no data is taken at the worse end of its stated range."
    )
    return Listing(
        _("Estimates, with the pooled data") if measure.system.pooled else _("Estimates"),
        [_("Parameter"), _("Estimate"), _("Lower bound"), _("Upper bound")],
        [
            row(parameter, count.events.item(), count.exposure.item())
            for parameter, count in counts_of(measure, records_of(totals)).items()
        ],
        note=note % {"confidence": percent(confidence)},
    )
