"""Estimates with their bounds."""

from django import template
from django.utils.translation import gettext as _

from core.engine.numbers import DOWN, UP, Side, fixed
from inspection.engine import wording
from inspection.engine.watching.capability import Bounded

register = template.Library()
register.filter(wording.ppm)
register.filter(wording.acceptance_rate)


@register.filter
def ppm_bounds(rate: Bounded) -> str:
    ends = {"lower": wording.ppm(rate.lower, DOWN), "upper": wording.ppm(rate.upper)}
    return _("%(lower)s to %(upper)s") % ends


@register.filter
def index_bounds(found: Bounded) -> str:
    ends = {"lower": index(found.lower), "upper": index(found.upper, UP)}
    return _("%(lower)s to %(upper)s") % ends


@register.filter
def index(value: float, side: Side = DOWN) -> str:
    """A capability index, never rounded up to a threshold that it misses."""
    return _padded(fixed(value, 2, side))


def _padded(figure: str) -> str:
    whole, _point, places = figure.partition(".")
    return f"{whole}.{places:0<2}"
