"""From a fit to a requirement, a plan and its programme."""

import pytest
from django.urls import reverse

from analyses.catalogue import methods
from analyses.services.analyses import run_analysis
from core import audit, jobs
from plans.models.plans import Requirement
from tests.analyses.engine.life.data import rows
from tests.analyses.forms import as_sent
from tests.core.pdfs import text_of
from tests.plans.builders import a_type

LEVELS = {"acceptable": 2000, "rejectable": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}


def analysed(engineer, method, **changes):
    analysis = run_analysis(engineer, method, methods()[method].example.inputs | changes, "Seals")
    jobs.run_queued()
    return analysis


def test_a_fitted_shape_starts_a_requirement_whose_plan_cites_it(api, pages, engineer):
    analysis, client = analysed(engineer, "life_fit"), pages(engineer)
    url = reverse("analysis-requirement", args=[analysis.pk]) + "?offer=0"
    assert (
        f'href="{url}">Plan a test with this shape' in client.get(analysis.get_absolute_url()).text
    )
    client.post(url, as_sent(client.get(url).text) | LEVELS | {"instrument_type": a_type().pk})
    requirement = Requirement.objects.get()
    assert requirement.weibull_shape == 1.72
    assert str(requirement) in client.get(analysis.get_absolute_url()).text

    body = {"requirement": requirement.pk, "method": "one_stage"}
    plan = api(engineer).post("plans/", body).json()["id"]
    panel = reverse("plan-sensitivity", args=[plan])
    assert panel in client.get(reverse("plan-detail", args=[plan])).text
    assert "Shape at its lower bound" in client.get(panel, {"units": 4}).text
    printed = text_of(client.get(reverse("plan-programme", args=[plan])).content)
    assert f"Analysis {analysis.number}, “Seals”" in printed
    assert "Shape at its upper bound" in printed

    page = client.get(requirement.get_absolute_url())
    similar = page.context["similar_url"]
    client.post(similar, as_sent(client.get(similar).text) | {"acceptable": 3000})
    assert Requirement.objects.get(acceptable=3000).citation == requirement.citation
    assert list(audit.problems()) == []


def test_a_factor_starts_a_requirement_through_the_api_and_moves_its_risks(api, engineer):
    client, analysis = api(engineer), analysed(engineer, "accelerated_life")
    offers = client.get(f"analyses/{analysis.pk}/offers/").json()
    assert offers[3]["title"] == "Plan a test at 220 °C"
    body = LEVELS | {"instrument_type": a_type().pk, "offer": 3}
    requirement = client.post(f"analyses/{analysis.pk}/requirement/", body, format="json").json()
    assert requirement["acceleration_factor"] == 89.4
    assert requirement["citation"]["analysis"] == analysis.pk
    assert "unequal shapes" in requirement["citation"]["finding"]

    plan = client.post("plans/", {"requirement": requirement["id"], "method": "one_stage"}).json()
    lower, fitted, upper = client.get(f"plans/{plan['id']}/sensitivity/").json()
    assert lower["value"] == offers[3]["estimates"]["acceleration_factor"]["lower"]
    assert lower["consumer_risk"] > 0.5 > upper["consumer_risk"]
    assert upper["producer_risk"] > 0.5 > lower["producer_risk"]
    assert fitted["consumer_risk"] == pytest.approx(0.1, abs=0.002)


def test_growth_offers_its_lower_bound_as_the_acceptable_level(api, engineer):
    (offer,) = api(engineer).get(f"analyses/{analysed(engineer, 'growth').pk}/offers/").json()
    assert offer["values"] == {"acceptable": 153, "rejectable": 76.5}


def test_a_failed_fit_starts_nothing(api, pages, engineer):
    analysis = analysed(engineer, "life_fit", rows=rows((300,), 500, 19))
    assert (
        pages(engineer).get(reverse("analysis-requirement", args=[analysis.pk])).status_code == 404
    )
    answer = api(engineer).post(f"analyses/{analysis.pk}/requirement/", LEVELS, format="json")
    assert (answer.status_code, list(answer.json())) == (400, ["offer"])
