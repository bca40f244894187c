"""Stating a requirement that rests on an analysis."""

from typing import Any

from django.utils.timezone import localdate
from django.utils.translation import gettext as _

from analyses.kit.method import Offer
from analyses.models.analyses import Analysis
from core.engine.errors import InputError
from core.models.accounts import User
from plans.models.plans import Requirement
from plans.services.requirements import state_requirement


def offer_of(analysis: Analysis, place: int) -> Offer:
    offers = analysis.offers()
    if not offers:
        raise InputError("offer", _("This analysis has no result that a requirement can use."))
    if not 0 <= place < len(offers):
        raise InputError("offer", _("Choose from 0 to %(last)s.") % {"last": len(offers) - 1})
    return offers[place]


def state_requirement_from(
    actor: User, analysis: Analysis, offer: int, **values: Any
) -> Requirement:
    """The requirement keeps its own copy of what it cites. Its values may differ from the offer."""
    chosen = offer_of(analysis, offer)
    citation = {
        "analysis": analysis.pk,
        "offer": offer,
        "number": analysis.number,
        "title": str(analysis),
        "date": localdate(analysis.created_at).isoformat(),
        "finding": chosen.finding,
        "estimates": chosen.estimates,
    }
    return state_requirement(actor, citation=citation, **values)
