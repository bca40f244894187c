import pytest
from django.urls import reverse

from acceptance.queries.recomputation import mismatches
from plans.models.systems import System
from plans.services.systems import model_system
from tests.acceptance.builders import a_campaign, failure, hour, log, run
from tests.core.pdfs import text_of
from tests.plans.builders import a_type, approved_plan, planner
from tests.plans.system_examples import PAIR_MTBF, PAIR_WITH_KNOWN_REPAIRS


@pytest.fixture
def system(db):
    return model_system(planner(), a_type(), "Pair", PAIR_WITH_KNOWN_REPAIRS)


def campaign_of(system, **options):
    return a_campaign(approved_plan(system=system, **PAIR_MTBF), **options)


def protocol_text(client, campaign):
    client.get("systems/")  # runs the queued jobs
    url = client.get(f"campaigns/{campaign.pk}/").json()["decision"]["protocol"]
    return " ".join(text_of(client.get(url).getvalue()).split())


def test_from_entries_to_protocol(api, pages, inspector, system):
    campaign, client = campaign_of(system), api(inspector)
    entries = [
        {"kind": "run", "hours": 700},
        *[{"kind": "failure", "part": "channel", "repair_hours": 2}] * 40,
        {"kind": "switchover", "part": "channel", "successful": True},
        {"kind": "run", "part": "channel", "hours": 800},
    ]
    assert client.post(f"campaigns/{campaign.pk}/entries/", entries).status_code == 201

    shown = client.get(f"campaigns/{campaign.pk}/").json()
    assert (shown["verdict"], shown["volume"], shown["decision"]["volume"]) == (
        "accept",
        1500,
        1451,
    )
    assert (
        650 < shown["estimate"]["lower"] < shown["estimate"]["point"] < shown["estimate"]["upper"]
    )
    (channel,) = client.get(f"campaigns/{campaign.pk}/parts/").json()["parts"]
    assert (channel["hours"], channel["failures"], channel["switchovers"]) == (1500, 40, 1)
    assert "Accepted at 1,451 hours" in pages(inspector).get(campaign.get_absolute_url()).text
    assert "0 of 1" in pages(inspector).get(reverse("campaign-parts", args=[campaign.pk])).text
    text = protocol_text(client, campaign)
    assert "1 of 2, hot standby" in text
    assert "channel 1,451 40 40 80" in text
    assert "Ideal switching is assumed" in text
    assert "pooled" not in text
    campaign.refresh_from_db()
    assert not list(mismatches(campaign))


def test_an_unknown_part_is_refused(api, inspector, system):
    url = f"campaigns/{campaign_of(system).pk}/entries/"
    answer = api(inspector).post(url, {"kind": "failure", "part": "chanel"})
    assert answer.json() == {"part": ["Name one of the system's parts: channel."]}


def test_the_last_products_are_pooled_rejected_or_not(api, pages, engineer, system):
    first = campaign_of(system, name="Lot 1")
    log(first, *[failure(at=hour(1))] * 70, run(1451, at=hour(1500)))
    assert first.verdict == "reject"
    client = api(engineer)
    assert "ended: 1" in client.post(f"systems/{system.pk}/pool/", {"last": 2}).json()["last"][0]
    assert "Lot 1" in pages(engineer).get(reverse("system-pool", args=[system.pk])).text

    revision = client.post(f"systems/{system.pk}/pool/", {"last": 1}).json()
    assert revision["earlier_tests"] == [
        {"source": f"#{first.pk} Lot 1", "part": "channel", "hours": 1451, "failures": 70}
    ]
    second = campaign_of(System.objects.get(pk=revision["id"]), name="Lot 2")
    assert second.plan.rule.max_volume < 200
    log(second, run(200))
    assert second.verdict == "reject"
    assert "Earlier data was pooled" in protocol_text(client, second)
