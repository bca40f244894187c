"""The new-campaign form: lot and customer, ranges, equipment, and copying."""

import pytest
from django.urls import reverse

from acceptance.models.campaigns import Campaign
from acceptance.models.lots import Lot
from acceptance.services.amending import cancel_campaign
from acceptance.services.lots import register_lot
from tests.acceptance.builders import a_campaign, aircraft_plan, clerk
from tests.calibration.builders import an_instrument
from tests.plans.builders import a_type

NEW = reverse("campaign-create")


@pytest.fixture
def plan(db):
    return aircraft_plan()


@pytest.fixture
def client(pages, inspector):
    return pages(inspector)


def a_lot(plan, number="L-7", **more):
    kind = plan.requirement.instrument_type
    return register_lot(clerk(), instrument_type=kind, number=number, size=500, **more)


def test_plan_and_units_are_enough(client, plan):
    assert client.get(NEW).context["form"]["plan"].value() == plan.pk
    page = client.post(NEW, {"plan": plan.pk, "units": "PT09001-PT09040, 100-200"}, follow=True)
    campaign = Campaign.objects.get()
    assert campaign.serials[-2:] == ["PT09040", "100-200"]
    assert campaign.name.startswith(campaign.instrument_type.code)
    assert "41 units are put on test" in page.text

    client.post(reverse("campaign-units", args=[campaign.pk]), {"units": "B1..B3"})
    assert Campaign.objects.get().serials[-3:] == ["B1", "B2", "B3"]


def test_the_count_is_shown_before_saving(client):
    def count(units):
        return client.post(reverse("serials-count"), {"units": units}).text

    assert "40 units" in count("PT09001-PT09040")
    assert "100-200 is read as one serial" in count("100-200")
    assert "A2 is listed more than once" in count("A1-A3, A2")
    assert "must be the higher" in count("A3-A1")


def test_the_api_takes_each_serial_as_written(api, inspector, plan):
    body = {"plan": plan.pk, "name": "Lot", "units": ["A1-A3"], "customer": "Acme"}
    made = api(inspector).post("campaigns/", body).json()
    assert (made["units"], made["customer"], made["lot"]) == (["A1-A3"], "Acme", None)


def test_a_new_lot_is_registered_on_the_way_and_found_the_next_time(client, plan):
    body = {"plan": plan.pk, "units": "A", "lot_number": "L-7", "lot_size": 500, "order": "4711"}
    client.post(NEW, body | {"customer": "Acme", "remarks": "Witnessed"})
    client.post(NEW, {"plan": plan.pk, "units": "B", "lot_number": "l-7", "customer": "Other"})
    lot, (second, first) = Lot.objects.get(), Campaign.objects.all()
    assert (lot.size, lot.customer, lot.order) == (500, "Acme", "4711")
    assert (first.lot, first.for_customer, first.remarks) == (lot, "Acme", "Witnessed")
    assert (second.lot, second.for_customer, second.for_order) == (lot, "Other", "4711")


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"lot_number": "new"}, "lot_size"),
        ({"lot_size": 5}, "lot_number"),
        ({"lot_number": "L-7", "lot_size": 5}, "lot_size"),
        ({"lot_number": "twice"}, "lot_number"),
        ({"lot_number": "new", "lot_size": 5, "units": "A, A"}, "units"),
        ({"equipment_picked": "9" * 30}, "equipment"),
    ],
)
def test_a_bad_start_saves_nothing(client, plan, given, field):
    lots = [a_lot(plan), a_lot(plan, "twice"), a_lot(plan, "twice", supplier="Another")]
    page = client.post(NEW, {"plan": plan.pk, "units": "A"} | given)
    assert list(page.context["form"].errors) == [field]
    assert (Campaign.objects.count(), Lot.objects.count()) == (0, len(lots))


def test_a_lot_from_its_page_can_be_typed_over(client, plan):
    lot, other = a_lot(plan), a_lot(plan, "L-8")
    assert client.get(NEW, {"lot": lot.pk}).context["form"]["lot_number"].value() == "L-7"
    for typed, found in (({}, lot), ({"lot_number": "L-8"}, other), ({"lot_number": ""}, None)):
        client.post(NEW, {"plan": plan.pk, "units": "A", "lot": lot.pk} | typed)
        assert Campaign.objects.first().lot == found


def test_a_confidence_is_typed_in_per_cent(client):
    body = {
        "purpose": "estimate",
        "units": "A",
        "indicator": "mtbf",
        "instrument_type": a_type().pk,
    }
    for given in ({"confidence_percent": "95"}, {"confidence": "0.95"}):
        client.post(NEW, body | given)
    assert [campaign.confidence for campaign in Campaign.objects.all()] == [0.95, 0.95]


def test_equipment_is_searched_and_ticked(client, plan):
    gauge = an_instrument()
    found = client.get(reverse("equipment-choices"), {"equipment": gauge.serial[:-1].lower()})
    assert found.context["offered"] == [gauge]
    client.post(NEW, {"plan": plan.pk, "units": "A", "equipment_picked": gauge.pk})
    assert list(Campaign.objects.get().equipment.all()) == [gauge]


def test_a_copy_has_the_settings_but_not_the_units(client, api, inspector, plan):
    gauge, lot = an_instrument(), a_lot(plan, customer="Acme")
    source = a_campaign(plan, ["A1-A3"], equipment=[gauge], place="Stand 2", lot=lot)
    page = client.get(NEW, {"copy_of": source.pk})
    form = page.context["form"]
    assert [form[name].value() for name in ("plan", "customer", "units", "lot_number")] == [
        *(plan.pk, "Acme", None, None)
    ]
    assert f'value="{gauge.pk}" checked' in page.text

    body = {"name": "Next", "units": ["B"], "lot_number": "L-8", "lot_size": 9}
    copy = api(inspector).post(f"campaigns/{source.pk}/copy/", body).json()
    assert (copy["plan"], copy["place"], copy["equipment"]) == (plan.pk, "Stand 2", [gauge.pk])

    cancel_campaign(inspector, source, "Wrong plan")
    form = client.get(NEW, {"copy_of": source.pk}).context["form"]
    assert (form["units"].value(), form["lot_number"].value()) == ('"A1-A3"', "L-7")
