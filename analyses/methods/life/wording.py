"""Estimates in words. A bound is always rounded outwards."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from analyses.kit.method import Json
from analyses.kit.presentation import Table, share
from analyses.methods.life.inputs import TIME_UNITS
from core.engine.numbers import DASH, DOWN, NEAREST, UP, Side, number, percent, significant
from plans.engine.requirement import ASSUMPTION_RANGES

DIGITS = 3
SHOWN_SHARES = (0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 0.9)
_SIDES = {"value": NEAREST, "lower": DOWN, "upper": UP}


def rounded(value: float, side: Side = NEAREST, digits: int = DIGITS) -> float:
    return significant(value, digits, side) if abs(value) > 1e-300 else 0


def plain(value: float | None, side: Side = NEAREST) -> str:
    return DASH if value is None else number(rounded(value, side), DIGITS)


def length(inputs: Json, value: float | None, side: Side = NEAREST) -> str:
    return DASH if value is None else f"{plain(value, side)} {unit_of(inputs)}"


def unit_of(inputs: Json) -> str:
    return str(TIME_UNITS[inputs["time_unit"]])


def cells(estimate: Json, write: Callable[..., str] = plain) -> list[str]:
    return [write(estimate[key], side) for key, side in _SIDES.items()]


def span(estimate: Json) -> str:
    """As in "1.72 (1.07 to 2.43)"."""
    value, lower, upper = cells(estimate)
    names = {"value": value, "lower": lower, "upper": "∞" if upper == DASH else upper}
    return _("%(value)s (%(lower)s to %(upper)s)") % names


def headings(inputs: Json, first: str) -> list[str]:
    names = {"confidence": percent(inputs["confidence"], 8)}
    bounds = (_("Lower %(confidence)s bound"), _("Upper %(confidence)s bound"))
    return [first, _("Estimate"), *(bound % names for bound in bounds)]


def parameter(result: Json, name: str) -> Json:
    return {"value": result["parameters"][name], **result["parameter_bounds"][name]}


def can_be_assumed(name: str, value: float | None) -> bool:
    """Whether a requirement takes this shape or factor."""
    least, most = ASSUMPTION_RANGES[name]
    return value is not None and least <= value <= most


def outwards(estimate: Json) -> Json:
    """As it is printed, for a requirement to cite."""
    return {key: estimate[key] and rounded(estimate[key], side) for key, side in _SIDES.items()}


def promise(inputs: Json, result: Json) -> str:
    """What follows "With 90% confidence,"."""
    text = _("90%% last at least %(life)s.") % {
        "life": length(inputs, result["b10"]["lower"] or 0, DOWN)
    }
    if result["reliability"]:
        text += " " + _("At least %(share)s last %(time)s.") % {
            "share": share(result["reliability"]["lower"]),
            "time": f"{number(inputs['at_time'], 10)} {unit_of(inputs)}",
        }
    return text


def key_figures(inputs: Json, result: Json) -> list[tuple[str, str]]:
    figures = [
        (_("B10 life, at least"), length(inputs, result["b10"]["lower"], DOWN)),
        (_("B10 life, estimate"), length(inputs, result["b10"]["value"])),
        (_("Mean life, estimate"), length(inputs, result["mttf"]["value"])),
    ]
    return [figure for figure in figures if figure[1] != DASH]


def counted(result: Json) -> tuple[str, str]:
    counts = {name: number(result[name]) for name in ("failures", "units")}
    return _("Units that failed"), _("%(failures)s of %(units)s") % counts


def estimates_table(inputs: Json, result: Json, title: str) -> Table:
    unit = {"unit": unit_of(inputs)}
    labels = {
        "shape": _("Shape β"),
        "scale": _("Scale η, %(unit)s") % unit,
        "mu": _("μ, the mean of ln life"),
        "sigma": _("σ, the deviation of ln life"),
        "activation_energy": _("Activation energy, eV"),
        "exponent": _("Exponent"),
    }
    rows: list[Sequence[str]] = [
        (label, *cells(parameter(result, name)))
        for name, label in labels.items()
        if name in result["parameters"]
    ]
    rows.append((_("Mean life, %(unit)s") % unit, *cells(result["mttf"])))
    if result["reliability"]:
        label = _("Share that lasts %(time)s %(unit)s")
        names = unit | {"time": number(inputs["at_time"], 10)}
        rows.append((label % names, *cells(result["reliability"], share)))
    rows += [
        (
            _("B%(number)s: %(number)s%% have failed by, %(unit)s")
            % (unit | {"number": number(100 * row["probability"])}),
            *cells(row),
        )
        for row in result["percentiles"]
        if row["probability"] in SHOWN_SHARES
    ]
    return Table(title, headings(inputs, _("Figure")), rows)
