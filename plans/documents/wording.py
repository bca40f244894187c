"""A requirement, a decision rule and its risks in plain words, the same on pages and in PDFs."""

from collections.abc import Iterator
from typing import cast

from core.engine.numbers import UP, number, percent, risk, significant
from core.engine.text import gettext as _
from plans.engine.boundary import CountRow, EstimateRow
from plans.engine.indicators import Kind
from plans.engine.methods.figures import exceeded_risks
from plans.engine.methods.registry import METHODS
from plans.engine.requirement import Requirement
from plans.engine.results import Design
from plans.engine.rule import Rule
from plans.engine.systems import wording as system_wording
from plans.engine.systems.pooled import true_risks_of

Facts = list[tuple[str, str]]


def exact(limit: float | None) -> str:
    """A boundary's limit with every digit that it is judged by."""
    return number(limit, 10)


def volume_text(kind: Kind, volume: float | None, digits: int = 4) -> str:
    return f"{number(volume, digits)} {kind.unit}"


def stated_risk(chance: float) -> str:
    """A risk that was asked for, or that a plan is labelled with: it keeps its digits."""
    return risk(chance, 6)


def method_name(rule: Rule) -> str:
    label = _(METHODS[rule.method].label)
    return f"{label}, {rule.standard}" if rule.standard else label


def requirement_facts(stated: Requirement) -> Facts:
    """Names and values, without the assumptions that were left at their defaults."""
    show, is_single = stated.stated_in.exactly, stated.required is not None
    facts = [
        (_("Indicator"), _(stated.stated_in.label)),
        (_("Length of the task"), stated.mission_hours and _hours(stated.mission_hours)),
        (_("Required value"), is_single and show(stated.required)),
        (_("Acceptable level"), not is_single and show(stated.acceptable)),
        (_("Rejectable level"), not is_single and show(stated.rejectable)),
        (_("Producer's risk requested"), stated_risk(stated.producer_risk)),
        (_("Consumer's risk requested"), stated_risk(stated.consumer_risk)),
        (_("Lot size"), stated.lot_size and number(stated.lot_size)),
        (_("Weibull shape"), _unless_one(stated.weibull_shape)),
        (_("Acceleration factor"), _unless_one(stated.acceleration_factor)),
        (_("Erlang order of repair times"), _unless_one(stated.erlang_order)),
    ]
    return [(name, str(value)) for name, value in facts if value]


def level_text(rule: Rule, level: float) -> str:
    """One of the rule's levels, in the indicator that the requirement states."""
    stated = rule.requirement
    return stated.stated_in.show(level if rule.kind is Kind.SYSTEM else stated.to_stated(level))


def risk_facts(rule: Rule) -> Facts:
    text = _("%(true)s at %(level)s (requested: %(requested)s)")
    names = (_("True producer's risk"), _("True consumer's risk"))
    return [
        (name, text % _risk_words(true, asked, level))
        for name, (true, asked, level) in zip(names, _risks(rule), strict=True)
    ]


def risk_warning(rule: Rule) -> str:
    """What page and protocol must say of a plan that exceeds its risks; otherwise empty."""
    if true_risks_of(rule).within(rule.requested_risks):
        return ""
    texts = (
        _("A good product (%(level)s) is rejected with a chance of %(true)s, not %(requested)s."),
        _("A poor product (%(level)s) is accepted with a chance of %(true)s, not %(requested)s."),
    )
    excesses = [
        text % _risk_words(true, asked, level)
        for text, (true, asked, level) in zip(texts, _risks(rule), strict=True)
        if true > asked
    ]
    return " ".join([_("This plan does not keep the requested risks."), *excesses])


def remarks(design: Design) -> list[str]:
    """A design's warnings, without those that `risk_warning` words afresh.

    Those come first, and an earlier engine stored them in other words.
    """
    rule = design.rule
    if rule.kind is Kind.SYSTEM:
        return list(system_wording.warnings(rule))
    return list(design.warnings[len(exceeded_risks(rule)) :])


def rule_sentences(rule: Rule) -> list[str]:
    """The decision rule, and how the requirement was turned into it."""
    if rule.kind is Kind.SYSTEM:
        return [system_wording.decision_rule(rule)]
    if rule.decides_once:
        sentences = _bound_rule(rule)
    else:
        sentences = _estimate_rule(rule) if rule.kind is Kind.REPAIRS else _count_rule(rule)
    return [*sentences, *_conversions(rule)]


def _count_rule(rule: Rule) -> Iterator[str]:
    *rows, last = cast(tuple[CountRow, ...], rule.boundary)
    rejecting = [row for row in rows if row.reject_until is not None]
    words = {
        "longest": volume_text(rule.kind, rule.max_volume, 6),
        "shortest": volume_text(rule.kind, rows[0].accept_at, 6),
        "measure": rule.kind.measure,
        "most": number(last.failures - 1),
        "fatal": number(last.failures),
    }
    if last.failures == 1:
        yield _("Accept after %(shortest)s in all without a failure.") % words
        yield _("The first failure rejects.")
    elif not rejecting and rows[0].accept_at == rule.max_volume:
        yield _("Accept after %(longest)s in all, if the failures are %(most)s or fewer.") % words
        yield _("Reject as soon as the count of failures reaches %(fatal)s.") % words
    else:
        yield (
            _(
                "Accept as soon as the %(measure)s reach the table's figure for the failures so "
                "far: with no failure, after %(shortest)s."
            )
            % words
        )
        if rejecting:
            yield _(
                "Reject when a failure comes too early: for instance, failure number %(count)s "
                "within the first %(volume)s."
            ) % {
                "count": rejecting[0].failures,
                "volume": volume_text(rule.kind, rejecting[0].reject_until, 6),
            }
        yield (
            _("The test never runs past %(longest)s, and failure number %(fatal)s always rejects.")
            % words
        )


