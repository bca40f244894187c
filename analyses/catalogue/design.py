from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import (
    effectiveness,
    markov,
    measuring_system,
    parts_prediction,
    redundancy_budget,
    sensor_array,
)

GROUP = Group(
    20,
    _("How reliable will the design be?"),
    [
        parts_prediction.METHOD,
        redundancy_budget.METHOD,
        effectiveness.METHOD,
        measuring_system.METHOD,
        sensor_array.METHOD,
        markov.METHOD,
    ],
)
