"""What a study rests on: which records, and the tolerance that they were judged by."""

from django.db.models import Count, Max, Min, Q
from django.utils.translation import gettext as _

from calibration.engine.registry import METHODS
from calibration.models.procedures import Limits, Procedure
from calibration.models.studies import Study
from calibration.queries.histories import records_behind
from calibration.wording import limit_text
from core.engine.numbers import fixed

_MOST_POINTS_NAMED = 6
_IN_PLACE_OF_RECORDS = ("calibrations", "days", "mean_days")


def record_facts(study: Study) -> list[tuple[str, str]]:
    if study.result is None:
        return []
    is_typed = any(name in study.inputs for name in _IN_PLACE_OF_RECORDS)
    if is_typed or not METHODS[study.method].needs_history:
        records = _("None were used: the study rests on its inputs.")
    else:
        records = _records(study)
    return [(_("Records"), records), (_("Tolerance"), _tolerance(study))]


def _records(study: Study) -> str:
    found = records_behind(study).aggregate(
        count=Count("pk"),
        instruments=Count("instrument", distinct=True),
        failed=Count("pk", filter=Q(passed=False)),
        first=Min("date"),
        last=Max("date"),
    )
    if not found["count"]:
        return _("None")
    text = _(
        "From %(first)s to %(last)s. Calibrations: %(count)s; instruments: %(instruments)s; "
        "found out of tolerance: %(failed)s."
    )
    return text % (found | {n: fixed(found[n]) for n in ("count", "instruments", "failed")})


def _tolerance(study: Study) -> str:
    stated = Limits.of(study.instrument_type_id)
    lower, upper = study.inputs.get("lower_limit"), study.inputs.get("upper_limit")
    if (lower, upper) != (None, None):
        own = Limits(lower=lower, upper=upper, unit=stated.unit if stated else "")
        return _("%s, as given for this study.") % own
    if "error_limit" in study.inputs:
        return _("±%s, as specified.") % f"{study.inputs['error_limit']:.12g}"
    procedures = Procedure.objects.filter(instrument_type=study.instrument_type_id).in_force()
    sentences = [_("The type's limits are now %s.") % stated] if stated else []
    sentences += map(_of_procedure, procedures)
    return " ".join(sentences) or _(
        "None is on record for this type. Each result is taken as it was logged."
    )


def _of_procedure(procedure: Procedure) -> str:
    steps = procedure.steps
    if len(steps) > _MOST_POINTS_NAMED:
        points = _("that of each of its %d points") % len(steps)
    else:
        points = "; ".join(
            _("±%(limit)s at %(point)s")
            % {"limit": f"{limit_text(step.point.limit)} {step.unit}".strip(), "point": step}
            for step in steps
        )
    return f"{procedure.number} {procedure}: {points}."
