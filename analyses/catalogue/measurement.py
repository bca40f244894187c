from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import calibration_points, gauge_study, measurement_risk, uncertainty_budget

GROUP = Group(
    50,
    _("Can the measurement be trusted?"),
    [
        calibration_points.METHOD,
        uncertainty_budget.METHOD,
        measurement_risk.METHOD,
        gauge_study.METHOD,
    ],
)
