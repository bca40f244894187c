"""Each interval method's inputs, for its page and for the API. The engine checks their ranges."""

import math
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calibration.engine.months import DAYS_IN_MONTH
from calibration.forms.fields import NumbersField, SharesField
from calibration.models.studies import Approval
from core.forms import NumberField
from core.forms.per_cent import ShareField
from plans.models.catalogue import InstrumentType

MOST_CALIBRATIONS = 10**8


def _target() -> ShareField:
    return ShareField(
        label=_("Reliability target"),
        initial=0.9,
        help_text=_("The share that should still be in tolerance when due."),
    )


def _use_factor() -> NumberField:
    return NumberField(
        label=_("Use factor"),
        initial=1,
        help_text=_("The share of the calendar that an instrument operates: 1 is round the clock."),
    )


def _limit(label: Any) -> NumberField:
    return NumberField(
        label=label,
        required=False,
        help_text=_(
            "In the unit of the as-found values. Give one limit or both; or neither, "
            "to study every point of the type's procedures."
        ),
    )


class InputsForm(forms.Form):
    def __init__(
        self, *args: Any, instrument_type: InstrumentType | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        if instrument_type:
            self.initial = {**self.initial, **self.known_about(instrument_type)}

    def known_about(self, instrument_type: InstrumentType) -> dict[str, Any]:
        """Defaults that follow from the type."""
        return {}


class ReliabilityCurveForm(InputsForm):
    target = _target()


class IntervalTestForm(InputsForm):
    current_days = NumberField(label=_("Current interval"), unit=_("days"))
    target = _target()
    calibrations = forms.IntegerField(
        label=_("Calibrations"),
        required=False,
        min_value=0,
        max_value=MOST_CALIBRATIONS,
        help_text=_("Leave both counts empty to take them from the register."),
    )
    in_tolerance = forms.IntegerField(
        label=_("Of those, in tolerance"), required=False, min_value=0, max_value=MOST_CALIBRATIONS
    )

    def known_about(self, instrument_type: InstrumentType) -> dict[str, Any]:
        approval = Approval.objects.latest_for(instrument_type.pk)
        # Rounded up, so that an unchanged interval comes back as the same number of months.
        return (
            {"current_days": math.ceil(approval.months * DAYS_IN_MONTH - 1e-6)} if approval else {}
        )


class DriftForm(InputsForm):
    start_value = NumberField(
        label=_("Starting value"),
        required=False,
        help_text=_("The value that an instrument is adjusted to. Needed with a limit."),
    )
    start_uncertainty = NumberField(
        label=_("Its standard uncertainty"),
        initial=0,
        help_text=_("From the calibration, at k = 1."),
    )
    lower_limit = _limit(_("Lower tolerance limit"))
    upper_limit = _limit(_("Upper tolerance limit"))
    target = _target()
    order = forms.IntegerField(
        label=_("Order of the curve"),
        initial=1,
        help_text=_("1 for steady drift; 2 or 3 if it speeds up or slows down."),
    )
    days = NumbersField(
        label=_("Elapsed days"),
        required=False,
        help_text=_("Leave days and drifts empty to take them from the register."),
    )
    drifts = NumbersField(
        label=_("Drifts"),
        required=False,
        help_text=_("For each number of days: the as-found value minus the previous as-left."),
    )


class FleetDriftForm(InputsForm):
    lower_limit = _limit(_("Lower tolerance limit"))
    upper_limit = _limit(_("Upper tolerance limit"))
    target = _target()
    failure_rate = NumberField(label=_("Rate of sudden failures"), initial=0, unit=_("per hour"))
    use_factor = _use_factor()


class CostForm(InputsForm):
    calibration_cost = NumberField(
        label=_("Cost of a calibration"), help_text=_("Use one currency for all three costs.")
    )
    repair_cost = NumberField(label=_("Extra cost when found out of tolerance"))
    daily_loss = NumberField(label=_("Loss while out of tolerance unnoticed"), unit=_("per day"))
    reliability_floor = ShareField(
        label=_("Reliability floor"),
        required=False,
        help_text=_("The least share in tolerance that you accept, whatever it costs."),
    )
    mean_days = NumberField(
        label=_("Mean time to leave tolerance"),
        required=False,
        unit=_("days"),
        help_text=_("Leave it empty to use the curve fitted to the register."),
    )


class SpecificationForm(InputsForm):
    error_limit = NumberField(
        label=_("Specified error limit"),
        help_text=_("Use one unit for both limits and the spread."),
    )
    service_error_limit = NumberField(
        label=_("Error limit in service"), help_text=_("What is left of it in working conditions.")
    )
    initial_sd = NumberField(label=_("Standard deviation of a new instrument's error"))
    target = _target()
    reliability = ShareField(
        label=_("Specified reliability"),
        required=False,
        help_text=_("The chance of no failure over the hours below."),
    )
    hours = NumberField(label=_("Over an operating time of"), required=False, unit=_("h"))
    mtbf = NumberField(
        label=_("Specified MTBF"),
        required=False,
        unit=_("h"),
        help_text=_("Used only if no reliability is given: it yields far longer intervals."),
    )
    metrological_share = ShareField(
        label=_("Metrological share of failures"),
        initial=1,
        help_text=_("The share that are losses of accuracy rather than breakdowns."),
    )
    use_factor = _use_factor()


class ServiceLifeForm(InputsForm):
    life_hours = NumbersField(
        label=_("Stated life, operating hours"),
        help_text=_("For several parts, list each one's life; the weakest decides."),
    )
    life_gamma = SharesField(
        label=_("Chance of reaching that life"),
        help_text=_("As stated with it, such as 95: one for all parts, or one each."),
    )
    gamma = ShareField(label=_("Chance required"), initial=0.98)
    share = ShareField(label=_("Share of that life to use"), initial=0.9)
    variation = NumberField(label=_("Coefficient of variation of life"), initial=0.15)
    use_factor = _use_factor()


INPUT_FORMS: dict[str, type[InputsForm]] = {
    "reliability_curve": ReliabilityCurveForm,
    "interval_test": IntervalTestForm,
    "drift": DriftForm,
    "fleet_drift": FleetDriftForm,
    "cost": CostForm,
    "specification": SpecificationForm,
    "service_life": ServiceLifeForm,
}