def _estimate_rule(rule: Rule) -> Iterator[str]:
    *rows, last = cast(tuple[EstimateRow, ...], rule.boundary)
    yield _estimate_meaning(rule)
    if any(limit is not None for row in rows for limit in row.thresholds):
        yield _(
            "After each repair, compare the estimate with the table's thresholds, and stop at the "
            "first that it crosses."
        )
    if rule.indicator.higher_is_better:
        text = _("After repair %(count)s, accept at %(limit)s or more, and reject otherwise.")
    else:
        text = _("After repair %(count)s, accept at %(limit)s h or less, and reject otherwise.")
    yield text % {"count": number(last.failures), "limit": exact(last.thresholds[0])}


def _estimate_meaning(rule: Rule) -> str:
    if rule.indicator.is_probability:
        return _(
            "The estimate is operating time divided by operating plus repair time, over all units "
            "and up to the last failure that has been repaired."
        )
    return _("The estimate is the mean of the repair times.")


def _bound_rule(rule: Rule) -> Iterator[str]:
    if rule.kind is Kind.REPAIRS:
        yield _estimate_meaning(rule)
    yield _(
        "The verdict is given once: after %(volume)s, or on a closing date that was set before "
        "the first entry. Nothing is decided earlier."
    ) % {"volume": volume_text(rule.kind, rule.max_volume, 6)}
    words = {
        "good": level_text(rule, rule.levels.acceptable),
        "bad": level_text(rule, rule.levels.rejectable),
        "for_producer": percent(1 - rule.requested_risks.producer, 4),
        "for_consumer": percent(1 - rule.requested_risks.consumer, 4),
    }
    yield (
        _(
            "Accept a product shown to be better than %(bad)s, at %(for_consumer)s confidence. "
            "Reject one shown to be worse than %(good)s, at %(for_producer)s confidence."
        )
        % words
    )
    if rule.levels.acceptable == rule.levels.rejectable:
        yield _("If neither is shown, the test is inconclusive.")
    else:
        yield _(
            "If both are shown, the observed risk that is smaller against its limit decides. "
            "If neither is, the test is inconclusive."
        )


def _conversions(rule: Rule) -> Iterator[str]:
    stated, levels = rule.requirement, rule.levels
    if stated.required is not None and levels.acceptable != levels.rejectable:
        yield _(
            "For the required value, the risks are held at %(good)s (acceptable) and %(bad)s "
            "(rejectable)."
        ) % {
            "good": level_text(rule, levels.acceptable),
            "bad": level_text(rule, levels.rejectable),
        }
    if rule.indicator is not stated.stated_in:
        tested = dict.fromkeys(map(rule.indicator.show, (levels.acceptable, levels.rejectable)))
        text = _("The requirement is tested as a mean time between failures of %(levels)s.")
        yield text % {"levels": " / ".join(tested)}
    if stated.acceleration_factor != 1:
        text = _("Hours are hours on test. Each stands for %(factor)s hours of ordinary use.")
        yield text % {"factor": number(stated.acceleration_factor)}
    if stated.weibull_shape != 1:
        yield _(
            "With a Weibull shape of %(shape)s, each unit's hours are weighted by its age, and "
            "the table counts the weighted hours. Log plain hours; the site weights them."
        ) % {"shape": number(stated.weibull_shape)}


def assumption_sentences(rule: Rule) -> list[str]:
    """What the true risks rest on. A system's own are in `plans.engine.systems.wording`."""
    stated, sentences = rule.requirement, []
    if rule.kind is Kind.SYSTEM:
        return []
    if stated.lot_size:
        text = _("Items are drawn at random from the lot of %(size)s, and each is tested once.")
        sentences.append(text % {"size": number(stated.lot_size)})
    elif rule.kind is Kind.TRIALS:
        sentences.append(_("Trials are independent, with the same chance of success in each."))
    elif stated.weibull_shape != 1:
        text = _("Lives have a known Weibull shape of %(shape)s. Units start, and go on, as new.")
        sentences.append(text % {"shape": number(stated.weibull_shape)})
    elif rule.indicator.name != "mttr":
        sentences.append(_("Failures are independent and come at a constant rate."))
    if stated.erlang_order != 1:
        text = _("Repair times are independent, and Erlang of order %(order)s.")
        sentences.append(text % {"order": stated.erlang_order})
    elif rule.kind is Kind.REPAIRS:
        sentences.append(_("Repair times are independent and exponential."))
    if stated.acceleration_factor != 1:
        sentences.append(_("The acceleration factor is known, and brings no new failure modes."))
    return sentences


def _risks(rule: Rule) -> list[tuple[float, float, str]]:
    """The producer's and the consumer's: true risk, requested risk, and the level it holds at."""
    true, asked, levels = true_risks_of(rule), rule.requested_risks, rule.levels
    return [
        (true.producer, asked.producer, level_text(rule, levels.acceptable)),
        (true.consumer, asked.consumer, level_text(rule, levels.rejectable)),
    ]


def true_risk(true: float, requested: float) -> str:
    """Rounded up, with the digits that it takes to stay on its own side of the request."""
    digits = 3
    while digits < 9 and (significant(true, digits, UP) > requested) != (true > requested):
        digits += 1
    return risk(true, digits)


def _risk_words(true: float, requested: float, level: str) -> dict[str, str]:
    return {"true": true_risk(true, requested), "requested": stated_risk(requested), "level": level}


def _hours(hours: float) -> str:
    return _("%(hours)s h") % {"hours": number(hours)}


def _unless_one(value: float) -> str:
    return "" if value == 1 else number(value)
