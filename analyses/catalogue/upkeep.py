from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import fault_search, lab_queue, maintenance_period, repair_queue, spares

GROUP = Group(
    40,
    _("What does it take to keep it running?"),
    [
        spares.METHOD,
        maintenance_period.METHOD,
        fault_search.METHOD,
        repair_queue.METHOD,
        lab_queue.METHOD,
    ],
)
