from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import effectiveness, markov, measuring_system, redundancy_budget

GROUP = Group(
    20,
    _("How reliable will the design be?"),
    [
        redundancy_budget.METHOD,
        effectiveness.METHOD,
        measuring_system.METHOD,
        markov.METHOD,
    ],
)
