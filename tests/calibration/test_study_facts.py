"""What a study's form takes, and what its justification says that it rests on."""

import pytest
from django.urls import reverse

from calibration.documents.justification import justification
from calibration.models.studies import Study
from calibration.queries.study_basis import record_facts
from calibration.services import procedures, studies
from tests.calibration.builders import (
    a_procedure,
    a_study,
    an_instrument,
    calibrated,
    days_ago,
    metrologist,
)
from tests.core.pdfs import text_of
from tests.plans.builders import a_type


@pytest.mark.parametrize(
    "shares",
    [
        {"life_gamma_percent": "95 90 %", "gamma_percent": "98", "share_percent": "90"},
        {"life_gamma": "0.95 0.9", "gamma": "0.98", "share": "0.9"},
    ],
)
def test_the_form_takes_per_cent_and_fractions_under_their_old_names(pages, engineer, shares):
    url = reverse("study-create", args=[a_type().pk]) + "?method=service_life"
    typed = {"life_hours": "10000 20000", "variation": 0.15, "use_factor": 1} | shares

    page = pages(engineer).post(url, typed, follow=True)

    inputs = Study.objects.get().inputs
    assert [inputs[name] for name in ("life_gamma", "gamma", "share")] == [[0.95, 0.9], 0.98, 0.9]
    assert "95%; 90%" in page.text
    assert 'name="life_gamma_percent" value="95 90"' in pages(engineer).get(url).text


def test_the_justification_gives_the_records_dates_and_the_tolerance(db):
    meter = an_instrument()
    kind = meter.instrument_type
    for days in (700, 400, 100):
        calibrated(meter, days_ago(days), passed=days != 400)
    procedures.set_limits(metrologist(), kind, "mV", -0.3, 0.3)
    study = a_study(kind, "reliability_curve")
    calibrated(meter, days_ago(1))

    approval = studies.approve_interval(metrologist(), study, 6, "Few records.")
    text = " ".join(text_of(justification(approval).render()).split())

    assert f"From {days_ago(700)} to {days_ago(100)}. Calibrations: 3;" in text
    assert "-0.3 to 0.3 mV" in text
    a_procedure(kind)
    assert "±0.1 V at 5 V" in dict(record_facts(study))["Tolerance"]
