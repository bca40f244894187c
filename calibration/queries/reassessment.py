"""What today's rules make of a study that was computed under earlier ones."""

from calibration.engine.registry import VERSION
from calibration.engine.study import run_study
from calibration.models.studies import Reassessment, Study
from calibration.queries.histories import history_behind
from core.engine.errors import InputError


def reassess(study: Study, months: int) -> Reassessment:
    """Unsaved. Records, inputs and series are the study's own, so only the rules differ.

    A manager's override is too long only if the recommendation that it departed from has fallen.
    """
    series = (study.result or {})["series"]
    try:
        result = run_study(study.method, history_behind(study), study.inputs, series)
    except InputError:
        result = {"recommended_months": None, "is_trial": False}
    today = result["recommended_months"]
    return Reassessment(
        engine_version=VERSION,
        months=today,
        is_trial=result["is_trial"],
        is_too_long=(today or 0) < min(months, study.recommended_months or 0),
    )
