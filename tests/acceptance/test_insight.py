from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from acceptance.queries.outlook import forecasts_of
from acceptance.queries.standing import standing_of
from tests.acceptance.builders import (
    a_campaign,
    accepted_campaign,
    aircraft_plan,
    failure,
    hour,
    log,
    run,
    trials,
)
from tests.acceptance.protocols.builders import words_of
from tests.plans.builders import approved_plan

WEARING = [300, 200, 100, 50, 30, 20, 15, 10, 8, 6, 5, 4, 3, 2, 1]


def campaign_with(lives):
    campaign, clock = a_campaign(), 0
    for life in lives:
        clock += life
        log(campaign, run(life, at=hour(clock)), failure(at=hour(clock), repair_hours=life / 100))
    return campaign


def test_wear_is_pointed_out_on_the_page_in_the_api_and_in_the_protocol(api, pages, auditor):
    campaign = campaign_with(WEARING)
    url = reverse("campaign-insight", args=[campaign.pk])
    answer = api(auditor).get(f"campaigns/{campaign.pk}/insight/").json()

    assert answer["forecast"] is None
    assert answer["diagnostics"]["trend"]["observed"][-1] == [sum(WEARING), 15]
    life, repair = (opinion["estimate"] for opinion in answer["further_estimates"])
    assert (life["point"], repair["point"]) == pytest.approx((50.267, 0.50267), rel=1e-4)
    for text in (
        " ".join(answer["warnings"]),
        pages(auditor).get(url, headers={"HX-Request": "true"}).text,
        pages(auditor).get(url).text,
        words_of(campaign),
    ):
        assert "more and more often" in text
    assert "50.27 h" in text


def test_dependent_trials_are_estimated_from_the_journal(api, pages, auditor):
    plan = approved_plan(indicator="success_probability", acceptable=0.98, rejectable=0.96)
    campaign = a_campaign(plan)
    log(campaign, trials(200, 4, positions=(50, 51, 52, 120)))
    (opinion,) = api(auditor).get(f"campaigns/{campaign.pk}/insight/").json()["further_estimates"]
    assert opinion["estimate"]["method"] == "dependent_trials"
    assert opinion["estimate"]["lower"] < standing_of(campaign).main.estimate.lower
    assert (
        "independent ones"
        in pages(auditor).get(reverse("campaign-insight", args=[campaign.pk])).text
    )


def test_a_running_campaign_is_forecast_at_its_pace_so_far(db):
    campaign, now = a_campaign(), timezone.now()
    log(campaign, run(1000, started_at=now - timedelta(days=100), at=now))
    found = forecasts_of({campaign: standing_of(campaign)})[campaign]
    assert found.chance_in_words == "more than 99 in 100"
    assert found.remaining_volume == pytest.approx(207.68, abs=0.01)
    assert (found.likely_end - now) / timedelta(days=1) == pytest.approx(20.77, abs=0.01)


def test_a_closing_date_is_the_likely_end(db):
    closes_at = timezone.now() + timedelta(days=9)
    campaign = a_campaign(aircraft_plan("confidence_bound"), closes_at=closes_at)
    assert forecasts_of({campaign: standing_of(campaign)})[campaign].likely_end == closes_at


def test_a_short_journal_says_what_is_lacking(pages, auditor):
    campaign = accepted_campaign()
    page = pages(auditor).get(reverse("campaign-insight", args=[campaign.pk])).text
    assert "once the journal has 5 failures" in page
    assert "at least 3 complete times" in page
