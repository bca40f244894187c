"""Estimates with their bounds."""

import math

from django import template
from django.utils.translation import gettext as _

from inspection.engine import wording
from inspection.engine.watching.capability import Bounded

register = template.Library()
register.filter(wording.ppm)
register.filter(wording.acceptance_rate)


@register.filter
def ppm_bounds(rate: Bounded) -> str:
    ends = {"lower": wording.ppm(rate.lower, up=False), "upper": wording.ppm(rate.upper)}
    return _("%(lower)s to %(upper)s") % ends


@register.filter
def index_bounds(found: Bounded) -> str:
    ends = {"lower": index(found.lower), "upper": f"{math.ceil(100 * found.upper) / 100:,.2f}"}
    return _("%(lower)s to %(upper)s") % ends


@register.filter
def index(value: float) -> str:
    """A capability index, never rounded up to a threshold that it misses."""
    return f"{math.floor(round(100 * value, 6)) / 100:,.2f}"
