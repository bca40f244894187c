"""A plan's figures in plain words. A figure is rounded to the side that flatters it less."""

from collections.abc import Iterator

from core.engine.numbers import DASH, DOWN, UP, Side, number, percent, risk, significant
from core.engine.text import gettext as _
from inspection.engine.figures import Figures
from inspection.engine.sample import SamplePlan


def level(figures: Figures, value: float | None, side: Side = UP) -> str:
    """Per cent defective, or defects per hundred units."""
    if value is None:
        return DASH
    shown = significant(value, 4 if value in (figures.acceptable, figures.rejectable) else 3, side)
    return _("%s per 100") % number(100 * shown) if figures.law == "poisson" else percent(shown, 4)


def rule(plan: SamplePlan) -> str:
    """What an inspector does with a lot."""
    names = {"n": number(plan.sample_size), "accept": plan.accept, "reject": plan.reject}
    if plan.is_sequential:
        text = _("Inspect unit by unit until the table decides, after %(n)s units at most.")
    elif plan.is_variables:
        text = _(
            "Measure %(n)s units. Accept if their mean lies at least %(k)s standard deviations "
            "inside the limit."
        )
    else:
        draw = _("Inspect all %(n)s units.") if plan.whole_lot else _("Inspect %(n)s units.")
        if plan.counts_defects:
            judge = _("Accept with up to %(accept)s defects; reject with %(reject)s.")
        elif plan.accept:
            judge = _("Accept with up to %(accept)s defective; reject with %(reject)s.")
        else:
            judge = _("Accept only if none is defective.")
        text = f"{draw} {judge}"
    return text % (names | {"k": plan.k})


def protection(figures: Figures) -> Iterator[str]:
    """Whom the normal plan protects, and from what."""
    normal = figures.normal

    def lots_at(value: float | None, side: Side = UP) -> str:
        if figures.law == "poisson":
            return _("%s defects per 100 units") % number(100 * significant(value or 0, 3, side))
        return _("%s defective") % level(figures, value, side)

    if good := normal.at_acceptable:
        text = _("Of lots made with %(level)s, %(risk)s are rejected: the producer's risk.")
        yield text % {"level": lots_at(figures.acceptable), "risk": risk(good.reject)}
    elif normal.passes_95:
        text = _("To pass 19 times in 20, a supplier must stay below %s.")
        yield text % lots_at(normal.passes_95, DOWN)
    if bad := normal.at_rejectable:
        text = _("Of lots made with %(level)s, %(risk)s are accepted: the consumer's risk.")
        yield text % {"level": lots_at(figures.rejectable), "risk": risk(bad.accept)}
    elif normal.passes_10:
        if good:
            yield _("The AQL is not a limit on what gets through.")
        text = _("At %(half)s, every second lot still passes, and at %(tenth)s one in ten.")
        yield text % {"half": lots_at(normal.passes_50), "tenth": lots_at(normal.passes_10)}
    if normal.plan.whole_lot:
        yield _(
            "These chances are those of a process. What this lot holds is counted, not guessed."
        )


def assumption(figures: Figures) -> str:
    return {
        "binomial": _("Lots come from a steady process, and samples are drawn at random."),
        "hypergeometric": _("Samples are drawn at random from lots of exactly %(size)s units."),
        "poisson": _("Defects occur independently, and a unit may have several."),
        "normal": _(
            "The readings follow a normal law. The figures are for one characteristic: with "
            "several to pass, a good lot is rejected more often."
        ),
    }[figures.law] % {"size": number(figures.lot_size)}


def acceptance_rate(share: float | None) -> str:
    return percent(share, side=DOWN)


def ppm(value: float, side: Side = UP) -> str:
    """Three digits. Only a lower bound is rounded down."""
    return number(significant(value, 3, side))
