"""A system and its plan in plain words, the same on pages and in PDFs."""

import math
from collections.abc import Iterator

from core.engine.numbers import DOWN, UP, number, percent, probability, risk
from core.engine.text import gettext as _
from plans.engine.rule import Rule
from plans.engine.systems.model import (
    CERTAIN,
    Block,
    Parameter,
    Quantity,
    Span,
    System,
    every_block,
)
from plans.engine.systems.pooled import pools_earlier_tests, true_risks_of
from plans.engine.systems.reading import MAX_RATE
from plans.engine.systems.scheme import Scheme
from plans.engine.systems.series import failure_limits


def span(known: Span) -> str:
    if known.known:
        return number(known.least, 3)
    least, most = number(known.least, 3, DOWN), number(known.most, 3, UP)
    if known.most == math.inf:
        return _("%(least)s or more") % {"least": least} if known.least else _("unknown")
    if known.least == 0:
        return _("up to %(most)s") % {"most": most}
    return _("%(least)s to %(most)s") % {"least": least, "most": most}


def mean_time(rate: Span) -> str:
    return span(Span(*(1 / end if end else math.inf for end in (rate.most, rate.least))))


def parameter(of: Parameter) -> str:
    return f"{of.owner}: {of.quantity.label}"


def parameter_value(of: Parameter, value: float) -> str:
    if not of.quantity.is_rate:
        return probability(value)
    if value > MAX_RATE:
        return _("at once")
    return _("%(rate)s per hour") % {"rate": number(value, 3)}


def arrangement(block: Block) -> str:
    """A caption such as "1 of 2, hot standby"."""
    if not block.standby:
        return _("%(count)s in series") % {"count": block.working} if block.working > 1 else ""
    loads = {0.0: _("cold standby"), 1.0: _("hot standby")}
    return _("%(working)s of %(members)s, %(load)s") % {
        "working": block.working,
        "members": block.working + block.standby,
        "load": loads.get(block.load) or _("standby at %(load)s") % {"load": percent(block.load)},
    }


def switching(block: Block) -> str:
    if block.switch_success == CERTAIN:
        return _("ideal")
    text = _("succeeds with chance %(chance)s") % {"chance": span(block.switch_success)}
    if block.switch_hours:
        text += _("; otherwise out for %(hours)s h") % {"hours": number(block.switch_hours)}
    return text


def monitoring(block: Block) -> str:
    if not block.hides_failures:
        return _("ideal") if block.load else _("not needed")
    text = _("share noticed at once %(share)s") % {"share": span(block.detection)}
    if block.detection_hours < math.inf:
        text += _("; the rest after %(hours)s h") % {"hours": number(block.detection_hours)}
    return text


def assumptions(system: System) -> Iterator[str]:
    """What the model takes for granted, where that could overstate reliability."""
    ideal_switching = [b.name for b in system.redundant if b.switch_success == CERTAIN]
    ideal_monitoring = [b.name for b in system.redundant if b.load and not b.hides_failures]
    if ideal_switching:
        yield _(
            "Ideal switching is assumed for %(blocks)s. Even a small chance of a failed "
            "switch-over lowers reliability sharply."
        ) % {"blocks": _quoted(ideal_switching)}
    if ideal_monitoring:
        yield _(
            "Ideal monitoring is assumed for %(blocks)s: every failure of a standby member is "
            "noticed at once."
        ) % {"blocks": _quoted(ideal_monitoring)}
    if any(inner.standby for block in system.redundant for inner in every_block(block.inner)):
        yield _(
            "A member with standby of its own is treated as one part with the same MTBF and "
            "availability, which is close when repairs are much quicker than failures."
        )
    yield _("Parts fail independently and at constant rates, and repair times are exponential.")


def method(rule: Rule) -> Iterator[str]:
    """How to run the test and keep its journal, so that the risks are the printed ones."""
    scheme = Scheme.of(rule)
    measure = scheme.measure
    yield _(
        "The parts' parameters are estimated from the journal and put into the system's model. "
        "The resulting estimate is compared with the thresholds."
    )
    yield _(
        "Log only the hours that parts really ran. Where one of two copies stood for 3 hours of "
        "repair and was not replaced, log 1.5 hours less for that part."
    )
    yield _(
        "A run that names no part counts for every part. The system hours are those of the "
        "tested part that has run least, and a verdict uses that many hours of each part."
    )
    quantities = {unknown.quantity for unknown in measure.unknowns}
    duties = {
        Quantity.REPAIR_RATE: _("Log the repair time of every failure."),
        Quantity.SWITCH_SUCCESS: _("Log every switch-over, as successful or not."),
        Quantity.DETECTION: _(
            "For every failure of a standby member, log whether it was noticed at once."
        ),
    }
    yield from (duty for quantity, duty in duties.items() if quantity in quantities)
    if measure.estimates_chances:
        yield _("Keep the system running during repairs, as in service.")
    if measure.is_series_equivalent:
        yield _(
            "Only the failure rate of “%(part)s” is unknown, so the equivalent series scheme "
            "applies: count the failures of all its copies, working or standby."
        ) % {"part": measure.tested_parts[0].name}


