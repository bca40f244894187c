"""Sentences and histories of types, requirements, plans and systems."""

from django.utils.translation import gettext_lazy as _

from core.engine.numbers import risk
from core.history import Happening, History, Phrase, about
from plans.models.plans import Plan, Requirement
from plans.models.systems import System


def _requested(event: Happening) -> Phrase:
    if event.after.get("is_draft"):
        return event.says(_("drafted plan %(subject)s"))
    return event.says(_("asked for plan %(subject)s"))


def _computed(event: Happening) -> Phrase:
    producer, consumer = (event.after.get(f"true_{one}_risk") for one in ("producer", "consumer"))
    if producer is None or consumer is None:
        return event.says(_("computed plan %(subject)s"))
    return event.says(
        _("computed plan %(subject)s: producer's risk %(producer)s, consumer's risk %(consumer)s"),
        producer=risk(producer),
        consumer=risk(consumer),
    )


# Inspection plans go through the same steps, under the same actions.
SENTENCES = {
    "instrument_type.registered": _("registered the type %(subject)s"),
    "instrument_type.changed": _("changed the type %(subject)s"),
    "instrument_type.retired": _("retired the type %(subject)s"),
    "requirement.stated": _("stated the requirement %(subject)s"),
    "requirement.retired": _("retired the requirement %(subject)s"),
    "plan.requested": _requested,
    "plan.computed": _computed,
    "plan.compared": _("compared plan %(subject)s with the other methods"),
    "plan.submitted": _("submitted plan %(subject)s for approval"),
    "plan.discarded": _("discarded the draft of plan %(subject)s"),
    "plan.approved": _("approved plan %(subject)s"),
    "plan.declined": _("declined plan %(subject)s"),
    "plan.withdrawn": _("withdrew plan %(subject)s"),
    "plan.retired": _("retired plan %(subject)s"),
    "system.modelled": _("described the system %(subject)s"),
}

HISTORIES = [
    History("requirement", Requirement, lambda requirement: [about(requirement.plans.all())]),
    History("plan", Plan),
    History("system", System, lambda system: [about(system.revisions.all())]),
]
