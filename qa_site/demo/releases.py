"""The manager has dealt with each lot the day after its verdict. The newest are still waiting."""

from datetime import timedelta

from django.utils import timezone

from acceptance.models.campaigns import VerdictChoice
from inspection.models.inspections import Inspection
from inspection.services.corrections import correct_lot
from inspection.services.lots import dispose_of_lot
from inspection.services.releases import release_lot
from qa_site.demo.clock import clock_at
from qa_site.demo.staff import Staff

_STILL_WAITING = timedelta(days=8)
_DISPOSITIONS = [
    ("return", "Porous castings. The supplier replaces the lot."),
    ("concession", "The pores are outside the sealing face, and the customer has agreed."),
]


def populate(staff: Staff) -> None:
    decided = Inspection.objects.filter(decided_at__lt=timezone.now() - _STILL_WAITING)
    dispositions = iter(_DISPOSITIONS)
    for inspection in decided.order_by("decided_at"):
        lot = inspection.lot
        with clock_at(inspection.created_at + timedelta(days=1)):
            correct_lot(staff.inspector, lot, customer="Simulated Pumps", order=f"SO-{lot.pk:04d}")
            if inspection.verdict == VerdictChoice.ACCEPT:
                release_lot(staff.manager, lot)
            else:
                dispose_of_lot(staff.manager, lot, *next(dispositions, ("scrap", "")))