def decision_rule(rule: Rule) -> str:
    scheme, show = Scheme.of(rule), rule.indicator.exactly
    last = scheme.looks[-1]
    words = {
        "volume": number(last.volume, 10),
        "accept": show(last.accept_above),
        "reject": show(last.reject_below),
        "looks": len(scheme.looks),
    }
    if len(scheme.looks) > 1:
        text = _(
            "Compare the estimate with the thresholds at each of %(looks)s looks, and stop at the "
            "first that it crosses. The last, at %(volume)s system hours, accepts an estimate of "
            "%(accept)s or more and rejects any other."
        )
    elif last.accept_above is None:
        text = _(
            "After %(volume)s system hours, reject if the estimate is below %(reject)s. This "
            "test is too short to accept, so any other result is inconclusive."
        )
    elif last.accept_above != last.reject_below:
        text = _(
            "After %(volume)s system hours, accept if the estimate is %(accept)s or more, and "
            "reject if it is below %(reject)s. Between them the test is inconclusive."
        )
    else:
        text = _(
            "After %(volume)s system hours, accept if the estimate is %(accept)s or more, and "
            "reject otherwise."
        )
    if scheme.measure.is_series_equivalent and last.accept_above is not None:
        words["failures"] = failure_limits(scheme.measure, last)[0]
        text += " " + _("That accepts up to %(failures)s failures in all.")
    return text % words


def risks_found(rule: Rule) -> str:
    scheme = Scheme.of(rule)
    if not scheme.runs:
        return _("The true risks are exact: the count of failures is a Poisson variable.")
    return _(
        "The true risks are those of the worst case found within the stated ranges, from "
        "%(runs)s simulated tests each (seed %(seed)s). Their standard errors are %(producer)s "
        "for the producer and %(consumer)s for the consumer."
    ) % {
        "runs": number(scheme.runs),
        "seed": scheme.seed,
        "producer": risk(scheme.errors.producer, 2),
        "consumer": risk(scheme.errors.consumer, 2),
    }


def saving(rule: Rule, volume: float) -> str:
    """`volume` is what the plan takes on average."""
    black_box = Scheme.of(rule).black_box_volume
    if black_box is None:
        return _("Testing the system as a black box would be beyond the size limit of plans.")
    if volume < black_box:
        text = _(
            "A one-stage black-box test takes %(black_box)s hours. Through the parts it "
            "takes %(volume)s, which saves %(saving)s."
        )
    else:
        text = _(
            "A one-stage black-box test takes %(black_box)s hours, against %(volume)s "
            "through the parts. Narrower ranges would shorten this plan."
        )
    return text % {
        "black_box": number(black_box),
        "volume": number(volume),
        "saving": percent(1 - volume / black_box, 2),
    }


def pooling(system: System) -> str:
    if not system.earlier_tests:
        return ""
    return _(
        "Earlier data is pooled with the journal, from %(sources)s. The verdict is on the group "
        "as a whole, and assumes that its products are alike."
    ) % {"sources": _quoted([test.source for test in system.earlier_tests])}


def pooled_risks(rule: Rule) -> str:
    scheme, own = Scheme.of(rule), true_risks_of(rule)
    group = scheme.group_risks or rule.true_risks
    text = _(
        "Given those results, this product is accepted with a chance of %(consumer)s if it is at "
        "the rejectable level, and rejected with a chance of %(producer)s if it is at the "
        "acceptable one. Only for a whole group at one level are the chances %(group_consumer)s "
        "and %(group_producer)s."
    ) % {
        "consumer": risk(own.consumer),
        "producer": risk(own.producer),
        "group_consumer": risk(group.consumer),
        "group_producer": risk(group.producer),
    }
    return f"{pooling(scheme.measure.system)} {text}"


def warnings(rule: Rule) -> Iterator[str]:
    if not (Scheme.of(rule).group_risks or rule.true_risks).within(rule.requested_risks):
        yield _("The chosen hours are too few to keep the requested risks.")
    if pools_earlier_tests(rule):
        yield pooled_risks(rule)


def _quoted(names: list[str]) -> str:
    return ", ".join(f"“{name}”" for name in dict.fromkeys(names))
