"""Studies and points in words, the same on pages and in documents."""

import math
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calibration.engine.measurement.points import text
from calibration.engine.result import IntervalResult
from calibration.forms.inputs import INPUT_FORMS
from calibration.models.studies import Study
from core.engine.numbers import DOWN, at_least, fixed
from core.forms.per_cent import per_cent_text


def months_text(months: int) -> str:
    return ngettext("%d month", "%d months", months) % months


def interval_text(months: int, is_trial: bool) -> str:
    return _("%s, as a trial") % months_text(months) if is_trial else months_text(months)


def days_text(days: float | None) -> str:
    return "" if days is None else _("%s days") % whole_days(days)


def whole_days(days: float) -> str:
    """Rounded down, like the recommendation: 364.7 must not read as a year."""
    return fixed(days, 0, DOWN) if days >= 1 else at_least(days, 2)


def conclusion(answer: IntervalResult, months: int | None) -> str:
    """How the recommendation follows from the estimate."""
    if answer.interval_days is None:
        return answer.reason
    sentences = [_("The method gives %s.") % days_text(answer.interval_days)]
    if point := answer.details.get("worst_point"):
        sentences.insert(0, _("The worst point, %s, sets the interval.") % point)
    if answer.lower_days:
        sentences.append(
            _("With 90%% confidence the true interval is at least %s.")
            % days_text(answer.lower_days)
        )
    if answer.is_trial(months):
        sentences.append(
            _("The records allow a trial step to %s, which is not yet proved.")
            % days_text(answer.supported_days)
        )
    elif months and answer.trial_days:
        sentences.append(
            _("The records allow a trial step to %s, too little to reach the next in the series.")
            % days_text(answer.supported_days)
        )
    if months:
        sentences.append(
            _("Rounding %(days)s down to the site's series gives %(months)s.")
            % {"days": days_text(answer.supported_days), "months": months_text(months)}
        )
    return " ".join(sentences)


def input_facts(study: Study) -> list[tuple[str, str]]:
    """The inputs under their labels, in the form's order."""
    facts = []
    for name, field in INPUT_FORMS[study.method].base_fields.items():
        if name in study.inputs:
            given = study.inputs[name]
            numbers = given if isinstance(given, list) else [given]
            unit = getattr(field, "unit", "")
            if unit == "%":
                listed = "; ".join(f"{per_cent_text(one)}%" for one in numbers)
            else:
                listed = ("; ".join(f"{one:.10g}" for one in numbers) + f" {unit}").strip()
            facts.append((str(field.label), listed))
    return facts


def limit_text(limit: Decimal) -> str:
    """In full, but without the trailing zeros that only the arithmetic gave it."""
    digits = text(limit) or ""
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def share_text(share: Decimal | None) -> str | None:
    """Rounded up, so that a reading past its tolerance never shows as 100%."""
    return None if share is None else f"{math.ceil(100 * share):,}%"
